namespace Finde.Core.Trials;

/// <summary>Runs a whole trial on the calling thread.</summary>
internal interface ITrialRunner
{
    /// <summary>Returns the result and the trained model. When cancelled, it saves a checkpoint and throws.</summary>
    /// <param name="device">"cpu" or "cuda:N".</param>
    /// <param name="checkpoint">
    /// Or the finished model, of any trial with the same <see cref="TrainingKey"/>, or of a candidate's previous rung.
    /// </param>
    /// <exception cref="DeviceMemoryException">The device's memory ran out; what the trial held is free again.</exception>
    (TrialResult Result, byte[] Model) Run(
        TrialSettings settings,
        string device,
        byte[]? checkpoint,
        ITrialObserver observer,
        CancellationToken cancellation
    );

    /// <summary>The key of the training that the trial needs, which only its data may show.</summary>
    string TrainingKey(TrialSettings settings, CancellationToken cancellation) => TrialKey.OfTraining(settings);

    /// <inheritdoc cref="DeviceTrial.FindFault"/>
    string? FindFault(string device) => null;

    /// <summary>Null for a runner that does no real training.</summary>
    /// <exception cref="DeviceMemoryException">Even these small models do not fit.</exception>
    DeviceSpeed? Time(string device) => null;
}

/// <summary>Hears from a running trial, on the trial's thread.</summary>
internal interface ITrialObserver
{
    /// <summary>Called before the first iteration, with no loss, and after each one.</summary>
    void Progress(int iteration, double? loss);

    /// <summary>Called only with work that no earlier checkpoint holds.</summary>
    void Save(byte[] checkpoint);

    /// <summary>The draft has ended, and this is a checkpoint of the trial's <see cref="Drafting.Twin"/>.</summary>
    void OfferDraft(byte[] checkpoint);

    void Warn(string message);
}
