using System.Diagnostics;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Engines;
using Finde.Core.Engines.Torch;
using Finde.Core.Solvers;
using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Silo.Hosting;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Core.Engines;

public sealed class DeviceTests : IDisposable
{
    /// <summary>To Finde this is a GPU, and to libtorch the CPU.</summary>
    private const string StandIn = "cpu:0";

    private readonly TempFolder _folder = new();

    [Fact]
    public void A_device_that_trains_as_a_core_does_passes_and_one_that_cannot_says_why()
    {
        Assert.Null(DeviceTrial.FindFault(StandIn));
        Assert.NotEmpty(DeviceTrial.FindFault("meta"));
        Assert.NotEmpty(DeviceTrial.FindFault("cuda:7"));
    }

    [Theory]
    [InlineData("variant=dfinde", "k=2")]
    [InlineData("variant=npm", "k=1")]
    [InlineData("dataset=2pend", "base=chnn")]
    public void A_model_from_a_GPU_is_measured_on_simd_with_the_scores_of_its_own_engine(params string[] overrides)
    {
        TrialSettings settings = TinyTrial([.. overrides, "engine=torch", "precision=f64"]);
        Dataset data = settings.Data.Generate();
        using var training = new Training(settings, data, StandIn);
        while (!training.HasEnded)
        {
            training.Step();
        }

        long waits = training.Engine.Work.Synchronizations;
        TrialResult result = Evaluation.Run(training, settings, data, default);

        Assert.Equal(waits + 1, training.Engine.Work.Synchronizations);
        Numeric.AssertClose([Recorder.Run(settings).OneStep.Value], [result.OneStep.Value], 1e-6);
    }

    /// <summary>
    /// The meta device has no memory, and libtorch refuses to mix its tensors with the host's. It has no kernel for the
    /// CNN's roll.
    /// </summary>
    [Theory]
    [InlineData("dataset=fhn")]
    [InlineData("dataset=2body", "base=hnn", "variant=npm", "k=1", "known=energy")]
    [InlineData("dataset=2pend", "base=chnn")]
    public void No_tensor_of_an_iteration_is_left_on_the_host(params string[] overrides)
    {
        TrialSettings settings = TinyTrial([.. overrides, "solver=rk4"]);
        using var training = new Training(settings, settings.Data.Generate(), "meta");
        var control = new StepControl(training.Solver);

        training.Engine.ComputeGradient(0, ref control);
        training.Engine.Update(OptimizerStep.At(settings.Optimizer, 1e-3, 0, 10));

        Assert.Equal(4, training.Engine.Work.Evaluations);
    }

    [Theory]
    [InlineData("2body", 1)]
    [InlineData("2pend", 4)]
    public void Nor_is_any_of_a_draft(string dataset, int evaluations)
    {
        TrialSettings settings = TinyTrial($"dataset={dataset}", "recipe=fast", "iterations=3000");
        using var training = new Training(settings, settings.Data.Generate(), "meta");

        training.Engine.ComputeDraftGradient(0);

        Assert.Equal(evaluations, training.Engine.Work.Evaluations);
    }

    /// <summary>The projection's solve has no meta kernel, so a FINDE is followed as far as that.</summary>
    [Theory]
    [InlineData("variant=cfinde", "k=2")]
    [InlineData("variant=dfinde", "k=1", "known=current-law", "standardize=true", "linear-invariants=true")]
    public void Nor_is_any_before_the_projections_solve(params string[] overrides)
    {
        TrialSettings settings = TinyTrial([.. overrides, "solver=rk4"]);
        using var training = new Training(settings, settings.Data.Generate(), "meta");

        var stop = Assert.Throws<System.Runtime.InteropServices.ExternalException>(() => training.Step());

        Assert.StartsWith("aten::linalg_solve_triangular", stop.Message);
    }

    [SkippableFact]
    public async Task An_installed_libtorch_takes_the_place_of_the_bundled_one()
    {
        string installed = Install("2.10.0+cpu");
        var trace = new Dictionary<string, string> { ["LD_DEBUG"] = "files" };
        string[] run =
        [
            "run",
            _folder.Write("sweep.yaml", Tiny),
            "--set",
            "engine=torch",
            "--home",
            _folder["home"],
            "--libtorch",
            installed,
        ];

        (_, string log) = await Child.Dotnet("finde", run, trace).Ends();

        string loaded = Assert.Single(log.Split('\n'), line =>
            line.Contains("calling init") && line.Contains("libtorch_cpu")
        );
        Assert.Contains(installed, loaded);
    }

    [SkippableFact]
    public async Task A_CUDA_library_that_does_not_load_is_reported_in_the_loaders_words()
    {
        string installed = Install("2.10.0+cu128");
        await File.WriteAllTextAsync(Path.Join(installed, "lib", "libtorch_cuda.so"), new string('x', 1000));

        (string report, _) = await Child
            .Finde("doctor", "--libtorch", installed, "--home", _folder["home"], "--format", "json")
            .Ends(1);

        Assert.StartsWith("{", report);
        Assert.Contains("libtorch_cuda.so: invalid ELF header", report);
    }

    [SkippableFact]
    public async Task A_sweep_that_needs_a_libtorch_which_does_not_load_is_refused_at_once()
    {
        string installed = Install("2.10.0+cu128");
        await File.WriteAllTextAsync(Path.Join(installed, "lib", "libtorch_cuda.so"), new string('x', 1000));
        string sweep = _folder.Write("sweep.yaml", Tiny + "engine: torch");

        (_, string error) = await Child.Finde("run", sweep, "--libtorch", installed, "--home", _folder["home"]).Ends(2);

        Assert.Contains("this needs the torch engine, but libtorch does not load", error);
    }

    /// <summary>The binding must not load the bundled libtorch too, since two copies abort.</summary>
    [SkippableFact]
    public async Task A_CUDA_libtorch_without_a_driver_says_so_and_trains_on_its_CPU()
    {
        string installed = Install("2.10.0+cu128");
        string libraries = Path.Join(installed, "lib");
        File.CreateSymbolicLink(Path.Join(libraries, "libtorch_cuda.so"), Path.Join(libraries, "libc10.so"));
        var trace = new Dictionary<string, string> { ["LD_DEBUG"] = "files", ["CUDA_VISIBLE_DEVICES"] = "" };
        string[] doctor = ["doctor", "--libtorch", installed, "--home", _folder["home"], "--format", "json"];

        (string report, string log) = await Child.Dotnet("finde", doctor, trace).Ends(1);

        Assert.Matches("NVIDIA.*libtorch trains on the CPU", report);
        Assert.Contains("agrees with simd", report);
        Assert.DoesNotContain($"file={LibTorch.Bundled().Folder.TrimEnd('/')}/libtorch_cpu", log);
    }

    [Theory]
    [InlineData("libc.so.6: version `GLIBC_2.34' not found", null, "Apptainer")]
    [InlineData("libstdc++.so.6: version `GLIBCXX_3.4.30' not found", null, "micromamba create")]
    [InlineData("libstdc++.so.6: version `CXXABI_1.3.15' not found", "/env/lib/libstdc++.so.6", "LD_LIBRARY_PATH='")]
    [InlineData("libLibTorchSharp.so: undefined symbol: _ZN3c10", null, "not a build of libtorch 2.10")]
    public void The_loaders_words_get_their_remedy(string words, string? cppLibrary, string remedy) =>
        Assert.Contains(remedy, LoaderAdvice.For(words, cppLibrary));

    [SkippableFact]
    public async Task A_newer_CPP_library_beside_libtorch_is_loaded_in_place_of_the_systems()
    {
        string libraries = Path.Join(Install("2.10.0+cpu"), "lib");
        string system = Process
            .GetCurrentProcess()
            .Modules.Cast<ProcessModule>()
            .First(module => module.ModuleName.StartsWith("libstdc++", StringComparison.Ordinal))
            .FileName;
        File.Copy(system, Path.Join(libraries, "libstdc++.so.6.0.999"));
        File.CreateSymbolicLink(Path.Join(libraries, "libstdc++.so.6"), "libstdc++.so.6.0.999");
        var variables = new Dictionary<string, string> { ["LD_DEBUG"] = "files", ["FINDE_LIBTORCH"] = libraries };

        (_, string log) = await Child.Dotnet("finde", ["list", "--home", _folder["home"]], variables).Ends();

        Assert.Contains($"calling init: {libraries}/libstdc++.so.6", log);
    }

    [Fact]
    public void The_timing_takes_a_small_share_of_a_GPUs_memory_whatever_its_size()
    {
        foreach (long bytes in (long[])[4L << 30, 24L << 30, 80L << 30])
        {
            TrialSettings settings = TinyTrial("variant=cfinde", "k=1", "width=192", "precision=f64");
            int batch = DeviceTrial.MaxBatch(Precision.F64, bytes);
            Dataset data = settings.Data.Generate();
            using var training = new Training(settings, data);
            var sampler = new BatchSampler(data.Train, training.Scaling, 0, batch);
            var setup = new EngineSetup(training.Engine.Shape, sampler, training.Solver, Precision.F64, Optimizer.Adam);

            Assert.InRange((double)TorchMemory.PeakBytes(setup) / bytes, 0.02, 0.04);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_GPU_that_runs_out_of_memory_at_start_up_has_no_slot(bool inItsProof)
    {
        Slots slots = new Slots(["cuda:0", "cpu"]).Proven(new FullGpu(inItsProof), alwaysTimes: false);

        Assert.Equal(["cpu"], slots.Devices);
        Assert.Contains("no memory left", slots.Faults["cuda:0"]);
    }

    [SkippableFact]
    public void A_libtorch_of_another_version_or_a_folder_without_one_is_refused()
    {
        Assert.Contains(
            "is version 2.7, and Finde needs 2.10",
            Assert.Throws<InputException>(() => LibTorch.Installed(Install("2.7.1+cpu"))).Message
        );
        Assert.Contains(
            "holds no libtorch",
            Assert.Throws<InputException>(() => LibTorch.Installed(_folder["empty"])).Message
        );
    }

    [Fact]
    public void Without_CUDA_a_silo_that_was_given_GPUs_keeps_its_cores_and_the_reason()
    {
        Slots slots = Slots.Declare(new DeviceRequest(CpuSlots: 1, Gpus: [0]), 1, () =>
            new GpusFound(0, "the loader's reason")
        );

        Assert.Equal(
            (true, "cpu", "the loader's reason"),
            (slots.NeedsGpus, slots.Devices.Single(), slots.Faults.Values.Single())
        );
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>The bundled libraries, laid out as in PyTorch's package.</summary>
    private string Install(string version)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "This test reads the Linux loader's words.");
        string libraries = Directory.CreateDirectory(Path.Join(_folder["torch"], "lib")).FullName;
        File.WriteAllText(
            Path.Join(_folder["torch"], "version.py"),
            $"from typing import Optional\n\n__version__ = '{version}'\n"
        );
        foreach (string file in Directory.GetFiles(LibTorch.Bundled().Folder))
        {
            File.CreateSymbolicLink(Path.Join(libraries, Path.GetFileName(file)), file);
        }

        return _folder["torch"];
    }

    private sealed class FullGpu(bool inItsProof) : ITrialRunner
    {
        public string FindFault(string device) => inItsProof ? throw DeviceMemoryException.On(device) : null;

        public DeviceSpeed Time(string device) => throw DeviceMemoryException.On(device);

        public (TrialResult, byte[]) Run(
            TrialSettings settings,
            string device,
            byte[] checkpoint,
            ITrialObserver observer,
            CancellationToken cancellation
        ) => throw DeviceMemoryException.On(device);
    }
}
