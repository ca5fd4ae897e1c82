using System.CommandLine;
using Finde.Core;
using Finde.Core.Text;
using Finde.Grains.Nodes;
using Finde.Silo.Hosting;

namespace Finde.Client.Commands;

/// <summary>The flags of every command that may host a home's silo.</summary>
internal sealed class DeviceFlags
{
    private readonly Option<int?> _slots = new("--slots")
    {
        HelpName = "N",
        Description = "Trials at once on this machine's CPU. Default: one per core.",
    };

    private readonly Option<string> _gpus = new("--gpus")
    {
        HelpName = "0,1",
        Description = "This machine's GPUs to use, or 'none'. Default: those that work.",
    };

    private readonly Option<string> _libtorch = new("--libtorch")
    {
        HelpName = "DIR",
        Description = "An installed libtorch or PyTorch, in place of the bundled one. Also FINDE_LIBTORCH.",
    };

    public DeviceFlags(Command command)
    {
        command.Add(_slots);
        command.Add(_gpus);
        command.Add(_libtorch);
    }

    public string? LibTorch(ParseResult parsed) => parsed.GetValue(_libtorch);

    public DeviceRequest Read(ParseResult parsed, bool forCluster)
    {
        if (parsed.GetValue(_slots) is < 1 or > Slots.Max)
        {
            throw new InputException($"--slots must be from 1 to {Slots.Max}.");
        }

        YamlNode.Text? gpus = parsed.GetValue(_gpus) is { } list ? new(_gpus.Name, list) : null;
        DeviceRequest request = Slots.ReadRequest(parsed.GetValue(_slots), gpus);
        return forCluster && !request.IsDefault
            ? throw new InputException(
                $"{(gpus is null ? _slots.Name : _gpus.Name)} is for the embedded silo. A cluster's silos "
                    + "declare their own, with --cpu-slots and --gpus."
            )
            : request;
    }
}
