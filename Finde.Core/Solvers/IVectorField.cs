namespace Finde.Core.Solvers;

/// <summary>The right-hand side of du/dt = f(u), for many states at once.</summary>
internal interface IVectorField
{
    /// <summary>Both spans are [rows, N]. A row where the field is undefined gets NaN.</summary>
    void Evaluate(ReadOnlySpan<double> states, Span<double> rates);
}
