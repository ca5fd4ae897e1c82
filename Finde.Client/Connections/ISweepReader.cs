using Finde.Core.Discovery;
using Finde.Core.Sweeps;
using Finde.Grains.Sweeps;

namespace Finde.Client.Connections;

/// <summary>What the commands that only look at sweeps and models need.</summary>
internal interface ISweepReader : IAsyncDisposable
{
    Target Target { get; }

    /// <summary>A home is read without starting its silo, where it can be.</summary>
    static async Task<ISweepReader> Open(Target target, string command, CancellationToken cancellation) =>
        (ISweepReader?)HomeReader.TryOpen(target as HomeTarget, command) ?? await Session.Open(target, cancellation);

    /// <inheritdoc cref="ICatalogGrain.List"/>
    Task<string[]> List();

    /// <inheritdoc cref="SweepId.Resolve"/>
    Task<string> FindSweep(string given);

    /// <summary>Null if the sweep has been deleted.</summary>
    Task<SweepPlan?> Plan(string sweep);

    /// <inheritdoc cref="SweepQueries.Statuses"/>
    Task<SweepStatus[]> Statuses();

    Task<SweepStatus> Status(string sweep);

    Task<SweepTable> Table(string sweep);

    Task<SweepReport> Report(string sweep);

    /// <summary>Null for a trial that has none.</summary>
    Task<byte[]?> ReadModel(string trial);

    /// <summary>A part of some uploaded data, or null past the last.</summary>
    Task<byte[]?> ReadPart(string content, int part);
}
