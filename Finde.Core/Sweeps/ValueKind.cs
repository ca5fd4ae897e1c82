using System.Globalization;
using System.Text.Json;
using Finde.Core.Serialization;
using Finde.Core.Text;

namespace Finde.Core.Sweeps;

/// <summary>Reads one setting's values from text, or says what was expected.</summary>
internal abstract record ValueKind
{
    public static ValueKind Of<TEnum>()
        where TEnum : struct, Enum => new Choice([.. Enum.GetValues<TEnum>().Select(value => value.Word())]);

    /// <summary>
    /// An int, double, bool or string. A range gives several, lazily, with a count that is known at once.
    /// </summary>
    public abstract IEnumerable<object> Read(string setting, YamlNode.Text text);

    /// <summary>For a place that takes no list or range.</summary>
    public object ReadSingle(string setting, YamlNode node) =>
        node is YamlNode.Text { Value.Length: > 0 } text && Read(setting, text).Take(2).ToArray() is [var value]
            ? value
            : throw node.Error($"{setting} takes one value.");

    /// <summary>A value as it is written in a sweep file.</summary>
    public static string Format(object value) =>
        value switch
        {
            bool flag => flag ? "true" : "false",
            double number => Humanize.Exact(number),
            // A table that has crossed the network holds its settings as JSON.
            JsonElement { ValueKind: JsonValueKind.Number } number => Humanize.Exact(number.GetDouble()),
            JsonElement { ValueKind: JsonValueKind.True or JsonValueKind.False } flag => Format(flag.GetBoolean()),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        };

    private static double? ToNumber(string text) =>
        double.TryParse(
            text.Replace("_", "", StringComparison.Ordinal),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double value
        ) && double.IsFinite(value)
            ? value
            : null;

    public sealed record Integer(int Min, int Max) : ValueKind
    {
        public override IEnumerable<object> Read(string setting, YamlNode.Text text)
        {
            string[] ends = text.Value.Split("..", 2);
            int first = ReadOne(setting, text, ends[0]);
            int last = ReadOne(setting, text, ends[^1]);
            return first <= last
                ? Enumerable.Range(first, last - first + 1).Select(value => (object)value)
                : throw text.Error(
                    $"the range {text.Value.Quoted()} of {setting} is empty: the smaller number comes first."
                );
        }

        private int ReadOne(string setting, YamlNode.Text text, string part) =>
            ToNumber(part) switch
            {
                // 30.000 is thirty thousand to many people and thirty to YAML.
                { } value when double.IsInteger(value) && part is not [.., '.', '0', '0', '0'] => value >= Min
                && value <= Max
                    ? (int)value
                    : throw text.Error(
                        FormattableString.Invariant(
                            $"{setting} {part.Trim().Quoted()} is out of range: it must be from {Min:N0} to {Max:N0}."
                        )
                    ),
                _ => throw text.Error(
                    $"{setting} must be a whole number such as 3000, a range such as 1..3, "
                        + $"or a list in brackets, not {text.Value.Quoted()}."
                ),
            };
    }

    public sealed record Real(double Min, double Max) : ValueKind
    {
        public override IEnumerable<object> Read(string setting, YamlNode.Text text) =>
            ToNumber(text.Value) switch
            {
                null => throw text.Error(
                    $"{setting} must be a number such as 0.001 or 1e-3, or a list in brackets, "
                        + $"not {text.Value.Quoted()}."
                ),
                { } value when value >= Min && value <= Max => [value],
                _ => throw text.Error(
                    $"{setting} {text.Value.Quoted()} is out of range: it must be from {Format(Min)} to {Format(Max)}."
                ),
            };
    }

    public sealed record AnyText : ValueKind
    {
        public override IEnumerable<object> Read(string setting, YamlNode.Text text) => [text.Value];
    }

    public sealed record Flag : ValueKind
    {
        public override IEnumerable<object> Read(string setting, YamlNode.Text text) =>
            text.Value.ToLowerInvariant() switch
            {
                "true" or "yes" or "on" => [true],
                "false" or "no" or "off" => [false],
                _ => throw text.Error($"{setting} must be true or false, not {text.Value.Quoted()}."),
            };
    }

    public sealed record Choice(string[] Names) : ValueKind
    {
        public override IEnumerable<object> Read(string setting, YamlNode.Text text) =>
            Array.Find(Names, name => name.Equals(text.Value, StringComparison.OrdinalIgnoreCase)) is { } found
                ? [found]
                : throw text.Error($"unknown {setting} {text.Value.Quoted()}. {Suggestion.For(text.Value, Names)}");
    }
}
