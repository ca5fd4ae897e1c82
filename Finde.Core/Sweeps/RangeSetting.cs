using System.Globalization;
using Finde.Core.Text;
using Finde.Core.Tuning;
using static System.FormattableString;

namespace Finde.Core.Sweeps;

/// <summary>Reads a range such as <c>{ min: 1e-4, max: 1e-2, log: true, count: 5 }</c>.</summary>
internal static class RangeSetting
{
    /// <summary>As many as a search may try.</summary>
    public const int MaxValues = 1000;

    /// <summary>The last of a stepped range may pass its end by this share of a step, which is rounding.</summary>
    private const double StepTolerance = 1e-9;

    /// <summary>Rounding to this many digits makes 0.1 + 0.2 the 0.3 that was meant.</summary>
    private const string Decimal = "G12";

    private static readonly string[] Keys = ["min", "max", "log", "step", "count"];

    /// <summary>With a step or a count, the range is a list of its values.</summary>
    public static Dimension Read(Setting setting, YamlNode.Mapping node)
    {
        if (setting.Kind is not (ValueKind.Integer or ValueKind.Real))
        {
            throw node.Error(
                $"{setting.Name} is not a number, so it takes a value or a list in brackets, and no range."
            );
        }

        Dictionary<string, YamlNode> entries = SweepKeys.Read(node, Keys);

        double? Number(string key, ValueKind kind) =>
            entries.TryGetValue(key, out YamlNode? value)
                ? Convert.ToDouble(kind.ReadSingle($"the {key} of {setting.Name}", value), CultureInfo.InvariantCulture)
                : null;

        double End(string key) =>
            Number(key, setting.Kind) ?? throw node.Error($"the range of {setting.Name} needs both min and max.");

        var range = new Dimension(setting.Name, Values: null)
        {
            Min = End("min"),
            Max = End("max"),
            IsInteger = setting.Kind is ValueKind.Integer,
            IsLogarithmic =
                entries.TryGetValue("log", out YamlNode? log) && new ValueKind.Flag().ReadSingle("log", log) is true,
        };
        if (range.Min >= range.Max)
        {
            throw entries["max"]
                .Error($"the max of {setting.Name} must be above its min. For one value, write no range.");
        }

        if (range is { IsLogarithmic: true, Min: 0 })
        {
            throw entries["min"].Error($"a logarithmic range of {setting.Name} needs a min above 0.");
        }

        double? step = Number("step", new ValueKind.Real(1e-30, 1e15));
        double? count = Number("count", new ValueKind.Integer(2, MaxValues));
        IEnumerable<double>? values = (step, count) switch
        {
            (not null, not null) => throw node.Error($"the range of {setting.Name} takes a step or a count, not both."),
            ({ } size, _) => Stepped(range, size, entries["step"]),
            (_, { } number) => Spaced(range, (int)number),
            _ => null,
        };
        return values is null ? range : new Dimension(setting.Name, [.. values.Select(Humanize.Exact).Distinct()]);
    }

    /// <summary>As the axis of a grid, which must have a definite list of values.</summary>
    public static IEnumerable<YamlNode.Text> Expand(Setting setting, YamlNode.Mapping node)
    {
        Dimension range = Read(setting, node);
        string[] values = range switch
        {
            { Values: { } listed } => listed,
            { IsInteger: true, IsLogarithmic: false } => [Invariant($"{range.Min}..{range.Max}")],
            _ => throw node.Error(
                $"in a grid, the range of {setting.Name} needs a count of values or a step, such as 'count: 5'. "
                    + "To have its values chosen, put it under search, in space."
            ),
        };
        return values.Select(value => new YamlNode.Text(node.Place, value));
    }

    /// <summary>In a logarithmic range, the step is a factor.</summary>
    private static IEnumerable<double> Stepped(Dimension range, double step, YamlNode place)
    {
        if (range.IsLogarithmic && step <= 1)
        {
            throw place.Error("the step of a logarithmic range is a factor, and must be above 1.");
        }

        if (range is { IsInteger: true, IsLogarithmic: false } && !double.IsInteger(step))
        {
            throw place.Error($"{range.Name} is a whole number, so its step must be one.");
        }

        double steps = range.IsLogarithmic ? Math.Log(range.Max / range.Min, step) : (range.Max - range.Min) / step;
        double count = Math.Floor(steps + StepTolerance) + 1;
        if (count is < 2 or > MaxValues)
        {
            throw place.Error(
                Invariant($"this step must give {range.Name} from 2 to {MaxValues:N0} values, not {count:N0}.")
            );
        }

        double Value(int i)
        {
            double value = range.IsLogarithmic ? range.Min * Math.Pow(step, i) : range.Min + i * step;
            double rounded = double.Parse(
                value.ToString(Decimal, CultureInfo.InvariantCulture),
                CultureInfo.InvariantCulture
            );
            return Math.Min(range.IsInteger ? Math.Round(value) : rounded, range.Max);
        }

        return Enumerable.Range(0, (int)count).Select(Value);
    }

    /// <summary>Evenly spaced, with both ends.</summary>
    private static IEnumerable<double> Spaced(Dimension range, int count)
    {
        double Value(int i)
        {
            double share = i / (count - 1.0);
            double value = range.IsLogarithmic
                ? range.Min * Math.Pow(range.Max / range.Min, share)
                : double.Lerp(range.Min, range.Max, share);
            return Math.Clamp(range.Round(value), range.Min, range.Max);
        }

        return [range.Min, .. Enumerable.Range(1, count - 2).Select(Value), range.Max];
    }
}
