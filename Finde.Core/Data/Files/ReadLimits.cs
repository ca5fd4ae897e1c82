using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>How much one dataset may hold, and how much of that its files have used.</summary>
internal sealed class ReadLimits
{
    /// <summary>Of all files together, uncompressed.</summary>
    public const long MaxBytes = 2L << 30;

    public const int MaxValues = 200_000_000;
    public const int MaxColumns = 1000;

    /// <summary>Of the grid of a field that a file holds as arrays.</summary>
    public const int MaxFieldPoints = 1 << 16;

    public const int MaxFieldComponents = 8;
    public const int MaxLineLength = 1 << 17;

    /// <summary>Where a line holds all of a variable's values.</summary>
    public const int MaxTransposedLineLength = 1 << 26;

    private long _bytes;
    private long _values;

    /// <param name="advice">What to do instead, if anything. It may name flags.</param>
    public static void CheckColumns(string origin, long count, string advice = "")
    {
        if (count > MaxColumns)
        {
            string cause = Invariant($"it has more than the limit of {MaxColumns} columns.");
            throw new InputException($"{origin}: {cause} {advice}".TrimEnd()).NamingFlags();
        }
    }

    public void AddBytes(string origin, long count)
    {
        if (count > MaxBytes || (_bytes += count) > MaxBytes)
        {
            throw new InputException(
                Invariant($"{origin} takes the dataset past the limit of {MaxBytes >> 30} GiB, uncompressed.")
            );
        }
    }

    public void AddValues(string origin, double count)
    {
        if (count > MaxValues || (_values += (long)count) > MaxValues)
        {
            throw new InputException(
                Invariant($"{origin} takes the dataset past the limit of {MaxValues:N0} numbers.")
            );
        }
    }
}
