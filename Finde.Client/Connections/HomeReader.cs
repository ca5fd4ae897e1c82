using System.Net;
using System.Net.Http.Headers;
using System.Runtime;
using System.Text.Json;
using Finde.Core;
using Finde.Core.Discovery;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Grains.Scheduling;
using Finde.Grains.Sweeps;
using Finde.Silo.Hosting;
using Finde.Silo.Pages;
using Finde.Silo.Security;
using Finde.Silo.Storage;

namespace Finde.Client.Connections;

/// <summary>
/// Reads a home's database itself. If another process runs the silo, it asks that one only what is running.
/// </summary>
internal sealed class HomeReader(HomeTarget target, StoredSweeps stored, HttpClient? silo) : ISweepReader
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    private readonly SqliteDatabase _database = new(target.Home.DatabaseFile);

    public Target Target => target;

    /// <param name="profile">Names the command.</param>
    public static HomeReader? TryOpen(HomeTarget? target, string profile)
    {
        if (target is null || !File.Exists(target.Home.DatabaseFile))
        {
            return null;
        }

        Home home = target.Home;
        // Most of such a command's time is compiling. The runtime notes what it needed, and next time starts on another
        // core.
        ProfileOptimization.SetProfileRoot(home.Folder);
        ProfileOptimization.StartProfile(profile + ".profile");

        bool isHosted = home.IsHosted;
        IPEndPoint? pages = isHosted ? home.Pages() : null;
        if ((isHosted && pages is null) || StoredSweeps.TryOpen(home.DatabaseFile) is not { } stored)
        {
            return null;
        }

        return new(target, stored, pages is null ? null : Client(pages, ClusterKeys.ReadToken(home.KeysFolder)));
    }

    public Task<string[]> List() => Task.FromResult(stored.List());

    public Task<SweepPlan?> Plan(string sweep)
    {
        try
        {
            return Task.FromResult<SweepPlan?>(stored.Progress(sweep, activity: null).Plan);
        }
        catch (InputException)
        {
            return Task.FromResult<SweepPlan?>(null);
        }
    }

    public Task<byte[]?> ReadModel(string trial) => new SqlTrialLedger(_database).ReadModel(trial);

    public Task<byte[]?> ReadPart(string content, int part) => new SqlDataStore(_database).ReadPart(content, part);

    public Task<string> FindSweep(string given) => Task.FromResult(SweepId.Resolve(given, stored.List(), target.Flags));

    public async Task<SweepStatus[]> Statuses()
    {
        List<SweepStatus> statuses = [];
        foreach (string sweep in stored.List())
        {
            try
            {
                statuses.Add(await Status(sweep));
            }
            catch (InputException)
            {
                // It has just been deleted.
            }
        }

        return [.. statuses];
    }

    public async Task<SweepStatus> Status(string sweep) => (await Progress(sweep)).Status(stored.Submission(sweep));

    public async Task<SweepTable> Table(string sweep) => (await Progress(sweep)).Table(stored.Submission(sweep));

    public async Task<SweepReport> Report(string sweep)
    {
        SweepProgress progress = await Progress(sweep);
        Submission submission = stored.Submission(sweep);
        return new(progress.Plan, progress.Table(submission), submission.Time, stored.Verdict(sweep));
    }

    public ValueTask DisposeAsync()
    {
        stored.Dispose();
        _database.Release();
        silo?.Dispose();
        return default;
    }

    private static HttpClient Client(IPEndPoint pages, string token) =>
        new(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri($"http://{pages}"),
            Timeout = Timeout,
            DefaultRequestHeaders = { Authorization = new AuthenticationHeaderValue("Bearer", token) },
        };

    private async Task<SweepProgress> Progress(string sweep)
    {
        SweepProgress progress = stored.Progress(sweep, activity: null);
        bool mayRun = silo is not null && progress.State(stored.Submission(sweep)) == SweepState.Interrupted;
        return mayRun ? stored.Progress(sweep, await Activity(sweep)) : progress;
    }

    private async Task<SweepActivity?> Activity(string sweep)
    {
        try
        {
            string json = await silo!.GetStringAsync($"{SweepPages.Feeds}/{Uri.EscapeDataString(sweep)}/activity");
            return JsonSerializer.Deserialize<SweepActivity>(json, Json.Compact);
        }
        catch (HttpRequestException)
        {
            // The other process is ending.
            return null;
        }
        catch (TaskCanceledException)
        {
            throw target.NoAnswer();
        }
    }
}
