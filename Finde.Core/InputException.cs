namespace Finde.Core;

/// <summary>A mistake in what the user supplied. The message names the cause and the place, and is shown as it is.</summary>
internal sealed class InputException(string message) : Exception(message);
