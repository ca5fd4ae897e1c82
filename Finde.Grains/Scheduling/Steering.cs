namespace Finde.Grains.Scheduling;

/// <summary>
/// The scheduler's calls to the grain that adds trials to a discovery or a search. They keep that grain active, and
/// bring it back if its silo is lost.
/// </summary>
/// <param name="advance">Returns true when nothing is left to add.</param>
internal sealed class Steering(Func<Task<bool>> advance)
{
    private Task _call = Task.CompletedTask;
    private bool _callAgain;

    public bool IsOver { get; private set; }

    /// <summary>Makes a call, after any that is under way. The next prompt makes up for one that fails.</summary>
    public void Prompt()
    {
        _callAgain = true;
        if (_call.IsCompleted)
        {
            _call = Call();
            _call.Ignore();
        }
    }

    private async Task Call()
    {
        while (_callAgain && !IsOver)
        {
            _callAgain = false;
            IsOver = await advance();
        }
    }
}
