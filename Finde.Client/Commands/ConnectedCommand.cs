using System.CommandLine;
using Finde.Client.Connections;
using Finde.Core;
using Finde.Grains.Nodes;
using Finde.Silo.Hosting;
using Finde.Silo.Security;

namespace Finde.Client.Commands;

/// <summary>A command that works on a home or on a cluster.</summary>
internal abstract class ConnectedCommand : FindeCommand
{
    private readonly Option<string> _home = new("--home")
    {
        HelpName = "DIR",
        Description = "Where the embedded silo keeps everything. Also FINDE_HOME.",
    };
    private readonly Option<string> _cluster = new("--cluster")
    {
        HelpName = "HOST:PORT",
        Description = "Use a cluster, through these gateways (separated by commas). Also FINDE_CLUSTER.",
    };
    private readonly Option<string> _keys = new("--keys")
    {
        HelpName = "DIR",
        Description = "The cluster's keys folder. Also FINDE_KEYS.",
    };

    private readonly DeviceFlags _devices;

    protected ConnectedCommand(string name, string summary, string example, string[]? formats = null)
        : base(name, summary, example, formats)
    {
        Add(_home);
        Add(_cluster);
        Add(_keys);
        _devices = new DeviceFlags(this);
    }

    /// <summary>
    /// How it hosts a home's silo. One that trains nothing does not wait for GPUs to prove themselves.
    /// </summary>
    protected virtual HostingOptions Hosting(ParseResult parsed, DeviceRequest asked) => new(asked.Over(new(Gpus: [])));

    protected override string? LibTorch(ParseResult parsed) => _devices.LibTorch(parsed);

    /// <summary>A cluster wins over a home, except that the flag --home wins over the variable FINDE_CLUSTER.</summary>
    protected Target FindTarget(ParseResult parsed)
    {
        string? Value(Option<string> option, string variable) =>
            parsed.GetValue(option) switch
            {
                null => Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value ? value : null,
                "" => throw new InputException($"{option.Name} is empty."),
                var flag => flag,
            };

        string Echo(Option<string> option) =>
            parsed.GetValue(option) switch
            {
                null => "",
                var value when value.Contains(' ') => $" {option.Name} \"{value}\"",
                var value => $" {option.Name} {value}",
            };

        if (
            Value(_cluster, "FINDE_CLUSTER") is not { } cluster
            || (parsed.GetValue(_cluster) is null && parsed.GetValue(_home) is not null)
        )
        {
            return new HomeTarget(
                new Home(Value(_home, "FINDE_HOME") ?? Home.Default),
                Hosting(parsed, _devices.Read(parsed, forCluster: false))
            )
            {
                Flags = Echo(_home),
            };
        }

        _devices.Read(parsed, forCluster: true);
        string[] gateways = cluster.Split(',', StringSplitOptions.TrimEntries);
        Array.ForEach(gateways, gateway => Gateways.Parse(gateway));
        string keys = Value(_keys, "FINDE_KEYS")
            ?? throw new InputException(
                "A cluster needs --keys DIR (or FINDE_KEYS): a copy of the folder that its silos use."
            );
        return new ClusterTarget(gateways, ClusterKeys.Load(keys)) { Flags = Echo(_cluster) + Echo(_keys) };
    }
}
