namespace Finde.Tests.Support;

internal static class Every
{
    public static TheoryData<T1, T2> Pair<T1, T2>(IEnumerable<T1> firsts, IEnumerable<T2> seconds)
    {
        var data = new TheoryData<T1, T2>();
        foreach ((T1 first, T2 second) in firsts.SelectMany(first => seconds.Select(second => (first, second))))
        {
            data.Add(first, second);
        }

        return data;
    }
}
