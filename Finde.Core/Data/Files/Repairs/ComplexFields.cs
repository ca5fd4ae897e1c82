using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files.Repairs;

/// <summary>Rewrites complex numbers, as Python, MATLAB, R and Julia print them, as vectors of two parts.</summary>
internal static partial class ComplexFields
{
    private const string Digits = @"[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?";

    /// <summary>Whether most of the rows have one, with both of its parts.</summary>
    public static bool AreIn(string[] rows)
    {
        int complex = rows.Count(line =>
            line.AsSpan().ContainsAny('i', 'j') && Complex().Match(line).Groups["real"].Success
        );
        return 2 * complex > rows.Length;
    }

    public static string ToVectors(string line) =>
        Complex()
            .Replace(line, match =>
            {
                string real = match.Groups["real"].Success ? match.Groups["real"].Value : "0";
                return $"({real} {match.Groups["sign"].Value}{match.Groups["imaginary"].Value})";
            });

    [GeneratedRegex(
        $@"(?<![\w.])(?<open>\()?((?<real>-?{Digits}) ?(?=[-+]))?\+?(?<sign>-?)((?<=[-+]) )?(?<imaginary>{Digits})(im|i|j)\b(?(open)\))"
    )]
    private static partial Regex Complex();
}
