using System.Text.RegularExpressions;

namespace Finde.Core.Formulas;

/// <summary>Formulas for SymPy's parse_expr.</summary>
internal static partial class SymPy
{
    /// <summary>
    /// Python's keywords, the names that parse_expr or a formula calls, and those of SymPy's own that a column is likely
    /// to have. Any other of SymPy's names needs parse_expr's local_dict.
    /// </summary>
    private static readonly HashSet<string> Reserved =
    [
        .. (
            "False None True and as assert async await break class continue def del elif else except finally for from "
            + "global if import in is lambda nonlocal not or pass raise return try while with yield "
            + "Symbol Integer Float Rational Function Abs atan2 sin cos tan tanh exp log sqrt sign "
            + "E I N O Q S E1 LC LM LT CC FF GF QQ RR ZZ EX Ci Ei Li Si Chi Shi Lambda Eq Ne Ge Gt Le Lt Id Mod "
            + "beta gamma zeta pi oo nan zoo re im arg li ln ff rf yn jn fu id max min sum abs len pow round root "
            + "degree deg rad div rem quo content prime test total trace det diff limit series"
        ).Split(' '),
    ];

    /// <summary>For each name, one that Python reads as it is, and that no other of them has.</summary>
    public static string[] Names(IEnumerable<string> names)
    {
        List<string> safe = [];
        HashSet<string> taken = [.. Reserved];
        foreach (string name in names)
        {
            string identifier = NotPlain().Replace(name, "_");
            identifier = char.IsLetter(identifier[0]) ? identifier : "x" + identifier;
            while (!taken.Add(identifier))
            {
                identifier += "_";
            }

            safe.Add(identifier);
        }

        return [.. safe];
    }

    /// <param name="names">From <see cref="Names"/>.</param>
    public static string Print(Expression formula, string[] names) =>
        AbsCall().Replace(formula.Print(names), "Abs(").Replace("^", "**", StringComparison.Ordinal);

    /// <summary>Python rewrites some other letters as it reads them, such as µ, and they would then not be found.</summary>
    [GeneratedRegex("[^A-Za-z0-9_À-ÖØ-öø-ÿΑ-ΡΣ-Ωα-ωЁА-яё\u4e00-\u9fa5]")]
    private static partial Regex NotPlain();

    [GeneratedRegex(@"\babs\(")]
    private static partial Regex AbsCall();
}
