namespace Finde.Tests.Support;

/// <summary>
/// Machines as network namespaces that the test made, joined by a bridge in a further one. Nothing is added to the
/// real machine's network.
/// </summary>
internal sealed class Lab : IAsyncDisposable
{
    /// <summary>The namespace that has the bridge, and the first address.</summary>
    public const string Hub = "hub";

    private readonly string _prefix = $"finde-{Environment.ProcessId}-";
    private readonly List<string> _machines = [];
    private readonly List<Child> _processes = [];
    private readonly string _ip = Tools.Require("iproute2", ["ip"], "/usr/sbin", "/sbin");

    public static async Task<Lab> Create(params string[] machines)
    {
        var lab = new Lab();
        using var attempt = new Child(lab._ip, ["netns", "add", lab._prefix + Hub]);
        Skip.If(await attempt.Exit() != 0, $"This test needs the right to make network namespaces: {attempt.Error}");
        lab._machines.Add(Hub);
        try
        {
            await lab.Ip(
                Hub,
                "link set lo up",
                "link add lan type bridge",
                $"addr add {lab.Address(Hub)}/24 dev lan",
                "link set lan up"
            );
            foreach (string machine in machines)
            {
                await lab.Add(machine);
            }
        }
        catch
        {
            await lab.DisposeAsync();
            throw;
        }

        return lab;
    }

    /// <summary>From the block that RFC 5737 keeps for examples.</summary>
    public string Address(string machine) => $"192.0.2.{_machines.IndexOf(machine) + 1}";

    /// <summary>What to put before a command to run it on a machine.</summary>
    public string[] On(string machine) => [_ip, "netns", "exec", _prefix + machine];

    public Child Dotnet(string machine, string assembly, string[] arguments, Dictionary<string, string> environment)
    {
        _processes.Add(
            new Child(_ip, [.. On(machine)[1..], Child.Host, Child.PathOf(assembly), .. arguments], environment)
        );
        return _processes[^1];
    }

    /// <summary>Its packets are dropped at the bridge, and it sees no error.</summary>
    public Task Cut(string machine) => Ip(Hub, $"link set to-{machine} nomaster");

    public Task Heal(string machine) => Ip(Hub, $"link set to-{machine} master lan");

    public async ValueTask DisposeAsync()
    {
        _processes.ForEach(process => process.Dispose());
        foreach (string machine in _machines)
        {
            await new Child(_ip, ["netns", "delete", _prefix + machine]).Ends();
        }
    }

    private async Task Add(string machine)
    {
        await new Child(_ip, ["netns", "add", _prefix + machine]).Ends();
        _machines.Add(machine);
        await Ip(
            Hub,
            $"link add to-{machine} type veth peer name eth0 netns {_prefix}{machine}",
            $"link set to-{machine} master lan up"
        );
        await Ip(machine, "link set lo up", $"addr add {Address(machine)}/24 dev eth0", "link set eth0 up");
    }

    private async Task Ip(string machine, params string[] commands)
    {
        foreach (string command in commands)
        {
            await new Child(_ip, ["-n", _prefix + machine, .. command.Split(' ')]).Ends();
        }
    }
}
