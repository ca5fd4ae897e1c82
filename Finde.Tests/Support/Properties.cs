using CsCheck;

namespace Finde.Tests.Support;

internal static class Properties
{
    /// <summary>Checks the same cases on every run. CsCheck's own seed fixes only the first.</summary>
    public static void Check<T>(this Gen<T> cases, int count, Action<T> assert)
    {
        var random = new PCG(stream: 1, seed: 2023);
        for (int i = 0; i < count; i++)
        {
            T value = cases.Generate(random, null, out _);
            try
            {
                assert(value);
            }
            catch (Exception error)
            {
                throw new InvalidOperationException($"Case {i} fails: {value}", error);
            }
        }
    }
}
