using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using Finde.Core;
using Finde.Core.Engines;

namespace Finde.Tests;

/// <summary>The rules of docs/architecture.md, checked on the compiled code.</summary>
public class ArchitectureTests
{
    private const string Root = "Finde.Core";
    private const string TorchFolder = Root + ".Engines.Torch";

    /// <summary>Core's folders. Each may use only those before it.</summary>
    private static readonly string[] Layers =
    [
        "Text",
        "Serialization",
        "Numerics",
        "Data",
        "Formulas",
        "Solvers",
        "Statistics",
        "Conservation",
        "Systems",
        "Sources",
        "Models",
        "Engines",
        "Trials",
        "Tuning",
        "Sweeps",
        "Discovery",
        "Demos",
        "Diagnostics",
    ];

    private static readonly Architecture Code = new ArchLoader()
        .LoadAssemblies(
            typeof(TrainedModel).Assembly,
            typeof(Finde.Reports.Titles).Assembly,
            typeof(Finde.Grains.Messaging).Assembly,
            typeof(Finde.Silo.Program).Assembly,
            typeof(Finde.Client.Program).Assembly
        )
        .Build();

    /// <summary>The loader mixes up the type parameters of async methods, which are no dependencies anyway.</summary>
    private static IEnumerable<(IType User, IType Used)> Uses =>
        from type in Code.Types
        from dependency in type.Dependencies
        where !dependency.Target.IsGenericParameter
        select (type, dependency.Target);

    [Fact]
    public void Each_of_Cores_folders_uses_only_those_before_it()
    {
        var withinCore = Uses.Where(use => Folder(use.User) is not null && Folder(use.Used) is not null).ToArray();
        var upward = withinCore.Where(use => Layers.IndexOf(Folder(use.User)) < Layers.IndexOf(Folder(use.Used)));

        Assert.Equal(Layers.Order(), Code.Types.Select(Folder).OfType<string>().Distinct().Order());
        Assert.Contains(withinCore, use => (Folder(use.User), Folder(use.Used)) == ("Trials", "Engines"));
        Assert.All(upward, use => Assert.Fail($"{use.User.FullName} uses {use.Used.FullName}"));
    }

    [Fact]
    public void Only_public_types_stand_at_Cores_root() =>
        Assert.All(
            typeof(TrainedModel).Assembly.GetTypes().Where(type => type is { Namespace: Root, IsNested: false }),
            type => Assert.True(type.IsPublic, type.Name)
        );

    [Fact]
    public void Only_the_torch_engines_folder_names_TorchSharp()
    {
        var uses = Uses.Where(use => use.Used.FullName.StartsWith("TorchSharp", StringComparison.Ordinal));

        Assert.Equal([TorchFolder], uses.Select(use => use.User.Namespace.FullName).Distinct());
    }

    [Fact]
    public void Training_reaches_the_torch_engine_through_the_registry_alone()
    {
        var uses = Uses.Where(use => use.Used.Namespace?.FullName == TorchFolder && Folder(use.User) is not null);
        IEnumerable<IType> outsiders = uses.Select(use => use.User)
            .Where(user => user.Namespace.FullName != TorchFolder);

        Assert.Equal([nameof(EngineRegistry)], outsiders.Select(user => user.Name).Distinct());
    }

    [Theory]
    [InlineData("OxyPlot")]
    [InlineData("Orleans")]
    [InlineData("Finde")]
    [InlineData("System.Console")]
    public void The_library_does_not_reference(string assembly) =>
        Assert.DoesNotContain(typeof(TrainedModel).Assembly.GetReferencedAssemblies(), name =>
            name.Name.StartsWith(assembly, StringComparison.Ordinal)
        );

    /// <summary>Null for a type that is in none of Core's folders.</summary>
    private static string? Folder(IType type) =>
        type.Namespace?.FullName.Split('.') is ["Finde", "Core", var folder, ..] ? folder : null;
}
