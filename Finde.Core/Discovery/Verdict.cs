using System.Text.Json.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Text;

namespace Finde.Core.Discovery;

/// <summary>What the best model of one K shows.</summary>
/// <param name="Steady">How many of its K quantities are steady and independent.</param>
/// <param name="Drift">The largest drift among those.</param>
/// <param name="Unexplained">How many of them differ between series and are not functions of the formulas.</param>
internal sealed record Evidence(int K, int Steady, double? Drift, int Unexplained);

/// <summary>What <c>discover</c> concludes. It is stored with its sweep.</summary>
/// <param name="Count">A lower bound, or null where the data cannot tell.</param>
internal sealed record Verdict(int? Count, string Reason, Formula[] Formulas, double Noise, Evidence[] Evidence)
{
    public const string SteadyMeans = "Steady: how many of a model's K quantities pass the test.";

    public const string BalancesAre = "Balances, which change only through inputs or losses, and are not counted";

    public NearlyConserved[] Nearly { get; init; } = [];

    public Balance[] Balances { get; init; } = [];

    /// <summary>One for each balance.</summary>
    public BalanceTrace[] BalanceTraces { get; init; } = [];

    public string[] Parameters { get; init; } = [];

    public string[] Inputs { get; init; } = [];

    /// <summary>Steady here, and not shown to be laws.</summary>
    public Rejection[] Unproven { get; init; } = [];

    /// <summary>The nearest misses, if they were asked for.</summary>
    public Rejection[] Rejected { get; init; } = [];

    /// <summary>If there are any, nothing else was looked for.</summary>
    public Check[] Checks { get; init; } = [];

    /// <summary>The state has no room for a further law.</summary>
    public bool IsComplete { get; init; }

    /// <summary>Each name in a formula for SymPy, and the column that it stands for.</summary>
    public Dictionary<string, string> Symbols { get; init; } = [];

    /// <summary>The data in one sentence. Null before release 1.2.0.</summary>
    public string? Reading { get; init; }

    /// <summary>The first columns over time.</summary>
    public Trace[] Columns { get; init; } = [];

    /// <summary>How many of the formulas the models were given to hold, beside the k that they learn.</summary>
    public int Given { get; init; }

    /// <summary>Each quantity over time. Where there was none, releases before 1.2.0 put the columns here.</summary>
    public Trace[] Traces { get; init; } = [];

    /// <summary>About the data and how it was read.</summary>
    public string[] Warnings { get; init; } = [];

    /// <summary>Whether the formulas say if they are exact. Those that 1.0.0 stored do not.</summary>
    public bool IsGraded { get; init; }

    [JsonIgnore]
    public string Headline =>
        Count switch
        {
            _ when Checks is [var only] => only.Passed ? "It is conserved." : "It is not shown to be conserved.",
            _ when Checks.Length > 0 => FormattableString.Invariant(
                $"{Checks.Count(check => check.Passed)} of {Checks.Length} checks passed."
            ),
            null => "The data cannot tell.",
            0 => "No conserved quantity was found.",
            1 when IsComplete => "Exactly 1 conserved quantity.",
            _ when IsComplete => FormattableString.Invariant($"Exactly {Count} conserved quantities."),
            1 => "At least 1 conserved quantity.",
            _ => FormattableString.Invariant($"At least {Count} conserved quantities."),
        };

    /// <summary>Which columns were not taken for state. Empty if all were.</summary>
    [JsonIgnore]
    public string Conditions
    {
        get
        {
            string[] sentences =
            [
                Parameters.Length == 0
                    ? ""
                    : $"Parameters, which are never counted: {Parameters.Abbreviated(end: ".")}",
                Inputs.Length == 0 ? "" : $"Inputs, which no law may have: {Inputs.Abbreviated(end: ".")}",
            ];
            return string.Join(' ', sentences).Trim();
        }
    }

    [JsonIgnore]
    public bool ShowsDrifts => Evidence.Length + Formulas.Length + Balances.Length + Checks.Length > 0;

    [JsonIgnore]
    public string DriftMeans =>
        $"Drift: how far {(Checks.Length > 0 ? "the" : "held-out")} states stray, as a share of how far they travel. "
        + (Noise > 0 ? $"The noise alone is {Humanize.Percent(Noise)}." : "The data shows no noise.");

    /// <summary>How many quantities a cell's models preserve.</summary>
    public int KOf(Cell cell) => cell.Known is null ? cell.K : cell.K + Given;
}
