using Finde.Core.Trials;

namespace Finde.Grains.Scheduling;

/// <summary>The trainings that pending trials need. A trial joins and leaves while not queued, and so counts as started.</summary>
internal sealed class SharedTrainings
{
    private readonly Dictionary<string, SharedTraining> _byKey = [];

    public SharedTraining Join(string trial, TrialSettings settings, string? key)
    {
        string ownKey = TrialKey.OfTraining(settings);
        key ??= ownKey;
        if (!_byKey.TryGetValue(key, out SharedTraining? training))
        {
            training = _byKey[key] = new SharedTraining(key);

            // Under any other key it trains as its base model does, which has no twin.
            if (key == ownKey && Drafting.Twin(settings) is { } twin)
            {
                training.Twin = _byKey.GetValueOrDefault(TrialKey.OfTraining(twin));
                training.Twin?.Twin = training;
            }
        }

        training.Members.Add(trial);
        training.Started++;
        return training;
    }

    public void Leave(PendingTrial trial)
    {
        SharedTraining training = trial.Training;
        training.Members.Remove(trial.Id);
        training.Started--;
        if (training.Members.Count == 0)
        {
            training.Twin?.Twin = null;
            _byKey.Remove(training.Key);
        }
    }
}
