using Finde.Core.Data;
using Finde.Core.Formulas;
using Finde.Core.Systems;
using Finde.Core.Text;

namespace Finde.Core.Sources;

/// <param name="Text">Its name, or else the formula as Finde prints it.</param>
internal sealed record KnownInvariant(string Text, Expression Formula);

/// <summary>What the setting <c>known</c> names or spells out, for one dataset.</summary>
internal sealed class KnownInvariants(DataSource source, IReadOnlyList<string> columns)
{
    /// <summary>Stands between the invariants in a trial's settings.</summary>
    public const string Separator = "; ";

    public const string None = "none";
    public const string All = "all";
    public const string Found = "found";

    private readonly string[] _symbols = ColumnNames.Symbols(columns);

    /// <summary>Those in a trial's settings.</summary>
    public KnownInvariant[] Resolve(string? known) => [.. known?.Split(Separator).SelectMany(Read) ?? []];

    private KnownInvariant Of(Expression formula) => new(formula.Print(_symbols), formula);

    /// <summary>What one name or formula stands for.</summary>
    /// <exception cref="InputException">It is neither.</exception>
    public KnownInvariant[] Read(string item)
    {
        if (Integral.Read(item) is { } integral)
        {
            FieldGrid grid = source.Grid
                ?? throw new InputException($"{item.Quoted()} is an integral, but the data was not read as a field.");
            return [new(integral.Print(grid.Axes.Length), GridSum.Of(integral, grid))];
        }

        string name = item.ToLowerInvariant().Replace('_', '-').Replace(' ', '-');
        TrueInvariant[] named =
        [
            .. source.Invariants.Where(invariant =>
                name == All || invariant.Name == name || invariant.Groups.Contains(name)
            ),
        ];
        if (named.Length > 0 || (name == None && !_symbols.Contains(item)))
        {
            return
            [
                .. named.Select(invariant => new KnownInvariant(
                    invariant.Name,
                    FormulaParser.Parse(invariant.Formula, _symbols)
                )),
            ];
        }

        try
        {
            return Parse(item) is { RequiredDimension: > 0 } formula
                ? [Of(formula)]
                : throw new InputException($"the formula {item.Quoted()} has no element of the state in it.");
        }
        catch (InputException error)
            when (source.Invariants.Count > 0 && name.All(c => char.IsAsciiLetterOrDigit(c) || c == '-'))
        {
            IEnumerable<string> names = source
                .Invariants.SelectMany(invariant => invariant.Groups.Prepend(invariant.Name))
                .Distinct()
                .Append(All);
            throw new InputException($"{error.Message} Its invariants are named {string.Join(", ", names)}.");
        }
    }

    private Expression Parse(string text)
    {
        string[] former = ColumnNames.SymbolsWithoutSubscripts(columns);
        bool IsIn(string[] symbols) => FormulaParser.ParseOpen(text, symbols).Further.Length == 0;

        bool isFormer = !former.SequenceEqual(_symbols) && !IsIn(_symbols) && IsIn(former);
        return FormulaParser.Parse(text, isFormer ? former : _symbols);
    }
}
