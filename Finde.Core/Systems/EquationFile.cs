using System.Text.RegularExpressions;
using Finde.Core.Formulas;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Systems;

/// <summary>Reads <see cref="Equations"/> from YAML. docs/equations.md describes the format.</summary>
internal sealed partial class EquationFile
{
    private const int MaxBytes = 1 << 20;
    private const int MaxElements = 1000;

    /// <summary>160 MB of states, which take about a minute to simulate.</summary>
    private const int MaxValues = 20_000_000;

    /// <summary>The name of the time in an input's formula.</summary>
    private const string Time = "t";

    private static readonly string[] Keys =
    [
        "state",
        "parameters",
        "inputs",
        "rates",
        "hamiltonian",
        "draw",
        "starts",
        "dt",
        "series",
        "rows",
        "seed",
        "noise",
        "diffusion",
        "invariants",
        "max-invariants",
    ];

    private readonly YamlNode _root;
    private readonly OrderedDictionary<string, YamlNode> _top;
    private readonly string[] _state;

    /// <summary>The parameters that are the same in every series.</summary>
    private readonly Dictionary<string, double> _constants = [];

    /// <summary>The parameters that are formulas in those with a range.</summary>
    private readonly OrderedDictionary<string, Expression> _derived = [];

    /// <summary>The names that formulas have slots for: the state, and then parameters with a range, inputs and draws.</summary>
    private readonly List<string> _slots;
    private readonly List<StartRule> _starts = [];

    private EquationFile(YamlNode root)
    {
        _root = root;
        _top = Entries(root, Keys);
        _state = ReadState(Required("state"));
        _slots = [.. _state];
    }

    public static bool IsOne(string path) => Path.GetExtension(path).ToLowerInvariant() is ".yaml" or ".yml";

    public static Equations Read(string path) => Parse(TextFile.Read(path, MaxBytes), path.Printable());

    public static Equations Parse(string text, string origin)
    {
        YamlNode root = YamlNode.Parse(text, line => Invariant($"{origin}, line {line}"))
            ?? throw new InputException(
                $"{origin}, line 1: the file is empty. Equations need state, rates, starts and dt."
            );
        return new EquationFile(root).ToEquations(origin);
    }

    [GeneratedRegex(@"^\p{L}\w*$")]
    private static partial Regex Name();

    /// <param name="allowed">The keys that it may have, or null for any.</param>
    private static OrderedDictionary<string, YamlNode> Entries(YamlNode? node, string[]? allowed = null)
    {
        OrderedDictionary<string, YamlNode> entries = [];
        foreach (
            (YamlNode.Text key, YamlNode value) in node is null
                ? []
                : (
                    node as YamlNode.Mapping ?? throw node.Error("expected entries here, each as 'name: value'.")
                ).Entries
        )
        {
            if (allowed?.Contains(key.Value) == false)
            {
                bool isSweep = key.Value is "dataset" or "grid" or "variant";
                throw key.Error(
                    $"unknown name {key.Value.Quoted()}. "
                        + $"{(isSweep ? "A sweep file is for 'finde run'." : Suggestion.For(key.Value, allowed))}"
                );
            }

            if (!entries.TryAdd(key.Value, value))
            {
                throw key.Error($"{key.Value.Quoted()} is given twice.");
            }
        }

        return entries;
    }

    private static string[] ReadState(YamlNode node)
    {
        if (node is not YamlNode.Sequence { Items.Count: > 0 and <= MaxElements } list)
        {
            throw node.Error($"state must list from 1 to {MaxElements} names, as in [x, v].");
        }

        string[] names =
        [
            .. list.Items.Select(item =>
                item is YamlNode.Text text && Name().IsMatch(text.Value)
                    ? text.Value
                    : throw item.Error("a name is a letter, and then letters, digits or '_'.")
            ),
        ];
        return names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice
            ? throw node.Error($"{twice.Quoted()} is given twice.")
            : names;
    }

    private Equations ToEquations(string origin)
    {
        string[] parameters = ReadParameters();
        OrderedDictionary<string, YamlNode> inputs = Declare("inputs");
        string[] columns = [.. _slots];
        ReadStarts();
        var defaults = new Equations(origin, _state, [.. _starts], Number("dt", Required("dt"), 1e-100, 1e100))
        {
            Parameters = parameters,
            Inputs =
            [
                .. inputs.Select(input => (input.Key, ReadInput(input.Key, input.Value, [.. _state, .. inputs.Keys]))),
            ],
        };
        Expression[] invariants =
        [
            .. _top.GetValueOrDefault("invariants") switch
            {
                null => [],
                YamlNode.Sequence list => list.Items.Select(item => Formula(item, columns)),
                var one => [Formula(one, columns)],
            },
        ];
        Equations equations = WithDynamics(defaults) with
        {
            Series = Count("series", 1) ?? defaults.Series,
            Rows = Count("rows", 2) ?? defaults.Rows,
            Seed = Count("seed", 0) ?? 0,
            Noise = _top.TryGetValue("noise", out YamlNode? noise) ? Number("noise", noise, 0, 1) : 0,
            Diffusion = _top.TryGetValue("diffusion", out YamlNode? diffusion)
                ? Number("diffusion", diffusion, 0, 1e100)
                : 0,
            Invariants = invariants,
            MaxInvariants = Count("max-invariants", invariants.Length) ?? invariants.Length,
        };
        return (double)equations.Series * equations.Rows * columns.Length <= MaxValues
            ? equations
            : throw _root.Error(Invariant($"series × rows × the columns passes the limit of {MaxValues:N0} numbers."));
    }

    private Equations WithDynamics(Equations equations)
    {
        switch (_top.GetValueOrDefault("rates"), _top.GetValueOrDefault("hamiltonian"))
        {
            case ({ } rates, null):
                OrderedDictionary<string, YamlNode> given = ForEachElement("rates", rates);
                return equations with { Rates = [.. _state.Select(name => Formula(given[name], equations.Columns))] };
            case (null, { } hamiltonian):
                return _state.Length % 2 == 0
                    ? equations with
                    {
                        Hamiltonian = Formula(hamiltonian, equations.Columns),
                    }
                    : throw hamiltonian.Error("a Hamiltonian needs a state of positions and then as many momenta.");
            default:
                throw _root.Error("give either rates or hamiltonian.");
        }
    }

    /// <returns>The names of those with a range.</returns>
    private string[] ReadParameters()
    {
        foreach ((string name, YamlNode value) in Entries(_top.GetValueOrDefault("parameters")))
        {
            NewName(name, value);
            if (value is not YamlNode.Text)
            {
                _slots.Add(name);
                AddStart(name, value);
            }
            else if (Drawn(name, value) is { RequiredDimension: > 0 } formula)
            {
                _derived[name] = formula;
            }
            else
            {
                _constants[name] = Formula(value, []).Value([]);
            }
        }

        return [.. _slots.Skip(_state.Length)];
    }

    /// <summary>Gives a slot to each name under a key.</summary>
    private OrderedDictionary<string, YamlNode> Declare(string key)
    {
        OrderedDictionary<string, YamlNode> entries = Entries(_top.GetValueOrDefault(key));
        foreach ((string name, YamlNode value) in entries)
        {
            _slots.Add(NewName(name, value));
        }

        return entries;
    }

    private void ReadStarts()
    {
        foreach ((string name, YamlNode value) in Declare("draw").Concat(ForEachElement("starts", Required("starts"))))
        {
            AddStart(name, value);
        }
    }

    private void AddStart(string name, YamlNode value)
    {
        YamlNode[] ends = value switch
        {
            YamlNode.Text => [value, value],
            YamlNode.Sequence { Items: [var low, var high] } => [low, high],
            _ => throw value.Error($"{name} needs a range, as [low, high], or one value."),
        };
        _starts.Add(new(_slots.IndexOf(name), Drawn(name, ends[0]), Drawn(name, ends[1])));
    }

    /// <summary>A formula in the numbers that have been drawn so far.</summary>
    private Expression Drawn(string name, YamlNode node)
    {
        Expression formula = Formula(node, [.. _slots]);
        return formula.Variables().Except(_starts.Select(earlier => earlier.Slot)).ToArray() is [int slot, ..]
            ? throw node.Error($"{name} uses {_slots[slot]}, which must come before it.")
            : formula;
    }

    /// <param name="moving">The names that change along a series.</param>
    private Expression ReadInput(string name, YamlNode node, string[] moving)
    {
        if (IsTaken(Time))
        {
            throw node.Error($"in an input, {Time} is the time. Give the other {Time} another name.");
        }

        string[] names = [.. _slots, Time];
        Expression formula = Formula(node, names);
        return formula.Variables().Select(slot => names[slot]).Intersect(moving).FirstOrDefault() is { } used
            ? throw node.Error($"the input {name} uses {used}. It may use only {Time}, parameters and draws.")
            : formula;
    }

    private OrderedDictionary<string, YamlNode> ForEachElement(string key, YamlNode node)
    {
        OrderedDictionary<string, YamlNode> entries = Entries(node, _state);
        return _state.Except(entries.Keys).FirstOrDefault() is { } missing
            ? throw node.Error($"{key} has nothing for {missing}.")
            : entries;
    }

    private YamlNode Required(string key) =>
        _top.GetValueOrDefault(key)
        ?? throw _root.Error($"{key} is missing. Equations need state, rates or hamiltonian, starts and dt.");

    private string NewName(string name, YamlNode place) =>
        !Name().IsMatch(name)
            ? throw place.Error($"{name.Quoted()} is no name: a letter, and then letters, digits or '_'.")
        : IsTaken(name) ? throw place.Error($"the name {name} is taken already.")
        : name;

    private bool IsTaken(string name) =>
        _slots.Contains(name) || _constants.ContainsKey(name) || _derived.ContainsKey(name);

    /// <param name="names">The first slots, and perhaps the time. With none, the formula is a number.</param>
    private Expression Formula(YamlNode node, string[] names)
    {
        string text = (node as YamlNode.Text ?? throw node.Error("expected a number or a formula here.")).Value;
        try
        {
            Expression formula = FormulaParser.Parse(
                text,
                names.Length > 0 ? [.. names, .. _derived.Keys] : [],
                _constants
            );
            return formula.RequiredDimension <= names.Length
                ? formula
                : Bounded(
                    formula.Substitute(slot =>
                        slot < names.Length ? new Expression.Variable(slot) : _derived.GetAt(slot - names.Length).Value
                    )
                );
        }
        catch (InputException error)
        {
            throw node.Error(error.Message);
        }
    }

    /// <summary>Parameters that are formulas in one another can double a formula's size with each line.</summary>
    private static Expression Bounded(Expression formula) =>
        formula.Size <= FormulaParser.MaxNodes
            ? formula
            : throw new InputException(
                Invariant($"with its parameters written out, the formula has over {FormulaParser.MaxNodes} parts.")
            );

    private double Number(string key, YamlNode node, double min, double max)
    {
        double value = Formula(node, []).Value([]);
        return value >= min && value <= max
            ? value
            : throw node.Error($"{key} must be from {Expression.Format(min)} to {Expression.Format(max)}.");
    }

    private int? Count(string key, int min)
    {
        if (!_top.TryGetValue(key, out YamlNode? node))
        {
            return null;
        }

        double value = Number(key, node, min, int.MaxValue);
        return double.IsInteger(value) ? (int)value : throw node.Error($"{key} must be a whole number.");
    }
}
