namespace Finde.Tests.Support;

internal static class Eventually
{
    /// <summary>Only a guard against hanging: no test asserts how long anything takes.</summary>
    public static readonly TimeSpan Limit = TimeSpan.FromMinutes(3);

    public static async Task<T> Get<T>(Func<Task<T>> read, Func<T, bool> wanted)
    {
        for (DateTime deadline = DateTime.UtcNow + Limit; ; await Task.Delay(100))
        {
            T value = await read();
            if (wanted(value))
            {
                return value;
            }

            Assert.True(DateTime.UtcNow < deadline, $"Gave up waiting. The last value was {value}");
        }
    }
}
