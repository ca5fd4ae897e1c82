namespace Finde.Core.Discovery;

/// <summary>A balance's two sides along a few series, for a figure. They coincide where it holds.</summary>
/// <param name="Integral">Of the rate, from the quantity's level.</param>
internal sealed record BalanceTrace(Trace Quantity, Trace Integral);
