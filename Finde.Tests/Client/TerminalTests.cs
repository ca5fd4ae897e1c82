using System.CommandLine;
using Finde.Client;
using Finde.Client.Commands;
using Finde.Client.Display;

namespace Finde.Tests.Client;

public class TerminalTests
{
    public static TheoryData<string> Commands => [.. Program.Commands().Subcommands.Select(command => command.Name)];

    [Fact]
    public void Columns_that_do_not_fit_go_below_their_row() =>
        Assert.Equal(
            ["id    state", "abcd  done", "    when 07:17", "e     running"],
            Columns.Fit(
                ["id", "state", "when"],
                [
                    ["abcd", "done", "07:17"],
                    ["e", "running", ""],
                ],
                room: 16
            )
        );

    [Theory]
    [MemberData(nameof(Commands))]
    public void A_commands_help_ends_with_an_example_that_parses_and_fits_80_columns(string name)
    {
        RootCommand root = Program.Commands();
        var help = new StringWriter();

        root.Parse([name, "--help"]).Invoke(new InvocationConfiguration { Output = help });

        string example = help.ToString().TrimEnd().Split('\n')[^1];
        Assert.StartsWith($"  finde {name} ", example);
        Assert.Empty(root.Parse(example["  finde ".Length..]).Errors);
        Assert.InRange(example.Length, 0, 80);
        Assert.All(((FindeCommand)root.Subcommands.Single(command => command.Name == name)).Options, option =>
            Assert.NotEmpty(option.Description)
        );
    }
}
