using System.CommandLine;
using Finde.Client.Connections;
using Finde.Client.Display;
using Finde.CommandLine;
using Finde.Core.Diagnostics;
using Finde.Core.Engines;
using Finde.Core.Engines.Simd;
using Finde.Core.Text;
using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Grains.Sweeps;
using Finde.Silo.Hosting;

namespace Finde.Client.Commands;

internal sealed class DoctorCommand()
    : ConnectedCommand(
        "doctor",
        "Check libtorch, each device's arithmetic, and the cluster.",
        "doctor --cluster node1:30000 --keys ./keys"
    )
{
    private const int Margin = 19;

    protected override HostingOptions Hosting(ParseResult parsed, DeviceRequest asked) => new(asked);

    protected override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        Target target = FindTarget(parsed);
        Check[] checks = [.. CheckMachine(cancellation), await CheckTarget(target, cancellation)];
        bool ok = checks.All(check => check.Ok);
        Print(parsed, new { ok, checks }, _ => checks.SelectMany(Lines));
        return ok ? ExitCode.Done : ExitCode.Failed;
    }

    private static IEnumerable<string> Lines(Check check)
    {
        string heading = $"{(check.Ok ? "ok" : "FAIL"), -5}{check.Name}";
        IEnumerable<string> detail = check.Detail.Wrap(Terminal.OutputWidth - Margin);
        return detail.Select((line, i) => (i == 0 ? heading : "").PadRight(Margin) + line);
    }

    private static IEnumerable<Check> CheckMachine(CancellationToken cancellation)
    {
        var torch = EngineRegistry.Torch;
        int gpus = torch.GpuCount;
        string vectors = $"{SimdEngines.InstructionSet} with {SimdEngines.NativeBits}-bit vectors";
        yield return new("processor", true, $"{Environment.ProcessorCount} cores, {vectors}");
        string source = torch.InstalledFolder is { } folder ? $", from {folder}" : "";
        const string Need = "Only GPUs, variant npm and engine torch need it, and only where they train.";
        yield return torch.IsInstalled
            ? new(
                "libtorch",
                torch.LoadError is null,
                torch.LoadError ?? $"loads, {(torch.IsCudaBuild ? "CUDA" : "CPU")} build{source}"
            )
            : new("libtorch", true, $"not installed. {Need}");
        if (LibTorchChoice.Declined is { } reason)
        {
            yield return new("pytorch", true, $"not in use. {reason}");
        }

        yield return new(
            "gpus",
            gpus > 0 || !torch.IsCudaBuild,
            gpus > 0 ? $"{gpus} found" : $"none: {torch.WhyNoGpu()}"
        );

        IEnumerable<string> devices = Enumerable.Range(0, gpus).Select(gpu => $"cuda:{gpu}").Prepend(Training.Cpu);
        foreach (string device in torch.LoadError is null ? devices : [])
        {
            yield return Compare(device, cancellation);
        }
    }

    private static Check Compare(string device, CancellationToken cancellation)
    {
        string name = $"torch {device}";
        try
        {
            EngineAgreement worst = EngineAgreement
                .Measure(device, cancellation)
                .MaxBy(agreement =>
                    agreement.Holds ? agreement.Difference / agreement.Tolerance : double.PositiveInfinity
                )!;
            return new(
                name,
                worst.Holds,
                $"{(worst.Holds ? "agrees with" : "differs from")} simd over {EngineAgreement.Iterations} "
                    + $"iterations (worst: {worst.Difference:0.0e0} in {worst.Model})"
            );
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return new(name, false, error.Message.FirstLine());
        }
    }

    private static async Task<Check> CheckTarget(Target target, CancellationToken cancellation)
    {
        string name = target is HomeTarget ? "home" : "cluster";
        try
        {
            await using Session session = await Session.Open(target, cancellation);
            NodeReport[] nodes = await session.Nodes();
            NodeReport[] fitting = [.. nodes.Where(node => node.Info.Numerics == TrialKey.NumericsVersion)];
            string others =
                fitting.Length < nodes.Length ? $"; {nodes.Length - fitting.Length} of another numerics version" : "";
            string slots = ProgressText.Slots([.. fitting.SelectMany(node => node.Info.UsableSlots)]);
            return new(
                name,
                fitting.Length > 0,
                target is HomeTarget local
                    ? $"{local.Home.Folder}, {slots}"
                    : $"answers: {nodes.Length} silos, {slots}{others}"
            );
        }
        catch (OperationException error)
        {
            return new(name, false, error.Message);
        }
    }

    private sealed record Check(string Name, bool Ok, string Detail);
}
