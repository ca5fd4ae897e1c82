using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>How much one dataset may hold, and how much of that its files have used.</summary>
internal sealed class Limits
{
    /// <summary>Of all files together, uncompressed.</summary>
    public const long MostBytes = 2L << 30;

    public const int MostValues = 200_000_000;
    public const int MostColumns = 1000;
    public const int MostLineLength = 1 << 17;

    private long _bytes;
    private long _values;

    public void AddBytes(string origin, long count)
    {
        if (count > MostBytes || (_bytes += count) > MostBytes)
        {
            throw new InputException(
                Invariant($"{origin} takes the dataset past the limit of {MostBytes >> 30} GiB, uncompressed.")
            );
        }
    }

    public void AddValues(string origin, double count)
    {
        if (count > MostValues || (_values += (long)count) > MostValues)
        {
            throw new InputException(
                Invariant($"{origin} takes the dataset past the limit of {MostValues:N0} numbers.")
            );
        }
    }
}
