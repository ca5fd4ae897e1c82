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

    /// <summary>So many bytes are quick to make, however little of them a file stores.</summary>
    public const int HarmlessBytes = 32 << 20;

    /// <summary>Measurements pack to a tenth or so. Only what is unwritten or constant packs this well.</summary>
    private const int MaxExpansion = 256;

    /// <summary>Of the arrays and groups in one file, and of how deeply they nest.</summary>
    private const int MaxEntries = 100_000;
    private const int MaxDepth = 16;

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

    public static void CheckEntries(string origin, int count, int depth)
    {
        if (count > MaxEntries || depth > MaxDepth)
        {
            throw new InputException(
                Invariant($"{origin} is past the limit of {MaxEntries:N0} arrays and groups, nested {MaxDepth} deep.")
            );
        }
    }

    /// <summary>The most that a file of this size may unpack to.</summary>
    public static long MaxUnpacked(long storedBytes) => Math.Max(HarmlessBytes, MaxExpansion * storedBytes);

    public static void CheckStored(string origin, double declaredBytes, long storedBytes)
    {
        if (declaredBytes > MaxUnpacked(storedBytes))
        {
            string cause = Invariant($"declares far more than the {storedBytes:N0} bytes that it stores");
            string limit = Invariant($"past the limit of {MaxExpansion} to one");
            throw new InputException($"{origin} {cause}, {limit}. Nearly all of it is unwritten or constant.");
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
