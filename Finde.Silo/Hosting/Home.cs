using System.Data.Common;
using System.Net;
using Finde.Core;
using Finde.Grains.Nodes;
using Finde.Silo.Network;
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

    /// <summary>Asking for it refuses a home that another machine holds, so nothing can open it unawares.</summary>
    public string DatabaseFile
    {
        get
        {
            HomeHolder.RefuseIfElsewhere(HolderFile);
            return Path.Join(Folder, "finde.db");
        }
    }

    public string LogFolder => Path.Join(Folder, "logs");

    public string KeysFolder => Path.Join(Folder, "keys");

    private string HolderFile => Path.Join(Folder, "holder");

    private string GatewayFile => Path.Join(Folder, "gateway");

    private string PagesFile => Path.Join(Folder, "pages");

    private string ServedFile => Path.Join(Folder, "served");

    /// <summary>Whether a process runs its silo now.</summary>
    public bool IsHosted
    {
        get
        {
            using FileStream? held = TryLock();
            return held is null;
        }
    }

    /// <summary>Whether that process is <c>finde serve</c>, which outlasts its sweeps.</summary>
    public bool IsServed => File.Exists(ServedFile) && IsHosted;

    /// <summary>Where the hosting process listens, or null if it has not said yet.</summary>
    public IPEndPoint? Gateway() => ReadEndpoint(GatewayFile);

    /// <summary>Where it serves its pages, likewise.</summary>
    public IPEndPoint? Pages() => ReadEndpoint(PagesFile);

    private static IPEndPoint? ReadEndpoint(string file)
    {
        try
        {
            return
                IPEndPoint.TryParse(File.ReadAllText(file).Trim(), out IPEndPoint? gateway)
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
    public async Task<HostedSilo?> TryHost(HostingOptions options, CancellationToken cancellation)
    {
        var database = new SqliteDatabase(DatabaseFile);
        if (TryClaim() is not { } held)
        {
            return null;
        }

        var hosted = new HostedSilo(held, database, Logs.ToFolder(LogFolder, Environment.MachineName), this);
        try
        {
            Unpublish();
            await hosted.Start(Keys(), options, cancellation);
            return hosted;
        }
        catch
        {
            await hosted.DisposeAsync();
            throw;
        }
    }

    /// <summary>False if a silo has the home, or must see to its database first.</summary>
    public async Task<bool> TryStore(ConcludedDiscovery discovery)
    {
        var database = new SqliteDatabase(DatabaseFile);
        await using FileStream? held = TryClaim();
        if (held is null)
        {
            return false;
        }

        try
        {
            return await discovery.TryStore(database);
        }
        catch (DbException)
        {
            // The silo's start says what is wrong, and what to do.
            return false;
        }
        finally
        {
            database.Release();
            File.Delete(HolderFile);
        }
    }

    /// <summary>Takes the lock, and names this process as the holder.</summary>
    private FileStream? TryClaim()
    {
        if (TryLock() is not { } held)
        {
            return null;
        }

        try
        {
            HomeHolder.Claim(HolderFile);
            return held;
        }
        catch
        {
            held.Dispose();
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

    private void Unpublish() => Array.ForEach([GatewayFile, PagesFile, ServedFile], File.Delete);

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
    public sealed class HostedSilo(FileStream held, SqliteDatabase database, Logger log, Home home) : IAsyncDisposable
    {
        private RunningSilo? _silo;

        public IGrainFactory Grains => _silo!.Grains;

        public ClusterKeys Keys => _silo!.Setup.Keys;

        public PageViewers PageViewers => _silo!.PageViewers;

        public NodeInfo Node => _silo!.Node;

        public async Task Start(ClusterKeys keys, HostingOptions options, CancellationToken cancellation)
        {
            Slots slots = Slots.Declare(options.Devices, slotsPerGpu: 1, GpusFound.Here);
            _silo = await RunningSilo.StartOnFreePorts(() => ChoosePorts(keys, slots, options), log, cancellation);
            SiloSetup setup = _silo.Setup;
            IgnoreIOErrors(() =>
            {
                PrivateFiles.Write(home.PagesFile, $"{new IPEndPoint(setup.Address, setup.HttpPort)}\n");
                PrivateFiles.Write(home.GatewayFile, $"{setup.Gateway}\n");
                if (options.Serves)
                {
                    PrivateFiles.Write(home.ServedFile, "");
                }
            });
        }

        public async ValueTask DisposeAsync()
        {
            home.Unpublish();
            await (_silo?.DisposeAsync() ?? default);
            database.Release();
            IgnoreIOErrors(log.Dispose);
            File.Delete(home.HolderFile);
            await held.DisposeAsync();
        }

        private SiloSetup ChoosePorts(ClusterKeys keys, Slots slots, HostingOptions options)
        {
            SiloSetup setup = SiloSetup.OnLoopback(database, keys, Environment.MachineName, slots);
            setup = setup with { AlwaysTimes = options.AlwaysTimes, HttpPort = options.HttpPort ?? setup.HttpPort };
            if (LocalPorts.TryOpen(setup.Address, setup.HttpPort) is { } error && options.HttpPort is not null)
            {
                throw new InputException(
                    $"--http-port {setup.HttpPort} cannot be opened: {error.Message}. Choose another."
                );
            }

            return setup;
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
