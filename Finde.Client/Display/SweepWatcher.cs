using Finde.Client.Connections;
using Finde.CommandLine;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains;
using Finde.Grains.Nodes;
using Finde.Grains.Sweeps;
using Finde.Silo.Pages;

namespace Finde.Client.Display;

/// <summary>Polls a sweep until it ends, showing its progress and each problem as it happens.</summary>
internal static class SweepWatcher
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    /// <summary>Until a sweep has trials, its status is cheap, and its end may be a moment away.</summary>
    private static readonly TimeSpan IntervalWithoutTrials = TimeSpan.FromMilliseconds(50);

    /// <summary>Shows progress until the sweep ends, and then prints its results. Returns the exit code.</summary>
    public static async Task<int> Follow(
        Session session,
        string sweep,
        Func<Task> print,
        CancellationToken cancellation
    )
    {
        string flags = session.Target.Flags;
        SweepState state;
        try
        {
            state = await Watch(session, sweep, cancellation);
        }
        catch (OperationCanceledException)
        {
            ConsoleApp.WriteMessage(
                session.Connection.IsHost
                    ? "Interrupted; saving checkpoints. The same command resumes, "
                        + $"as does 'finde watch {sweep}{flags}'."
                    : "No longer watching, but the sweep goes on. "
                        + $"See 'finde watch {sweep}{flags}' or 'finde cancel {sweep}{flags}'."
            );
            throw;
        }

        await print();
        if (state == SweepState.Finished)
        {
            await session.WaitForLivePages();
            return ExitCode.Done;
        }

        ConsoleApp.WriteMessage(
            $"{(state == SweepState.Failed ? "Some trials failed" : "The sweep was cancelled")}. "
                + $"'finde retry {sweep}{flags}' runs what is missing."
        );
        return ExitCode.Failed;
    }

    public static async Task<SweepState> Watch(Session session, string sweep, CancellationToken cancellation)
    {
        SweepStatus status = await session.Call(grains => grains.Sweep(sweep).Status());
        if (IsUnderWay(status))
        {
            ConsoleApp.WriteLine($"Sweep {sweep}");
            await PrintLinks(session, sweep);
            status = await WithView(view => Poll(session, sweep, view, cancellation));
        }
        else
        {
            Array.ForEach(
                [.. status.Problems.Where(problem => problem.State == TrialState.Failed).Select(ProgressText.Of)],
                CallingProgram.IsPresent ? new JsonView().WriteLine : Console.Error.WriteLine
            );
        }

        ConsoleApp.WriteLine(ProgressText.Summary(status));
        if (ProgressText.Stopped(status) is { } stopped)
        {
            ConsoleApp.WriteMessage(stopped);
        }
        return status.State;
    }

    public static async Task PrintLinks(Session session, string sweep)
    {
        IEnumerable<NodeInfo> nodes = (await session.Nodes()).Select(node => node.Info);
        if (nodes.MaxBy(node => session.Connection.RouteTo(node) is not null) is { } reached)
        {
            string dashboard = session.Connection.Dashboard(reached);
            string page = session.Connection.Keys.Link(SweepPages.Address(dashboard, sweep));
            if (CallingProgram.IsPresent)
            {
                CallingProgram.Send("page", page);
                return;
            }

            ConsoleApp.WriteLine($"Live page: {page}");
            ConsoleApp.WriteLine($"Dashboard: {session.Connection.Keys.Link(dashboard)}");
        }
    }

    private static Task<SweepStatus> WithView(Func<IProgressView, Task<SweepStatus>> show) =>
        CallingProgram.IsPresent ? show(new JsonView())
        : Terminal.ErrorIsLive ? LiveView.Run(show)
        : show(new PlainView(Console.Error, TimeProvider.System));

    private static bool IsUnderWay(SweepStatus status) => status.State is SweepState.Running or SweepState.Interrupted;

    private static async Task<SweepStatus> Poll(
        Session session,
        string sweep,
        IProgressView view,
        CancellationToken cancellation
    )
    {
        HashSet<Problem> told = [];
        string? waiting = null;
        session.OnConnectionChange = view.WriteLine;
        try
        {
            while (true)
            {
                SweepStatus status = await session.Call(grains => grains.Sweep(sweep).Status());
                Array.ForEach([.. status.Problems.Where(told.Add).Select(ProgressText.Of)], view.WriteLine);
                if (!IsUnderWay(status))
                {
                    return status;
                }

                if (status.State == SweepState.Interrupted)
                {
                    await session.Call(grains => grains.Sweep(sweep).Resume());
                }

                if (status.Waiting is not null && status.Waiting != waiting)
                {
                    view.WriteLine(status.Waiting);
                }

                waiting = status.Waiting;
                view.Show(status);
                await Task.Delay(
                    ProgressText.Steps(status).Total == 0 ? IntervalWithoutTrials : Interval,
                    cancellation
                );
            }
        }
        finally
        {
            session.OnConnectionChange = null;
        }
    }
}
