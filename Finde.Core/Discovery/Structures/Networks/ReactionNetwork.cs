using Finde.Core.Data;
using static System.FormattableString;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>A few runs of amounts that are never negative. Their laws are sums with small whole weights.</summary>
internal sealed class ReactionNetwork : IStructure
{
    /// <summary>On one run of a larger state, the families of terms find formulas that hold on that run alone.</summary>
    private const int MaxSmallState = 6;

    /// <summary>More runs than this let the families of terms prove laws of any form.</summary>
    private const int FewRuns = 4;

    /// <summary>Among more species than this, they miss totals however many runs there are.</summary>
    private const int MaxSpeciesForTerms = 30;

    /// <summary>This bounds the time of the search.</summary>
    private const int MaxSpecies = 1000;

    private const int MinRows = 8;

    /// <summary>A solver undershoots zero by up to this share of the largest amount.</summary>
    private const double Undershoot = 1e-6;

    /// <summary>Noise takes an amount of zero this many deviations below it.</summary>
    private const double NoiseDeviations = 6;

    public StructureLaws? Find(Inquiry inquiry) =>
        Totals(inquiry) switch
        {
            { Known.Length: > 0 } totals when inquiry.Data.Columns.Count <= MaxSmallState => CurvedLaws.AddTo(
                totals,
                inquiry
            ),
            var totals => totals,
        };

    /// <summary>
    /// The columns that repeat another, if the data is a network. They are species that a symmetry keeps equal, and
    /// without them the others would take their weight.
    /// </summary>
    public static int[] ColumnsToKeep(Measurements data)
    {
        if (!HasFewRuns(data.Whole.Series.Count, data.Columns.Count) || data.Columns.Count > MaxSpecies)
        {
            return [];
        }

        bool Moves(int column) =>
            data.Whole.Series.Any(run => run.Column(column).Any(value => value != run[0][column]));

        bool AreEqual(int first, int second) =>
            data.Whole.Series.All(run => run.Column(first).SequenceEqual(run.Column(second)));

        int[] moving = [.. Enumerable.Range(0, data.Columns.Count).Where(Moves)];
        int[] repeats = [.. moving.Where(column => moving.Any(other => other < column && AreEqual(other, column)))];
        return repeats.Length > 0 && Totals(new(data, Seed: 0, new())) is not null ? repeats : [];
    }

    private static StructureLaws? Totals(Inquiry inquiry)
    {
        Measurements data = inquiry.Data;
        if (data.Whole.Rows < MinRows || !HasFewRuns(data.Whole.Series.Count, data.Columns.Count))
        {
            return null;
        }

        int[] signed = SignedColumns(data);
        if (2 * signed.Length >= data.Columns.Count || signed.Any(column => data.Whole.Series[0][0][column] < 0))
        {
            return null;
        }

        var species = new Concentrations(data.Whole);
        if (species.Count < 2)
        {
            return null;
        }

        if (species.Count > MaxSpecies)
        {
            string reason = Invariant($"Totals are sought among up to {MaxSpecies} species. Choose some with --state.");
            return new([], reason) { IsInconclusive = true };
        }

        string[] symbols = ColumnNames.Symbols(data.Columns);
        NetworkTotals Search(Concentrations reading) => new(reading, symbols, inquiry.Parallel);

        // Whole numbers may be counts, or amounts that were rounded.
        Concentrations?[] readings = [species.AsCounts(), species];
        NetworkTotals network = readings
            .OfType<Concentrations>()
            .Select(Search)
            .MaxBy(one => one.Selection.Totals.Length)!;
        bool isSmall = species.Count <= MaxSmallState;

        // Sharp pulses and random firings look like noise too, but leave the totals exact.
        if (network.Selection.Constant.Count == 0 && species.WithNoise() is { } noisy)
        {
            // The families of terms weigh noise with more care, where they have the runs to.
            if (isSmall || (data.Whole.Series.Count > 1 && species.Count <= MaxSpeciesForTerms))
            {
                return null;
            }

            network = Search(noisy);
        }

        TotalSelection found = network.Selection;

        // A column that turns negative is an amount only if a total says so, as where a model's start is inconsistent.
        IEnumerable<int> counted = found
            .Totals.SelectMany(total => total.Members)
            .Select(i => species.Species[i].Column);
        bool isNetwork =
            !signed.Except(counted).Any()
            && (!isSmall || found.Totals.Length + found.Unproven.Count(miss => miss.Sum.IsNonNegative) > 0);
        return isNetwork ? new TotalWriter(network, symbols).Write() : null;
    }

    private static bool HasFewRuns(int runs, int columns) =>
        runs == 1 || (runs <= FewRuns && columns > MaxSmallState) || columns > MaxSpeciesForTerms;

    private static int[] SignedColumns(Measurements data)
    {
        IReadOnlyList<Series> runs = data.Whole.Series;
        double largest = runs.Max(run => run.States.Max());

        bool IsSigned(int column)
        {
            double least = runs.Min(run => run.Column(column).Min());
            double most = runs.Max(run => run.Column(column).Max());
            bool isSlight = least >= -Undershoot * largest;
            return !isSlight && (-least > most / 2 || least < -NoiseDeviations * data.NoiseLevels[column]);
        }

        return [.. Enumerable.Range(0, data.Columns.Count).Where(IsSigned)];
    }
}
