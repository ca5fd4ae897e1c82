using Finde.Core.Models;

namespace Finde.Core.Trials;

/// <summary>
/// The drafts that a process has finished. cFINDE and dFINDE have the same one, so the second of two such trials goes
/// on from the first's, to the numbers that it would have reached alone. Past <paramref name="budgetBytes"/> it forgets
/// the oldest.
/// </summary>
internal sealed class DraftCache(long budgetBytes = 64L << 20)
{
    private readonly OrderedDictionary<(string Key, string Device), Checkpoint> _drafts = [];

    /// <summary>Keeps a training that has just ended its draft, and ignores any other.</summary>
    public void Offer(TrialSettings settings, Training training)
    {
        if (settings.Variant == Variant.Base || training.Iteration != training.DraftIterations)
        {
            return;
        }

        Checkpoint end = training.Save();
        if (training.Divergence is not null)
        {
            return;
        }

        lock (_drafts)
        {
            _drafts[(KeyOf(settings), training.Device)] = end;
            while (_drafts.Values.Sum(Bytes) > budgetBytes)
            {
                _drafts.RemoveAt(0);
            }
        }
    }

    /// <summary>
    /// The other variant's draft, as a checkpoint of this trial that cost it no time. Null if there is none.
    /// </summary>
    public Checkpoint? Take(TrialSettings settings, string device)
    {
        int drafted = Drafting.Iterations(settings);
        if (settings.Variant == Variant.Base || drafted == 0 || drafted > settings.LastIteration)
        {
            return null;
        }

        (string, string) key = (KeyOf(settings), device);
        lock (_drafts)
        {
            if (!_drafts.TryGetValue(key, out Checkpoint? draft) || draft.Model.Shape.Variant == settings.Variant)
            {
                return null;
            }

            _drafts.Remove(key);
            return draft.WithShape(draft.Model.Shape with { Variant = settings.Variant }) with { Seconds = 0 };
        }
    }

    private static string KeyOf(TrialSettings settings) =>
        TrialKey.OfTraining(settings with { Variant = Variant.DFinde, ScoreAt = 0 });

    private static long Bytes(Checkpoint checkpoint) =>
        sizeof(double) * ((long)checkpoint.Parameters.Length + checkpoint.OptimizerState.Length);
}
