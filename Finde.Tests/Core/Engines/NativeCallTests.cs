using Finde.Core.Engines.Torch;
using Finde.Core.Formulas;
using Mono.Cecil;
using TorchSharp;

namespace Finde.Tests.Core.Engines;

/// <summary>
/// A C++ exception that leaves one of the binding's native functions ends the process, and running out of memory is
/// such an exception. So the engine may reach only those functions that have been read in the binding's source, in
/// src/Native/LibTorchSharp, and listed in Golden/native-calls.txt.
/// </summary>
public class NativeCallTests
{
    private static readonly string[] Listed =
    [
        .. File.ReadAllLines(Path.Join(AppContext.BaseDirectory, "Golden", "native-calls.txt"))
            .Where(line => !line.StartsWith('#'))
            .SelectMany(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)),
    ];

    [Fact]
    public void The_engine_reaches_only_native_calls_that_are_known_to_be_safe()
    {
        string[] reached = NativeCalls();

        Assert.Contains("THSTensor_backward", reached);
        Assert.True(reached.All(Listed.Contains), $"Read these: {string.Join(" ", reached.Except(Listed))}");
    }

    [Fact]
    public void The_list_was_made_for_this_release_of_the_binding() =>
        Assert.Equal("0.107.0", typeof(torch).Assembly.GetName().Version.ToString(3));

    [Fact]
    public void A_product_too_large_for_any_machine_is_an_error_that_counts_as_out_of_memory()
    {
        Assert.Null(Finde.Core.Engines.EngineRegistry.Torch.LoadError);
        using var scope = torch.NewDisposeScope();
        torch.Tensor rows = torch.zeros(1 << 23, 1, 1);

        Exception error = Record.Exception(() => TorchNetwork.Multiply(rows, torch.zeros(1, 1 << 23)));

        Assert.True(Finde.Core.Engines.EngineRegistry.IsOutOfMemory(error), error?.Message);
    }

    /// <summary>Follows every call from Core through the binding's managed code.</summary>
    private static string[] NativeCalls()
    {
        using var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(AppContext.BaseDirectory);
        var options = new ReaderParameters { AssemblyResolver = resolver };
        using var core = ModuleDefinition.ReadModule(typeof(TorchEngine).Assembly.Location, options);
        ModuleDefinition binding = resolver.Resolve(new AssemblyNameReference("TorchSharp", null)).MainModule;

        // The engine finds a formula's functions by their names.
        IEnumerable<MethodDefinition> functions = binding
            .GetType(typeof(torch.Tensor).FullName.Replace('+', '/'))
            .Methods.Where(method => ElementaryFunction.All.Any(function => function.Name == method.Name));
        Stack<MethodDefinition> pending = new([.. core.GetTypes().SelectMany(type => type.Methods), .. functions]);
        HashSet<MethodDefinition> seen = [.. pending];
        while (pending.TryPop(out MethodDefinition method))
        {
            IEnumerable<MethodDefinition> called =
                from instruction in method.Body?.Instructions ?? []
                let target = instruction.Operand as MethodReference
                where target?.DeclaringType.Scope.Name is "TorchSharp" or "TorchSharp.dll"
                select target.Resolve();
            foreach (MethodDefinition next in called.Where(next => next is not null && seen.Add(next)))
            {
                pending.Push(next);
            }
        }

        return [.. seen.Where(method => method.IsPInvokeImpl).Select(method => method.PInvokeInfo.EntryPoint).Order()];
    }
}
