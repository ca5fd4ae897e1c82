using System.Net;
using Finde.Core;
using Finde.Core.Engines;
using Finde.Silo.Pages;
using Finde.Silo.Security;
using Finde.Silo.Storage;
using Serilog.Core;

namespace Finde.Silo.Hosting;

/// <summary>
/// An embedded silo's folder. Whichever process locks it hosts the silo, and the others join that one as clients.
/// </summary>
internal sealed class Home(string path)
{
    public static string Default =>
        Path.Join(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            ),
            "finde"
        );

    public string Folder { get; } = Path.GetFullPath(path);

    public string DatabaseFile => Path.Join(Folder, "finde.db");

    public string LogFolder => Path.Join(Folder, "logs");

    public string KeysFolder => Path.Join(Folder, "keys");

    private string GatewayFile => Path.Join(Folder, "gateway");

    /// <summary>Where the hosting process listens, or null if it has not said yet.</summary>
    public IPEndPoint? Gateway()
    {
        try
        {
            return
                IPEndPoint.TryParse(File.ReadAllText(GatewayFile).Trim(), out IPEndPoint? gateway)
                && IPAddress.IsLoopback(gateway.Address)
                ? gateway
                : null;
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    /// <summary>Starts the silo, or returns null if another process has it.</summary>
    public async Task<HostedSilo?> TryHost(int? cpuSlots, CancellationToken cancellation)
    {
        if (TryLock() is not { } held)
        {
            return null;
        }

        var hosted = new HostedSilo(
            held,
            new SqliteDatabase(DatabaseFile),
            Logs.ToFolder(LogFolder, Environment.MachineName),
            GatewayFile
        );
        try
        {
            File.Delete(GatewayFile);
            string[] slots = Slots.Declare(cpuSlots, gpus: null, slotsPerGpu: 1, EngineRegistry.Torch.GpuCount);
            await hosted.Start(Keys(), slots, cancellation);
            return hosted;
        }
        catch
        {
            await hosted.DisposeAsync();
            throw;
        }
    }

    /// <summary>
    /// Nothing outside this home knows its keys, so any that are lost or damaged are simply made again.
    /// </summary>
    private ClusterKeys Keys()
    {
        try
        {
            return ClusterKeys.Load(KeysFolder);
        }
        catch (InputException)
        {
            ClusterKeys.Remove(KeysFolder);
            ClusterKeys.Create(KeysFolder);
            return ClusterKeys.Load(KeysFolder);
        }
    }

    /// <summary>The operating system drops the lock when its process ends, however it ends.</summary>
    private FileStream? TryLock()
    {
        string file = Path.Join(Folder, "lock");
        try
        {
            PrivateFiles.CreateFolder(Folder);
            return new FileStream(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (error.HResult is 11 or 35 or unchecked((int)0x80070020))
        {
            // EWOULDBLOCK on Linux and on macOS, and Windows' sharing violation.
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"The home {Folder} cannot be used: {error.Message} Choose another with --home.");
        }
    }

    /// <summary>The silo of a home that this process has locked.</summary>
    public sealed class HostedSilo(FileStream held, SqliteDatabase database, Logger log, string gatewayFile)
        : IAsyncDisposable
    {
        private RunningSilo? _silo;

        public IGrainFactory Grains => _silo!.Grains;

        public ClusterKeys Keys => _silo!.Setup.Keys;

        public PageViewers PageViewers => _silo!.PageViewers;

        public async Task Start(ClusterKeys keys, string[] slots, CancellationToken cancellation)
        {
            _silo = await RunningSilo.Start(
                SiloSetup.OnLoopback(database, keys, Environment.MachineName, slots),
                log,
                cancellation
            );
            IgnoreIOErrors(() => PrivateFiles.Write(gatewayFile, _silo.Setup.Gateway + "\n"));
        }

        public async ValueTask DisposeAsync()
        {
            File.Delete(gatewayFile);
            await (_silo?.DisposeAsync() ?? default);
            database.Release();
            IgnoreIOErrors(log.Dispose);
            await held.DisposeAsync();
        }

        /// <summary>
        /// Results can be read, and sweeps deleted, without a log and without letting another finde join.
        /// </summary>
        private static void IgnoreIOErrors(Action write)
        {
            try
            {
                write();
            }
            catch (IOException) { }
        }
    }
}
