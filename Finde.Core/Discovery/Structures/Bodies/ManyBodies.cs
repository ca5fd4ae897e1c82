using Finde.Core.Data;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>Particles under one pair potential, or markers on rigid bodies.</summary>
internal sealed class ManyBodies : IStructure
{
    /// <summary>With more columns than this, the families of terms miss the laws of bodies even in many series.</summary>
    private const int SmallState = 24;

    /// <summary>With this many columns, and many series, they find all that this would, and more.</summary>
    private const int TinyState = 12;

    /// <summary>With more columns than this, they find little but accidents.</summary>
    private const int LargeState = 60;

    private const int ManySeries = 10;

    /// <summary>Fewer rows than this show nothing, even of hundreds of bodies.</summary>
    private const int MinRows = 5;

    /// <summary>
    /// The columns to keep though they look redundant. A pattern counts on every column, and the velocities in frames that
    /// lie far apart look like noise.
    /// </summary>
    /// <exception cref="InputException">The pattern is mistaken.</exception>
    public static IEnumerable<int> ColumnsToKeep(Measurements data, string? pattern)
    {
        BodyLayout? layout = Layout(data, pattern);
        if (layout is null || pattern is not null)
        {
            return layout is null ? [] : Enumerable.Range(0, data.Columns.Count);
        }

        bool Changes(int column) =>
            data.Trajectories.Series.Any(series => series.Column(column).Any(value => value != series[0][column]));
        return layout.Columns.Count() > SmallState ? layout.Columns.Where(Changes) : [];
    }

    public StructureLaws? Find(Inquiry inquiry)
    {
        if (inquiry.Bodies == BodyPattern.None || inquiry.Data.Trajectories.Rows < MinRows)
        {
            return null;
        }

        // Coordinates that are only numbered may lie on a line, or be those of fewer bodies in space.
        BodyLayout? layout = Layout(inquiry.Data, inquiry.Bodies);
        BodyFindings? findings = inquiry.Bodies is null && layout is null or { Dimension: 1 } ? Guess(inquiry) : null;
        findings ??= layout is null ? null : Ask(inquiry, layout);
        return findings is null ? null : new BodyVerdict(findings, inquiry.Data).Write();
    }

    private static BodyLayout? Layout(Measurements data, string? pattern) =>
        pattern switch
        {
            BodyPattern.None => null,
            null => BodyNames.Recognise(data.Columns),
            _ => BodyPattern.Read(pattern, data.Columns.Count),
        };

    /// <summary>Null where the families of terms are likely to do better.</summary>
    private static BodyFindings? Ask(Inquiry inquiry, BodyLayout layout)
    {
        if (inquiry.Bodies is not null)
        {
            return new(inquiry, layout);
        }

        if (SuitsTheFamilies(inquiry.Data, layout))
        {
            return null;
        }

        var findings = new BodyFindings(inquiry, layout);
        return IsExplained(findings) || IsBeyondTheFamilies(inquiry.Data, findings) ? findings : null;
    }

    /// <summary>Whether they would add little but accidents to findings that are not complete.</summary>
    private static bool IsBeyondTheFamilies(Measurements data, BodyFindings findings)
    {
        BodyLayout layout = findings.Motion.Layout;
        bool hasLaws = findings.Laws.Length > 0;

        // Other columns may hold other laws, and amounts of species may be named x1, y1 and so on.
        bool mayBeAmounts = !hasLaws && !layout.HasRates && findings.Motion.States.All(state => state.Min() >= 0);
        if (2 * layout.Columns.Count() < data.Columns.Count || mayBeAmounts)
        {
            return false;
        }

        return (data.Whole.Series.Count >= ManySeries, hasLaws, layout.HasRates) switch
        {
            (true, true, _) or (false, false, true) => data.Columns.Count > SmallState,
            (true, false, _) => data.Columns.Count > LargeState,
            (false, true, false) => layout.Bodies.Length > 2,
            _ => data.Columns.Count > TinyState,
        };
    }

    /// <summary>
    /// Chains on a line and single pairs often have further laws, which only the families know. Under noise, those take
    /// the nearly steady orbit of a third body for a law.
    /// </summary>
    private static bool SuitsTheFamilies(Measurements data, BodyLayout layout)
    {
        const double MaxNoiseShare = 1e-3;
        bool IsNoisy() =>
            data
                .NoiseLevels.Zip(data.Trajectories.Moments().Deviation)
                .All(column => column.First > MaxNoiseShare * column.Second);

        return data.Whole.Series.Count >= ManySeries
            && layout.HasRates
            && data.Columns.Count <= (layout.Dimension == 1 ? SmallState : TinyState)
            && (layout.Dimension == 1 || layout.Bodies.Length < 3 || !IsNoisy());
    }

    /// <summary>Whether the motion was shown to be that of bodies, with no kind of law left out.</summary>
    private static bool IsExplained(BodyFindings findings) =>
        findings.Energy is not null || (!findings.Motion.Layout.HasRates && findings.RigidBodies.Count > 0);

    /// <summary>Columns without names are bodies only if some usual layout explains them.</summary>
    private static BodyFindings? Guess(Inquiry inquiry)
    {
        Measurements data = inquiry.Data;
        BodyLayout[] guesses = [.. BodyPattern.Guesses(data.Columns)];
        bool mayBePositions =
            guesses.Length > 0 && data.Whole.Series.Count < ManySeries && Kinematics.Detect(data.Trajectories) is null;
        BodyLayout? Confirmed(BodyLayout layout)
        {
            // Rates that stand in different proportions to their bodies' motion are momenta.
            const double SameProportion = 1.05;
            if (!layout.HasRates)
            {
                return mayBePositions ? layout : null;
            }

            return !SuitsTheFamilies(data, layout) && Inertia.Masses(data.Trajectories, layout) is { } masses
                ? layout with
                {
                    HasMomenta = masses.Max() > SameProportion * masses.Min(),
                }
                : null;
        }

        return guesses
            .Select(Confirmed)
            .OfType<BodyLayout>()
            .Select(layout => new BodyFindings(inquiry, layout))
            .FirstOrDefault(IsExplained);
    }
}
