using System.Diagnostics.CodeAnalysis;

namespace Finde.Grains.Nodes;

/// <summary>
/// A crash takes every trial on a silo with it. So from the start of a trial's last attempt until its first checkpoint
/// the others pause, and a crash in that time is its own.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "Trials' threads may still hold the lock while the silo stops.")]
internal sealed class BlameGate
{
    private readonly ReaderWriterLockSlim _running = new();

    /// <summary>All four calls belong on the attempt's own thread.</summary>
    public void Enter(bool isLastAttempt)
    {
        if (isLastAttempt)
        {
            _running.EnterWriteLock();
        }
        else
        {
            _running.EnterReadLock();
        }
    }

    /// <summary>Between iterations: pauses if a last attempt is waiting.</summary>
    public void GiveWay()
    {
        if (_running.WaitingWriteCount > 0 && _running.IsReadLockHeld)
        {
            Exit();
            Enter(isLastAttempt: false);
        }
    }

    public void Checkpointed()
    {
        Exit();
        Enter(isLastAttempt: false);
    }

    public void Exit()
    {
        if (_running.IsWriteLockHeld)
        {
            _running.ExitWriteLock();
        }
        else
        {
            _running.ExitReadLock();
        }
    }
}
