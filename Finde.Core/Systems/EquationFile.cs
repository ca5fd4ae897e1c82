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

    private static readonly string[] Keys =
    [
        "state",
        "parameters",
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
    private readonly Dictionary<string, double> _parameters = [];
    private readonly string[] _state;

    private EquationFile(YamlNode root)
    {
        _root = root;
        _top = Entries(root, Keys);
        _state = ReadState(Required("state"));
        foreach ((string name, YamlNode value) in Entries(_top.GetValueOrDefault("parameters")))
        {
            _parameters[NewName(name, value)] = Formula(value, []).Value([]);
        }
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
        var defaults = new Equations(origin, _state, ReadStarts(), Number("dt", Required("dt"), 1e-100, 1e100));
        Expression[] invariants =
        [
            .. _top.GetValueOrDefault("invariants") switch
            {
                null => [],
                YamlNode.Sequence list => list.Items.Select(item => Formula(item, _state)),
                var one => [Formula(one, _state)],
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
        return (double)equations.Series * equations.Rows * _state.Length <= MaxValues
            ? equations
            : throw _root.Error(
                Invariant($"series × rows × the state's size passes the limit of {MaxValues:N0} numbers.")
            );
    }

    private Equations WithDynamics(Equations equations)
    {
        switch (_top.GetValueOrDefault("rates"), _top.GetValueOrDefault("hamiltonian"))
        {
            case ({ } rates, null):
                OrderedDictionary<string, YamlNode> given = ForEachElement("rates", rates);
                return equations with { Rates = [.. _state.Select(name => Formula(given[name], _state))] };
            case (null, { } hamiltonian):
                return _state.Length % 2 == 0
                    ? equations with
                    {
                        Hamiltonian = Formula(hamiltonian, _state),
                    }
                    : throw hamiltonian.Error("a Hamiltonian needs a state of positions and then as many momenta.");
            default:
                throw _root.Error("give either rates or hamiltonian.");
        }
    }

    private StartRule[] ReadStarts()
    {
        OrderedDictionary<string, YamlNode> draws = Entries(_top.GetValueOrDefault("draw"));
        string[] names = [.. _state, .. draws.Select(draw => NewName(draw.Key, draw.Value))];
        List<StartRule> rules = [];
        foreach ((string name, YamlNode value) in draws.Concat(ForEachElement("starts", Required("starts"))))
        {
            YamlNode[] ends = value switch
            {
                YamlNode.Text => [value, value],
                YamlNode.Sequence { Items: [var low, var high] } => [low, high],
                _ => throw value.Error($"{name} needs a range, as [low, high], or one value."),
            };
            var rule = new StartRule(Array.IndexOf(names, name), Formula(ends[0], names), Formula(ends[1], names));
            int[] early = [.. (rule.Low + rule.High).Variables().Except(rules.Select(earlier => earlier.Slot))];
            rules.Add(
                early is [int slot, ..]
                    ? throw value.Error($"{name} uses {names[slot]}, which must come before it.")
                    : rule
            );
        }

        return [.. rules];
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
        : _state.Contains(name) || _parameters.ContainsKey(name)
            ? throw place.Error($"the name {name} is taken already.")
        : name;

    private Expression Formula(YamlNode node, string[] names)
    {
        string text = (node as YamlNode.Text ?? throw node.Error("expected a number or a formula here.")).Value;
        try
        {
            return FormulaParser.Parse(text, names, _parameters);
        }
        catch (InputException error)
        {
            throw node.Error(error.Message);
        }
    }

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
