namespace Finde.Grains;

internal static class PersistentStates
{
    /// <summary>
    /// Replaces a grain's stored state. A write that fails may or may not have landed, so the grain then leaves, and
    /// its next activation starts from what is stored.
    /// </summary>
    public static async Task Replace<T>(this IGrainBase grain, IPersistentState<T> stored, T state)
    {
        T before = stored.State;
        try
        {
            stored.State = state;
            await stored.WriteStateAsync();
        }
        catch
        {
            stored.State = before;
            grain.DeactivateOnIdle();
            throw;
        }
    }
}
