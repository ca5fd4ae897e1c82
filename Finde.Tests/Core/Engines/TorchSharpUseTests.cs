using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using Finde.Core.Engines.Torch;
using Finde.Core.Formulas;
using Finde.Core.Models;
using Finde.Tests.Support;
using TorchSharp;

namespace Finde.Tests.Core.Engines;

public class TorchSharpUseTests
{
    /// <summary>
    /// <see cref="ScalarOperations"/> says why. The fault itself shows about once in a million calls, too seldom to
    /// test for.
    /// </summary>
    [Fact]
    public void The_engine_calls_nothing_that_makes_a_scalar_and_lets_go_of_it()
    {
        Module core = typeof(ScalarOperations).Module;
        using var file = new PEReader(File.OpenRead(core.Assembly.Location));
        MetadataReader metadata = file.GetMetadataReader();
        MethodBase[] used =
        [
            .. metadata
                .MemberReferences.Where(handle =>
                    metadata.GetMemberReference(handle).Parent is { Kind: HandleKind.TypeReference } type
                    && metadata.GetString(metadata.GetTypeReference((TypeReferenceHandle)type).Name)
                        is nameof(torch.Tensor)
                            or nameof(Scalar)
                )
                .Select(handle => core.ResolveMethod(MetadataTokens.GetToken(handle))),
        ];

        Assert.Contains(used, method => method.Name == "tanh");
        Assert.DoesNotContain(used, method =>
            method.Name is "op_Implicit" or "op_Addition" or "square"
            || (method.Name is "add" or "add_" && method.GetParameters().Length == 1)
            || (
                method.Name.StartsWith("op_", StringComparison.Ordinal)
                && method.GetParameters().Any(operand => operand.ParameterType != typeof(torch.Tensor))
            )
        );
    }

    [Fact]
    public void Every_function_of_a_formula_has_the_same_value_on_both_engines()
    {
        Assert.Null(Finde.Core.Engines.EngineRegistry.Torch.LoadError);
        Expression[] calls =
        [
            .. ElementaryFunction.All.Select(function => FormulaParser.Parse($"{function.Name}(x)", ["x", "y"])),
            FormulaParser.Parse("atan2(x, y - 1)", ["x", "y"]),
        ];
        var formulas = new TorchFormulas(calls, Scaling.None(2), torch.CPU);

        using torch.Tensor values = formulas.Values(torch.tensor(new[] { 0.7, 0 }).view(1, 2));

        Numeric.AssertClose([.. calls.Select(call => call.Value([0.7, 0]))], [.. values.data<double>()], 1e-15);
    }
}
