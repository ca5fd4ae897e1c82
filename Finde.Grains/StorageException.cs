namespace Finde.Grains;

/// <summary>The database refused a statement for a reason that waiting will not cure, so nothing retries it.</summary>
internal sealed class StorageException(string message) : Exception(message);
