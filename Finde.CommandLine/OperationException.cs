namespace Finde.CommandLine;

/// <summary>
/// Something went wrong that is not the input's fault. The message says what to check, and is shown as it is.
/// </summary>
internal sealed class OperationException(string message) : Exception(message);
