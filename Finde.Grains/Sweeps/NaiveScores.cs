using Finde.Core.Sources;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Trials;

namespace Finde.Grains.Sweeps;

/// <summary>Scores each <see cref="NaiveForecast"/> of a sweep once. It blocks, briefly.</summary>
internal sealed class NaiveScores(ContentReader read, CancellationToken cancellation)
{
    /// <summary>Most data loads in this time. Larger data goes on loading, while the sweep answers calls.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly DatasetCache _datasets = new(read);
    private readonly Dictionary<TrialSettings, Task<Scores>> _scores = [];

    /// <summary>Null while the data is loading. A fault is thrown once, and the next call tries again.</summary>
    public Scores? Find(TrialSettings naive)
    {
        if (!_scores.TryGetValue(naive, out Task<Scores>? scores))
        {
            scores = _scores[naive] = Task.Run(() => NaiveForecast.Score(naive, _datasets, cancellation));
            Task.WaitAny([scores], Patience);
        }

        if (scores.IsFaulted)
        {
            _scores.Remove(naive);
        }

        return scores.IsCompleted ? scores.GetAwaiter().GetResult() : null;
    }
}
