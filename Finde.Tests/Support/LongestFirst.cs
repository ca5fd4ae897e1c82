using System.Reflection;
using Finde.Tests.Support;
using Xunit.Abstractions;
using Xunit.Sdk;

[assembly: TestFramework($"Finde.Tests.Support.{nameof(LongestFirst)}", "Finde.Tests")]
[assembly: TestCollectionOrderer($"Finde.Tests.Support.{nameof(LongestFirst)}+Orderer", "Finde.Tests")]

namespace Finde.Tests.Support;

/// <summary>
/// Starts the classes marked <c>[Trait("Takes", "Minutes")]</c> first, and then the others that need a server. A class
/// runs its tests one after another, so a long one that starts late leaves the cores idle.
/// </summary>
public sealed class LongestFirst(IMessageSink diagnostics) : XunitTestFramework(diagnostics)
{
    protected override ITestFrameworkExecutor CreateExecutor(AssemblyName assemblyName) =>
        new Executor(assemblyName, SourceInformationProvider, DiagnosticMessageSink);

    public sealed class Orderer : ITestCollectionOrderer
    {
        public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
            testCollections
                .OrderByDescending(collection => HasTrait(collection, "Takes"))
                .ThenByDescending(collection => HasTrait(collection, "Needs"));

        /// <summary>The name of a class's own collection ends with that of the class.</summary>
        private static bool HasTrait(ITestCollection collection, string trait)
        {
            Type type = Type.GetType(collection.DisplayName.Split(' ')[^1]);
            IEnumerable<CustomAttributeData> attributes = type?.CustomAttributes ?? [];
            return attributes
                .Where(attribute => attribute.AttributeType == typeof(TraitAttribute))
                .Any(attribute => trait.Equals(attribute.ConstructorArguments[0].Value));
        }
    }

    private sealed class Executor(AssemblyName name, ISourceInformationProvider sources, IMessageSink diagnostics)
        : XunitTestFrameworkExecutor(name, sources, diagnostics)
    {
        /// <summary>xunit queues a task for each class. A thread of the pool would take its own in reverse.</summary>
        protected override void RunTestCases(
            IEnumerable<IXunitTestCase> testCases,
            IMessageSink executionMessageSink,
            ITestFrameworkExecutionOptions executionOptions
        ) => new Thread(() => base.RunTestCases(testCases, executionMessageSink, executionOptions)).Start();
    }
}
