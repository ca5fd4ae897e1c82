using Finde.Core.Discovery.Judging;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using static Finde.Core.Discovery.Structures.Bodies.BodyTerms;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>Proposes the distances that may be fixed: between two bodies, or from one to a pivot.</summary>
internal sealed class FixedDistances(BodyMotion motion, CancellationToken cancellation)
{
    /// <summary>A pair is measured in full unless it stretches by this many times its noise beyond the limit.</summary>
    private const double NoiseDeviations = 2;

    /// <summary>A body that travels less than this share of another's way is that one's pivot.</summary>
    private const double AtRest = 0.05;

    private readonly Body[] _bodies = motion.Layout.Bodies;

    /// <summary>The steadiest first.</summary>
    /// <param name="mayHavePivots">False for free bodies, to which no point in space is special.</param>
    public BodyCase[] Propose(bool mayHavePivots)
    {
        BodyCase[] stiff = Stiff();
        if (stiff.Length > 0 && motion.LowerNoiseTo(stiff.Min(link => link.Measured.Scatter / link.Measured.Noise)))
        {
            stiff = Stiff();
        }

        BodyCase[] links = [.. Braced(stiff).OrderBy(link => link.Measured.Scatter)];
        Link[] fixedLinks = [.. links.Where(BodyPolicy.IsLaw).Select(link => link.Link!)];
        IEnumerable<int> loose = Enumerable
            .Range(0, _bodies.Length)
            .Where(body => mayHavePivots && !fixedLinks.Any(link => Holds(link, body)));
        return [.. links, .. loose.Select(ToPivot).OfType<BodyCase>()];
    }

    private BodyCase[] Stiff()
    {
        (int First, int Second, double Deviation, bool IsStiff)[] pairs = [.. motion.Layout.Pairs.Select(Screen)];
        double typical = pairs.Select(pair => pair.Deviation).Median();
        return
        [
            .. from pair in pairs
            where pair.IsStiff
            let found = Measure(Separation(_bodies[pair.First], _bodies[pair.Second]), pair.First, pair.Second)
            select found with
            {
                Link = found.Link! with { Contrast = typical / pair.Deviation },
            },
        ];
    }

    /// <summary>Whether a link leaves a body no need of a pivot of its own.</summary>
    private bool Holds(Link link, int body)
    {
        double Travel(int index) => Spans.Norm([.. _bodies[index].Position.Select(column => motion.Travel[column])]);
        int other = link.First + link.Second!.Value - body;
        return (link.First == body || link.Second == body)
            && (link.IsBraced || Travel(other) < AtRest * Travel(body) || Travel(body) < AtRest * Travel(other));
    }

    private (int, int, double, bool) Screen((int First, int Second) pair)
    {
        cancellation.ThrowIfCancellationRequested();
        (Body first, Body second) = (_bodies[pair.First], _bodies[pair.Second]);
        double[] distances = Array.ConvertAll(motion.States, state => PairSums.Distance(state, first, second));
        double noise = Spans.Norm([.. first.Position.Concat(second.Position).Select(column => motion.Noise[column])]);
        double length = ArrayStatistics.Mean(distances);
        double deviation = motion.Deviation(distances);
        bool isStiff = length > 0 && deviation <= BodyPolicy.MaxStretch * length + NoiseDeviations * noise;
        return (pair.First, pair.Second, deviation, isStiff);
    }

    /// <summary>A side is braced if it and two others that would then be laws make a triangle.</summary>
    private IEnumerable<BodyCase> Braced(BodyCase[] links)
    {
        static BodyCase AsBraced(BodyCase link) => link with { Link = link.Link! with { IsBraced = true } };

        HashSet<int>[] neighbours = [.. _bodies.Select(_ => new HashSet<int>())];

        // Where the layout is only a guess, each side must also stand on its own.
        bool MayBrace(BodyCase link) => BodyPolicy.IsLaw(motion.Layout.IsGuess ? link : AsBraced(link));
        foreach (Link link in links.Where(MayBrace).Select(link => link.Link!))
        {
            neighbours[link.First].Add(link.Second!.Value);
            neighbours[link.Second.Value].Add(link.First);
        }

        bool IsSide(Link link) =>
            neighbours[link.First].Contains(link.Second!.Value)
            && neighbours[link.First].Overlaps(neighbours[link.Second.Value]);
        return links.Select(link => IsSide(link.Link!) ? AsBraced(link) : link);
    }

    /// <summary>The centre c of a sphere solves |q|² = 2c·q + constant. Null if the body keeps to no sphere.</summary>
    private BodyCase? ToPivot(int body)
    {
        // A path in a plane leaves the centre's height above it open. It is then taken to be in the plane.
        const double Flat = 1e-6;
        cancellation.ThrowIfCancellationRequested();
        double[][] coordinates = [.. _bodies[body].Position.Select(column => motion.Table.Columns[column])];
        double[] means = [.. coordinates.Select(values => values.Average())];
        double[] squares =
        [
            .. Enumerable
                .Range(0, motion.Rows)
                .Select(row => coordinates.Select((q, k) => Math.Pow(q[row] - means[k], 2)).Sum()),
        ];
        Matrix<double> path = Matrix<double>.Build.DenseOfColumnArrays(coordinates.Select(motion.Centred));
        Matrix<double> gram = path.TransposeThisAndMultiply(path);
        if (!(gram.Trace() > 0))
        {
            return null;
        }

        Matrix<double> ridge = Matrix<double>.Build.DenseIdentity(means.Length) * (Flat * Flat * gram.Trace());
        Vector<double> offset =
            (gram + ridge).Solve(path.TransposeThisAndMultiply(Vector<double>.Build.Dense(squares))) / 2;
        double[] centre = [.. means.Zip(offset, (mean, shift) => mean + shift)];
        if (!Spans.AllFinite(centre))
        {
            return null;
        }

        Expression[] From(double[] point) =>
            [
                .. point.Select(
                    (at, axis) =>
                        at == 0 ? Position(_bodies[body], axis)
                        : at > 0 ? Position(_bodies[body], axis) - new Expression.Constant(at)
                        : Position(_bodies[body], axis) + new Expression.Constant(-at)
                ),
            ];
        double[] radii = motion.Evaluate(ElementaryFunction.Sqrt.Of(Square(From(centre)))).Values;
        double scatter = motion.Deviation(radii);
        if (!(scatter <= BodyPolicy.MaxStretch * radii.Average()))
        {
            return null;
        }

        BodyCase found = Measure(From([.. centre.Select(at => Within(at, scatter, radii.Average()))]), body, null);
        return found with { Numbers = centre.Length };
    }

    /// <summary>A centre's coordinate, without the digits that would not change the scatter of the radius.</summary>
    private static double Within(double coordinate, double scatter, double radius)
    {
        const double ShareOfScatter = 0.2;
        const double RoundingError = 1e-10;
        double margin = ShareOfScatter * scatter + RoundingError * radius;
        IEnumerable<double> roundings = Enumerable.Range(1, 15).Select(digits => Rounding.ToDigits(coordinate, digits));
        return roundings.Prepend(0).FirstOrDefault(value => Math.Abs(value - coordinate) <= margin, coordinate);
    }

    private BodyCase Measure(Expression[] line, int first, int? second)
    {
        cancellation.ThrowIfCancellationRequested();
        Expression distance = ElementaryFunction.Sqrt.Of(Square(line));
        Signal lengths = motion.Evaluate(distance);
        double[][] parts = [.. line.Select(part => Array.ConvertAll(motion.States, state => part.Value(state)))];
        double travel = Spans.Norm([.. parts.Select(motion.Deviation)]);
        double stretch = motion.Deviation(lengths.Values) / lengths.Values.Average();
        return new(BodyLaw.Distance, distance, lengths, Steadiness.Of(lengths, parts, motion))
        {
            Swings = motion.Swings(parts.MaxBy(motion.Deviation)!),
            Link = new(first, second, stretch, SpeedVariation(parts, travel))
            {
                Flatness = motion.Deviation(lengths.Values) / Bend(parts),
            },
        };
    }

    /// <summary>How far the line's end strays from the straight path that fits it best.</summary>
    private double Bend(double[][] parts)
    {
        Matrix<double> path = Matrix<double>.Build.DenseOfColumnArrays(parts.Select(motion.Centred));
        Vector<double> squares = path.TransposeThisAndMultiply(path).Evd(Symmetricity.Symmetric).D.Diagonal();
        return Math.Sqrt(Math.Max(0, squares.OrderDescending().ElementAt(1)) / motion.Rows);
    }

    /// <summary>Over enough rows for the line to move well beyond its noise.</summary>
    private double SpeedVariation(double[][] parts, double travel)
    {
        const double ShareOfTravel = 0.3;
        double[] times = motion.Table.Times;
        double Chord(int row, int lag)
        {
            double square = 0;
            foreach (double[] part in parts)
            {
                square += (part[row + lag] - part[row]) * (part[row + lag] - part[row]);
            }

            return Math.Sqrt(square);
        }

        for (int lag = 1; lag < motion.Rows; lag *= 2)
        {
            int[][] rows =
            [
                .. from range in motion.Table.Ranges
                where range.End.Value - range.Start.Value > lag
                select Enumerable.Range(range.Start.Value, range.End.Value - range.Start.Value - lag).ToArray(),
            ];
            if (rows.SelectMany(series => series).Select(row => Chord(row, lag)).Mean() >= ShareOfTravel * travel)
            {
                double[][] speeds =
                [
                    .. rows.Select(series =>
                        Array.ConvertAll(series, row => Chord(row, lag) / (times[row + lag] - times[row]))
                    ),
                ];
                return speeds.Select(series => series.PopulationStandardDeviation() / series.Mean()).Median();
            }
        }

        return 0;
    }
}
