using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Finde.Core;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Grains.Nodes;
using Finde.Silo.Hosting;
using Finde.Silo.Network;
using Finde.Silo.Security;
using Finde.Silo.Storage;

namespace Finde.Silo.Commands;

/// <summary>
/// The settings of <c>finde-silo</c>. Each comes from its flag, or else its FINDE_ variable, or else the settings file.
/// </summary>
internal sealed class SiloFlags
{
    /// <summary>Past this the trials only take turns.</summary>
    private const int MaxSlotsPerGpu = 64;

    private readonly Dictionary<string, Option<string>> _options = new (string Name, string Value, string Help)[]
    {
        (
            "database",
            "CONNECTION",
            "PostgreSQL, as 'Host=…;Database=…;Username=…;Password=…' or a postgresql:// URL. Required."
        ),
        ("keys", "DIR", "The folder that 'finde keys' made. Required."),
        ("name", "NAME", "This node's name. Default: the host name."),
        (
            "address",
            "IP",
            "The address at which other silos reach this one, or a host name that has it. Default: 127.0.0.1."
        ),
        ("listen", "IP", "Where to accept connections, such as 0.0.0.0. Default: --address. Loopback answers too."),
        ("port", "PORT", "For other silos. Default: 11111."),
        ("gateway-port", "PORT", "For clients. Default: 30000."),
        ("http-port", "PORT", "For the dashboard, the sweeps' pages and the probes. Default: 8080."),
        ("https-certificate", "FILE", "Serve the pages over HTTPS, with this PEM certificate and its chain."),
        ("https-key", "FILE", "The certificate's PEM key, if it is in a file of its own."),
        (
            "cpu-slots",
            "N",
            "Trials at once on the CPU. Default: a slot for each core, which a busy GPU slot takes one of."
        ),
        ("gpus", "0,1", "The GPUs without which it is not ready, or 'all' or 'none'. Default: those that work."),
        ("libtorch", "DIR", "An installed libtorch or PyTorch, in place of the bundled one."),
        ("slots-per-gpu", "N", "Trials at once on each GPU. Default: 1."),
        ("settings", "FILE", "A YAML or JSON file of these settings, named without the dashes in front."),
    }.ToDictionary(
        flag => flag.Name,
        flag => new Option<string>("--" + flag.Name) { HelpName = flag.Value, Description = flag.Help }
    );

    public IEnumerable<Option> Options => _options.Values;

    public SiloSetup Read(ParseResult parsed, Func<string, string?> environment, Func<GpusFound> findGpus)
    {
        Dictionary<string, YamlNode.Text> file = [];
        YamlNode.Text? Find(string name) =>
            parsed.GetValue(_options[name]) is { } flag ? new("--" + name, flag)
            : environment(Variable(name)) is { Length: > 0 } variable ? new(Variable(name), variable)
            : file.GetValueOrDefault(name);
        string Required(string name) =>
            Find(name)?.Value
            ?? throw new InputException(
                $"--{name} is required, as a flag, as {Variable(name)} or in a settings file. See 'finde-silo --help'."
            );
        int? Number(string name, int least, int most) =>
            Find(name) is { } text ? Whole(name, text, text.Value, least, most) : null;

        file = Find("settings") is { } settings ? ReadFile(settings.Value) : [];
        DeviceRequest devices = Slots.ReadRequest(Number("cpu-slots", 0, Slots.Max), Find("gpus"));
        LibTorchChoice.Use(Find("libtorch")?.Value);

        var database = new PostgresDatabase(Required("database"));
        var keys = ClusterKeys.Load(Required("keys"));
        string nodeName = Find("name")?.Value.Printable() ?? Environment.MachineName;

        int slotsPerGpu = Number("slots-per-gpu", 1, MaxSlotsPerGpu) ?? 1;
        Slots slots = Slots.Declare(devices, slotsPerGpu, findGpus);
        YamlNode.Text? host = Find("address");
        IPAddress address = host is null ? IPAddress.Loopback : Resolve(host);
        if (address.IsWildcard())
        {
            throw host!.Error(
                "other silos are told this address, so it must be one of this machine's own, not the wildcard. "
                    + "That belongs in --listen."
            );
        }

        if (Find("https-key") is { } key && Find("https-certificate") is null)
        {
            throw key.Error("a key needs its certificate, in --https-certificate.");
        }

        int Port(string name, int usual) => Number(name, 1, IPEndPoint.MaxPort) ?? usual;

        var setup = new SiloSetup(
            database,
            keys,
            nodeName,
            slots,
            address,
            Port("port", 11111),
            Port("gateway-port", 30000),
            Port("http-port", 8080)
        )
        {
            Listen = Find("listen") is { } listen ? Resolve(listen) : address,
            HostName = host?.Value,
            Certificate = Find("https-certificate") is { } certificate
                ? PageCertificate.Load(certificate.Value, Find("https-key")?.Value)
                : null,
        };
        return new[] { setup.Port, setup.GatewayPort, setup.HttpPort }.Distinct().Count() == 3
            ? setup
            : throw new InputException("--port, --gateway-port and --http-port must all differ.");
    }

    private static string Variable(string name) => "FINDE_" + name.ToUpperInvariant().Replace('-', '_');

    private static int Whole(string name, YamlNode source, string text, int least, int most) =>
        int.TryParse(text, out int value) && value >= least && value <= most
            ? value
            : throw source.Error($"{name} must be a whole number from {least} to {most}, not {text.Quoted()}.");

    private static IPAddress Resolve(YamlNode.Text text)
    {
        try
        {
            return IPAddress.TryParse(text.Value, out IPAddress? given)
                ? given
                : Dns.GetHostAddresses(text.Value)
                    .OrderBy(found => (IPAddress.IsLoopback(found), found.AddressFamily))
                    .First();
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            throw text.Error($"{text.Value.Quoted()} is neither an IP address nor a known host name.");
        }
    }

    private Dictionary<string, YamlNode.Text> ReadFile(string path)
    {
        YamlNode? root = YamlNode.Parse(TextFile.Read(path, 1 << 20), line => $"{path}, line {line}");
        Dictionary<string, YamlNode.Text> values = [];
        foreach (
            (YamlNode.Text key, YamlNode value) in root is null
                ? []
                : (root as YamlNode.Mapping ?? throw root.Error("expected settings, each as 'key: value'.")).Entries
        )
        {
            string name = Setting.Normalize(key.Value);
            if (!_options.TryGetValue(name, out Option<string>? option))
            {
                throw key.Error($"unknown key. {Suggestion.For(name, _options.Keys)}");
            }

            values[name] = value switch
            {
                YamlNode.Text text when option.HelpName is "DIR" or "FILE" => text with
                {
                    Value = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, text.Value),
                },
                YamlNode.Text text => text,
                YamlNode.Sequence list when list.Items.All(item => item is YamlNode.Text) => new YamlNode.Text(
                    list.Place,
                    string.Join(',', list.Items.Cast<YamlNode.Text>().Select(item => item.Value).DefaultIfEmpty("none"))
                ),
                _ => throw value.Error($"{name} needs a plain value."),
            };
        }

        return values;
    }
}
