using Finde.Tests.Support;

namespace Finde.Tests.Client;

[Trait("Needs", "Server")]
public sealed class DirectDiscoveryTests
{
    [Fact]
    public async Task A_discovery_that_trains_nothing_starts_no_silo_and_leaves_what_one_would()
    {
        using var home = new TempFolder();
        string species = Path.Join(AppContext.BaseDirectory, "Golden", "species.csv");
        string[] check = ["discover", species, "--check", "rock + a*paper + scissors", "--format", "json"];
        async Task<string> Finde(params string[] arguments) =>
            (await Child.Finde([.. arguments, "--home", home.Path]).Ends()).Output;

        string direct = await Finde(check);

        Assert.False(Directory.Exists(home["logs"]));
        using Child server = Child.Finde("serve", "--slots", "1", "--home", home.Path);
        await server.Says("Serving");
        Assert.Equal(direct, await Finde("watch", "last", "--format", "json"));
        await Finde("delete", "last");
        Assert.Equal(direct, await Finde(check));
    }
}
