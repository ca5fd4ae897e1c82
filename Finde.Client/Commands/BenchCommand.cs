using System.CommandLine;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Diagnostics;
using Finde.Core.Engines;
using Finde.Core.Engines.Simd;
using Finde.Core.Serialization;
using Finde.Core.Sources;
using Finde.Core.Trials;

namespace Finde.Client.Commands;

internal sealed class BenchCommand : FindeCommand
{
    private readonly Option<string[]> _set = new("--set")
    {
        HelpName = "KEY=VALUE",
        Description = "Override a setting of the paper's recipe. May be repeated.",
    };

    public BenchCommand()
        : base(
            "bench",
            "Time a training iteration on both engines, on one core.",
            "bench --set dataset=fhn --set solver=rk4"
        ) => Add(_set);

    protected override Task<int> Run(ParseResult parsed, CancellationToken cancellation) =>
        Task.Run(() =>
        {
            TrialSettings[] cases = EngineBenchmark.Cases(parsed.GetValue(_set) ?? []);
            if (cases.Length == 0)
            {
                throw new InputException("None of these models can apply to its data.");
            }

            if (EngineRegistry.Torch.LoadError is { } problem)
            {
                throw new OperationException(problem);
            }

            // Text appears a row at a time, since KdV takes a while.
            Action<string> show = Format(parsed) == "text" ? Console.WriteLine : _ => { };
            double peak = SimdEngines.MeasurePeak();
            show(
                $"One core, {SimdEngines.InstructionSet}. FMA peak: {peak / 1e9:0} GFLOPS in f32, "
                    + $"{peak / 2e9:0} in f64.\n"
            );
            show($"{"", -26}{"ms per iteration", 19}{"", 8}{"simd:", 8}{"per iteration:", 16}");
            show($"{"Model", -26}{"simd", 9}{"torch", 10}{"ratio", 8}{"of peak", 8}{"evals", 7}{"ops", 6}{"syncs", 6}");
            List<EngineTiming> rows = [];
            var datasets = new DatasetCache(DataSettings.NoContent);
            foreach (TrialSettings settings in cases)
            {
                EngineTiming row = EngineBenchmark.Measure(
                    settings,
                    datasets.Get(settings.Data, cancellation),
                    peak,
                    cancellation
                );
                rows.Add(row);
                show(
                    $"{$"{row.Dataset} {row.Base.Word()} {row.Variant.Word()}{(row.K > 0 ? $" k={row.K}" : "")} {row.Precision.Word()}", -26}"
                        + $"{row.SimdMs, 9:0.00}{row.TorchMs, 10:0.00}{row.Ratio, 7:0.0}×{row.ShareOfPeak, 8:0%}{row.Evaluations, 7:0.0}{row.TorchOperations, 6:0}{row.TorchSynchronizations, 6:0.00}"
                );
            }

            double Mean(Func<EngineTiming, double> value) => Math.Exp(rows.Average(row => Math.Log(value(row))));
            var result = new
            {
                instructionSet = SimdEngines.InstructionSet,
                peakGflops = peak / 1e9,
                ratio = Mean(row => row.Ratio),
                shareOfPeak = Mean(row => row.ShareOfPeak),
                rows,
            };
            Print(parsed, result, _ =>
                [
                    $"{"geometric mean", -45}{result.ratio, 7:0.0}×{result.shareOfPeak, 8:0%}",
                    "",
                    "evals: evaluations of the field. ops: tensors that the torch engine asks for,",
                    "before autograd's own. syncs: times that it waits for its device.",
                ]
            );
            return ExitCode.Done;
        });
}
