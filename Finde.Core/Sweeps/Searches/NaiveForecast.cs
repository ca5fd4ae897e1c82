using Finde.Core.Data;
using Finde.Core.Engines;
using Finde.Core.Solvers;
using Finde.Core.Sources;
using Finde.Core.Trials;

namespace Finde.Core.Sweeps.Searches;

/// <summary>
/// What a candidate would predict if its network gave zero: that the state stands still, or where dq/dt = v is built
/// in, that the velocities do. That takes no training, so it is the measure of what a candidate has learned.
/// </summary>
internal static class NaiveForecast
{
    /// <summary>Simulated training series serve here only to give the VPT its units, and this many do that.</summary>
    private const int MaxTrainingSeries = 100;

    /// <summary>
    /// An untrained network's error is seldom more than this many times the naive one. A wrecked one's is.
    /// </summary>
    private const double UntrainedErrorRatio = 2;

    /// <summary>The smallest model that makes this forecast. Most candidates of a search share it.</summary>
    public static TrialSettings For(TrialSettings candidate)
    {
        DataSettings data = candidate.Data;
        return new()
        {
            Data = data with
            {
                TrainSeries = Math.Min(data.TrainSeries, MaxTrainingSeries),
                TestSeries = Math.Min(data.TestSeries, 1),
            },
            SecondOrder = candidate.Shape.TakesVelocitiesAsRates,
            Order = candidate.Order,
            Width = 1,
            Solver = Tableau.Rk4.Name,
            Substeps = 1,
            Precision = Precision.F64,

            // These have it scored on the candidate's own validation pairs.
            Batch = candidate.Batch,
            Iterations = candidate.Iterations,
            ScoreAt = candidate.Iterations,
        };
    }

    /// <summary>On the validation series.</summary>
    /// <param name="naive">From <see cref="For"/>.</param>
    public static Scores Score(TrialSettings naive, DatasetCache datasets, CancellationToken cancellation)
    {
        Dataset data = datasets.Get(naive.Data, cancellation);
        using var model = new Training(naive, data);
        model.Engine.Parameters = new double[model.Engine.Parameters.Length];
        return Evaluation.Run(model, naive, data, cancellation).Validation!;
    }

    /// <summary>
    /// Either measure will do. On a hard task every VPT is 0, and in noisy data every 1-step error is that of the
    /// noise.
    /// </summary>
    public static bool IsBeaten(Scores naive, Scores candidate) =>
        HasLessError(candidate, naive) || candidate.Vpt > naive.Vpt + Measure.Vpt.MinGain;

    /// <summary>A short training may end before it has beaten the forecast, though it was on its way there.</summary>
    /// <param name="first">The candidate's scores at the first rung.</param>
    public static bool HasLearned(Scores naive, Scores first, Scores latest)
    {
        bool isNear = latest.OneStep < UntrainedErrorRatio * naive.OneStep;
        return IsBeaten(naive, latest) || (isNear && HasLessError(latest, first));
    }

    private static bool HasLessError(Scores scores, Scores other) =>
        scores.OneStep < other.OneStep * Math.Exp(-Measure.OneStep.MinGain);
}
