using Finde.Core.Data;
using Finde.Core.Discovery.Judging;
using Finde.Core.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Structures.Fields;

/// <summary>Measures sums of integrals for the <see cref="FieldPolicy"/>.</summary>
internal sealed class IntegralTest
{
    /// <summary>The chance that noise alone is taken for a drift, in each comparison.</summary>
    private const double Significance = 1e-3;

    /// <summary>The noise's variance is estimated to about this share.</summary>
    private const double NoiseMargin = 0.2;

    /// <summary>From so many runs on, each is a fresh test of what the others suggest.</summary>
    private const int MinRuns = 4;

    /// <summary>Below this share of the controls' movement, an integral is zero or steady for every purpose.</summary>
    private const double Negligible = 1e-7;

    /// <summary>A field whose shape terms move by less than this share of the controls' only travels.</summary>
    private const double MaxChangeOfShape = 2e-3;

    private readonly IntegralTable _table;
    private readonly FieldSample _sample;
    private readonly int?[] _parities;

    /// <summary>The controls keep each component's mean, so a linear sum is weighed against the field's own size.</summary>
    private readonly SymmetricMatrix _linearControl;

    private readonly bool _keepsShape;
    private readonly bool _hasLoss;

    public IntegralTest(IntegralTable table)
    {
        (_table, _sample) = (table, table.Sample);
        FieldVariable[] variables = FieldVariable.All(_sample.Grid);
        _parities = [.. table.Terms.Select(term => term.Parity(variables))];
        _linearControl = new(table.Terms.Length);
        foreach ((int component, double size) in _sample.Sizes.Index())
        {
            _linearControl[component][component] = size * size / Math.Max(1, _sample.Modes);
        }

        // A term that the controls leave alone is a kept mean or a total derivative.
        bool Moves(int term) =>
            table.Control[term][term] > (term < _sample.Sizes.Length ? Negligible * _linearControl[term][term] : 0);
        int[] moving = [.. Enumerable.Range(0, table.Terms.Length).Where(Moves)];
        Library = [.. moving.Where(term => !VanishesBySymmetry(term))];
        Symmetric = [.. moving.Except(Library)];
        Motion = Math.Min(
            1,
            Library.Where(term => table.Terms[term].IsBasic).Select(MotionOf).DefaultIfEmpty().UpperQuartile()
        );
        _hasLoss = Library.Where(term => table.Terms[term].IsBasic).Any(OnlyCreeps);
        _keepsShape = new DensityLibrary(_sample).ShapeTerms.All(formula =>
        {
            int term = Array.FindIndex(table.Terms, density => density.Formula == formula);
            return Enumerable
                .Range(0, table.Schemes.Length)
                .Any(scheme =>
                    !(
                        Excess(new([term], [1], scheme)).Refuted
                        > MaxChangeOfShape * Math.Sqrt(table.Control[term][term])
                    )
                );
        });
    }

    /// <summary>The terms that a nonlinear law may have.</summary>
    public int[] Library { get; }

    /// <summary>The terms that a symmetry of the data keeps at zero.</summary>
    public int[] Symmetric { get; }

    /// <summary>How far a typical term moves, as a share of its movement in the controls.</summary>
    public double Motion { get; }

    /// <summary>Whether the field changes so little that every integral looks steady.</summary>
    public bool KeepsShape => _keepsShape || !(Motion > MaxChangeOfShape);

    public bool IsLinear(IntegralSum sum) => sum.Terms.All(term => term < _sample.Sizes.Length);

    public SymmetricMatrix ControlOf(bool linear) => linear ? _linearControl : _table.Control;

    /// <summary>The movement that a sum's drifts are shares of: that of a typical term as large as its new part.</summary>
    public double Scale(IntegralSum sum, IEnumerable<IntegralSum> known)
    {
        bool isLinear = IsLinear(sum);
        SymmetricMatrix control = SubsetSearch.Without(
            ControlOf(isLinear),
            known.Where(law => IsLinear(law) == isLinear)
        );
        return Math.Sqrt(sum.Variance(control)) * (KeepsShape ? 1 : Motion);
    }

    public FieldCase Assess(IntegralSum sum, double scale)
    {
        (double refuted, double trend, double bound) = Excess(sum);
        return new(sum.Terms.Length, refuted / scale, trend / scale, bound / scale)
        {
            IsLinear = IsLinear(sum),
            IsOfHighOrder = sum.Terms.Any(term => !_table.Terms[term].IsBasic),
            Vanishes = Vanishes(sum),
            VanishesBySymmetry = sum.Terms.All(VanishesBySymmetry),
            IsPeriodic = _sample.Grid.IsPeriodic,
            IsBesideALoss = _hasLoss,
            IsFromFewRuns = _sample.Pooled.Length < MinRuns,
            IsNoisy = _sample.IsNoisy,
            KeepsShape = KeepsShape,
            Modes = _sample.Modes,
        };
    }

    public double[][] Course(IntegralSum sum) => Courses.Sum(_table.Means[sum.Scheme], sum.Terms, sum.Weights);

    /// <summary>
    /// Its drift beyond the noise, on single rows and on ever longer averages; the part that is a trend; and the most that
    /// the noise could hide.
    /// </summary>
    private (double Refuted, double Trend, double Bound) Excess(IntegralSum sum)
    {
        double[][] course = Course(sum);
        double noise = sum.Variance(_table.Noise);

        // The noise's effect was measured by one draw for each row.
        double margin = NoiseMargin + Math.Sqrt(2.0 / course.Sum(series => series.Length));
        double Beyond(double variance, double expected, int freedom) =>
            Math.Sqrt(
                Math.Max(0, variance - expected * (1 + margin) * ChiSquared.InvCDF(freedom, 1 - Significance) / freedom)
            );

        (double Variance, int Freedom) Spread(int block)
        {
            double[] deviations = Courses.Deviations(course, block);
            return (
                Spans.Dot(deviations, deviations) / deviations.Length,
                deviations.Length - course.Count(series => series.Length >= 2 * block)
            );
        }

        double refuted = 0;
        for (int block = 1; course.Any(series => series.Length >= 2 * block); block *= 4)
        {
            (double variance, int freedom) = Spread(block);
            refuted = Math.Max(refuted, Beyond(variance, noise / block, freedom));
        }

        double trend = Beyond(
            Courses.Trends(course).Average(),
            noise * course.Average(series => 1.0 / series.Length),
            course.Length
        );
        (double averaged, int blocks) = Spread(_table.Block);
        double surelyNoise = noise / _table.Block * Math.Max(0, 1 - NoiseMargin - 2 * Math.Sqrt(2.0 / blocks));
        double bound = Math.Sqrt(Math.Max(averaged - surelyNoise, noise / _table.Block * NoiseMargin));
        return (Math.Max(refuted, trend), trend, Math.Max(refuted, bound));
    }

    /// <summary>Whether a term falls or rises along a straight line, as a law does under weak friction.</summary>
    private bool OnlyCreeps(int term)
    {
        const double MinShare = 0.97;
        (double refuted, double trend, _) = Excess(new([term], [1], 0));
        return trend > Math.Max(MinShare * refuted, MaxChangeOfShape * Math.Sqrt(_table.Control[term][term]));
    }

    private bool Vanishes(IntegralSum sum)
    {
        const double MaxShare = 1e-3;
        const double NoiseDeviations = 2;
        double size = Course(sum).SelectMany(series => series).RootMeanSquare();
        double limit = MaxShare * Math.Sqrt(sum.Variance(ControlOf(IsLinear(sum))));
        return size <= limit + NoiseDeviations * Math.Sqrt(sum.Variance(_table.Noise));
    }

    /// <summary>A symmetry takes every term of one parity to zero, where a law of value zero takes only its own.</summary>
    private bool VanishesBySymmetry(int term) =>
        _parities[term] is not (null or 0)
        && Enumerable
            .Range(0, _parities.Length)
            .Where(other => _parities[other] == _parities[term])
            .All(other => Vanishes(new([other], [1], 0)));

    private double MotionOf(int term) =>
        Math.Sqrt(
            Math.Max(0, _table.Drifts[0][term][term] - _table.Noise[term][term] / _table.Block)
                / _table.Control[term][term]
        );
}
