using Finde.Core.Trials;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Core.Trials;

/// <summary>These run alone, so that no other test's garbage collections fall inside the count.</summary>
[CollectionDefinition(nameof(AllocationTests), DisableParallelization = true)]
[Collection(nameof(AllocationTests))]
public class AllocationTests
{
    [Theory]
    [InlineData("variant=cfinde k=2")]
    [InlineData("dataset=2body base=hnn variant=dfinde k=3 recipe=fast solver=leapfrog")]
    [InlineData("dataset=kdv variant=dfinde k=1 solver=rk4 substeps=2")]
    [InlineData("dataset=2body variant=cfinde k=3 recipe=fast iterations=3000")]
    [InlineData("dataset=2pend variant=cfinde k=2 recipe=fast iterations=3000")]
    public void The_simd_engine_allocates_nothing_in_an_iteration(string overrides)
    {
        TrialSettings settings = TinyTrial(["iterations=1000", .. overrides.Split(' ')]);
        using var training = new Training(settings, settings.Data.Generate());
        long Allocated(int iterations)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < iterations; i++)
            {
                training.Step();
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated(25);
        Assert.Equal((0, 70), (Allocated(45), training.Iteration));
    }
}
