using System.Collections.Concurrent;

namespace Finde.Core.Discovery.Fitting;

internal static class ParallelMap
{
    /// <summary>
    /// The results in the items' order, whichever ends first. Items are handed out singly, since their work differs
    /// widely.
    /// </summary>
    public static TResult[] Map<T, TResult>(this ParallelOptions options, IEnumerable<T> items, Func<T, TResult> work)
    {
        T[] all = [.. items];
        var results = new TResult[all.Length];
        var indices = Partitioner.Create(Enumerable.Range(0, all.Length), EnumerablePartitionerOptions.NoBuffering);
        Parallel.ForEach(indices, options, index => results[index] = work(all[index]));
        return results;
    }
}
