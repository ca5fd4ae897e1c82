using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Systems;

namespace Finde.Tests.Core.Discovery;

/// <summary>Data with parameters and inputs, small enough to be searched in a moment.</summary>
internal static class Experiments
{
    public static Measurements Solved(string yaml, int series = 15, int rows = 120)
    {
        Equations equations = EquationFile.Parse(yaml, "test") with { Series = series, Rows = rows };
        var data = new Measurements("test", equations.Columns, equations.Simulate().Series);
        return data.WithConditions(parameters: null, equations.Inputs.Select(input => input.Name));
    }

    /// <summary>Polynomials alone, unless functions are named.</summary>
    public static Verdict Ask(Measurements data, params string[] functions) =>
        data.Discover(new() { Train = false, Terms = functions }).Verdict;

    public static IEnumerable<string> Laws(this Verdict verdict) =>
        verdict.Formulas.Select(formula => formula.Expression);

    public static IEnumerable<string> Equations(this Verdict verdict) =>
        verdict.Balances.Select(balance => Balance.Equation(balance.Expression, balance.Rate));
}
