using System.CommandLine.Parsing;
using System.Globalization;
using Finde.Core.Text;

namespace Finde.Client.Commands;

/// <summary>Numbers on the command line. The parser's own conversion would read 0,01 as 1.</summary>
internal static class Numbers
{
    /// <summary>Such as 0.01, 1e-2 or 1/400.</summary>
    public static double? Parse(string text) =>
        text.Split('/')
            .Select(part =>
                double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                    ? value
                    : double.NaN
            )
            .ToArray() switch
        {
            [var value] when double.IsFinite(value) => value,
            [var over, var under] when double.IsFinite(over / under) => over / under,
            _ => null,
        };

    public static double? Option(ArgumentResult result)
    {
        double? value = Parse(result.Tokens[0].Value);
        if (value is null)
        {
            result.AddError(
                $"{result.Argument.Name} takes a number such as 0.01 or 1/400, not {result.Tokens[0].Value.Quoted()}."
            );
        }

        return value;
    }
}
