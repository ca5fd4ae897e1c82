using System.CommandLine;
using System.Net;
using Finde.Core;
using Finde.Silo.Commands;
using Finde.Silo.Hosting;
using Finde.Silo.Security;
using Finde.Silo.Storage;
using Finde.Tests.Support;
using Npgsql;

namespace Finde.Tests.Silo;

public sealed class SiloFlagsTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Dictionary<string, string> _environment;

    public SiloFlagsTests()
    {
        ClusterKeys.Create(_folder["keys"]);
        _environment = new()
        {
            ["FINDE_SETTINGS"] = _folder.Write(
                "silo.yaml",
                "database: Host=127.0.0.1\nkeys: keys\nname: file\ncpu-slots: 1\n"
            ),
        };
    }

    [Fact]
    public void A_flag_wins_over_a_variable_and_a_variable_over_the_file()
    {
        _environment["FINDE_NAME"] = "variable";
        _environment["FINDE_HTTP_PORT"] = "9000";

        SiloSetup setup = Read("--http-port 9001");

        Assert.Equal(
            ("variable", 9001, 11111, 30000, IPAddress.Loopback),
            (setup.Name, setup.HttpPort, setup.Port, setup.GatewayPort, setup.Address)
        );
    }

    [Theory]
    [InlineData("", "cuda:0 cuda:1 cpu")]
    [InlineData("--gpus 1 --slots-per-gpu 3 --cpu-slots 0", "cuda:1 cuda:1 cuda:1")]
    [InlineData("--gpus none", "cpu")]
    public void A_silo_declares_the_GPUs_that_it_finds_or_is_given(string flags, string slots) =>
        Assert.Equal(slots.Split(' '), Read(flags).Slots.Devices);

    [Theory]
    [InlineData("--port eleven", "--port: port must be a whole number")]
    [InlineData("--gpus 0,2", "numbered 0 to 1")]
    [InlineData("--address 0.0.0.0", "not the wildcard")]
    [InlineData("--port 8080", "must all differ")]
    [InlineData("--database Host=a;Pasword=hunter2", "not a PostgreSQL connection string")]
    public void A_mistake_is_named_without_any_secret(string flags, string cause)
    {
        string message = Assert.Throws<InputException>(() => Read(flags)).Message;

        Assert.Contains(cause, message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Fact]
    public void The_database_may_be_a_URL()
    {
        var database = new PostgresDatabase(
            "postgresql://me:p%40ss@127.0.0.1:6543/lab?sslmode=verify-full&connect_timeout=10&application_name=lab&channel_binding=require"
        );
        var settings = new NpgsqlConnectionStringBuilder(database.ConnectionString);

        Assert.Equal(
            ("me", "p@ss", SslMode.VerifyFull, 5),
            (settings.Username, settings.Password, settings.SslMode, settings.MaxPoolSize)
        );
        Assert.Equal(
            (10, "lab", ChannelBinding.Require),
            (settings.Timeout, settings.ApplicationName, settings.ChannelBinding)
        );
        Assert.Equal("PostgreSQL at 127.0.0.1:6543, database lab", database.Description);
    }

    public void Dispose() => _folder.Dispose();

    private SiloSetup Read(string arguments)
    {
        var flags = new SiloFlags();
        var command = new RootCommand();
        flags.Options.ToList().ForEach(command.Add);
        return flags.Read(command.Parse(arguments), _environment.GetValueOrDefault, () => new GpusFound(2));
    }
}
