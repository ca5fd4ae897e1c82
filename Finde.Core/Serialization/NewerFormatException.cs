namespace Finde.Core.Serialization;

/// <summary>Stored data that a later version of Finde wrote. It is left untouched.</summary>
internal sealed class NewerFormatException(string message) : Exception(message)
{
    public static void ThrowIfNewer(string what, int found, int known)
    {
        if (found > known)
        {
            throw new NewerFormatException(
                $"{what} has format version {found}, but this Finde reads versions up to {known}. "
                    + "Nothing was changed; upgrade Finde to open it."
            );
        }
    }
}
