using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Sources;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains;
using Finde.Grains.Archive;
using Finde.Grains.Sweeps;

namespace Finde.Client.Connections;

/// <summary>Moves data to the silos, and models and data back.</summary>
internal static class Archive
{
    /// <summary>Uploads whichever of the sweep's files the silos lack, and then submits it.</summary>
    public static async Task Submit(this Session session, SweepPlan plan, DataCatalog files)
    {
        if (
            !session.Connection.IsHost
            && (await session.Nodes()).FirstOrDefault(node => !node.Info.ChecksKeys) is { } old
        )
        {
            throw new OperationException(
                $"The silo {old.Info.Name} runs Finde 1.0.0, which would ignore newer settings. Upgrade the silos."
            );
        }

        await Upload(session, files);
        await session.Call(grains => grains.Catalog().Submit(plan));
        await session.RememberDevices(plan.Id);

        // Until the sweep was listed, deleting another with the same data could have taken that away.
        await Upload(session, files);
    }

    /// <inheritdoc cref="Submission.Devices"/>
    public static Task RememberDevices(this Session session, string sweep) =>
        session.Target is HomeTarget { Options.Devices: { IsDefault: false } devices } && session.Connection.IsHost
            ? session.Call(grains => grains.Sweep(sweep).Remember(devices))
            : Task.CompletedTask;

    public static async Task<LoadedModel> Model(this ISweepReader sweeps, string trial)
    {
        try
        {
            return LoadedModel.FromBytes(
                await sweeps.ReadModel(trial) ?? throw new InputException($"The trial {trial} has been deleted.")
            );
        }
        catch (InvalidDataException)
        {
            throw new OperationException(
                $"The stored model of the trial {trial} is damaged. Delete its sweep and run it again."
            );
        }
    }

    /// <inheritdoc cref="DataSource.ReadMeasurements"/>
    public static Task<Measurements> Data(this ISweepReader sweeps, DataSettings data)
    {
        ContentReader download = IDataStore.Reader(sweeps.ReadPart);
        return Task.Run(() => data.Source.ReadMeasurements(data, download));
    }

    private static async Task Upload(Session session, DataCatalog files)
    {
        foreach ((string content, byte[] bytes) in files.Contents)
        {
            // Parts are written in order, so an upload that was cut short goes on where it stopped.
            for (
                int part = await session.Call(grains => grains.Archive().CountParts(content));
                (long)part * IDataStore.PartBytes < bytes.Length;
                part++
            )
            {
                byte[] slice = bytes
                    .AsSpan(
                        part * IDataStore.PartBytes,
                        Math.Min(IDataStore.PartBytes, bytes.Length - part * IDataStore.PartBytes)
                    )
                    .ToArray();
                await session.Call(grains => grains.Archive().WritePart(content, part, slice));
            }
        }
    }
}
