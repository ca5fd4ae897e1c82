using System.Globalization;
using System.Text.RegularExpressions;
using Finde.Core.Data.Files.Arrays;
using Finde.Core.Text;

namespace Finde.Core.Data.Files.Binary;

/// <summary>The value of an attribute. At least one of the two is empty.</summary>
internal sealed record AttributeValue(double[] Numbers, string[] Words)
{
    public string Text => Words.FirstOrDefault() ?? "";
}

/// <summary>
/// What the attributes of a NetCDF or HDF5 variable say about its numbers: which are missing, how they are packed, and
/// whether they are dates. See https://cfconventions.org.
/// </summary>
internal sealed partial class CfConventions(IReadOnlyDictionary<string, AttributeValue> attributes, bool isNetCdf)
{
    /// <summary>What NetCDF writes where a floating-point variable was never set.</summary>
    private const double DefaultFloatFill = 9.969209968386869e36;

    /// <summary>The variable that holds the edges of this one's cells, and is no measurement.</summary>
    public string Bounds => Text("bounds");

    /// <summary>Dates are counted "since" one. Xarray marks durations with their type.</summary>
    private TimeUnit? Unit =>
        Text("units").ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries) switch
        {
            [var unit, "since", _, ..] => TimeUnit.Named(unit),
            [var unit] when Text("dtype").StartsWith("timedelta64", StringComparison.Ordinal) => TimeUnit.Named(unit),
            _ => null,
        };

    public Entry Declare(string name, int[] shape, string[] dimensions, ElementType type, Func<byte[]> readBytes)
    {
        Entry entry = Entry.Of(name, shape, type, () => readBytes());
        if (entry.Count > 0 && attributes.Keys.FirstOrDefault(key => IsUnknown(key, type)) is { } unknown)
        {
            string reason = $"takes its meaning from the attribute {unknown.Quoted()}";
            return Entry.Refused(name, shape, new(reason, "Save the values that it stands for."));
        }

        if (entry is not ArrayEntry { Count: > 0 } array)
        {
            return entry;
        }

        if (type is NumberType { Unit: null } number)
        {
            array = array with { Read = () => Decode(name, shape, number, readBytes()) };
        }

        return array.Select(read => read.WithDimensions(dimensions).Squeezed());
    }

    private NumericArray Decode(string name, int[] shape, NumberType stored, byte[] bytes)
    {
        bool isUnsigned = stored.Kind == 'i' && Text("_Unsigned").Equals("true", StringComparison.OrdinalIgnoreCase);
        NumberType type = isUnsigned ? stored with { Kind = 'u' } : stored;
        var elements = new Elements(bytes, bytes.Length / type.Size, type.Size);
        double[] values = type.ReadAll(elements);

        // Marks and limits are in the variable's own type, whichever type they were written in.
        double AsStored(double mark) =>
            type switch
            {
                { Kind: 'f', Size: 4 } => (float)mark,
                { Kind: 'f', Size: 2 } => (double)(Half)mark,
                _ => isUnsigned && mark < 0 ? mark + Math.Pow(2, 8 * type.Size) : mark,
            };

        double[] marks = [.. MissingMarks(stored).Select(AsStored)];
        double[] range = Numbers("valid_range");
        double min = range is [var low, _] ? low : Numbers("valid_min").FirstOrDefault(double.NaN);
        double max = range is [_, var high] ? high : Numbers("valid_max").FirstOrDefault(double.NaN);
        (min, max) = (AsStored(min), AsStored(max));
        bool IsInvalid(double value) => value < min || value > max;

        double scale = Numbers("scale_factor").FirstOrDefault(1);
        double offset = Numbers("add_offset").FirstOrDefault(0);
        bool isPacked = (scale, offset) != (1, 0);

        // Against the conventions, some writers give the range in the unpacked units. Most counts then lie outside it.
        bool isRangeUnpacked =
            isPacked && 2 * values.Count(value => IsInvalid(value) && !marks.Contains(value)) > values.Length;
        for (int i = 0; i < values.Length; i++)
        {
            double unpacked = isPacked ? values[i] * scale + offset : values[i];
            bool isMissing = IsInvalid(isRangeUnpacked ? unpacked : values[i]) || marks.Contains(values[i]);
            values[i] = isMissing ? double.NaN : unpacked;
        }

        if (Unit is not { } unit)
        {
            return NumericArray.Of(name, shape, isColumnMajor: false, values);
        }

        Int128? Ticks(double value, int i) => double.IsNaN(value) ? null : type.ReadInteger(elements[i]);
        double[] seconds =
            type.Kind == 'f' || isPacked
                ? Array.ConvertAll(values, unit.ToSeconds)
                : unit.Elapsed(values.Select(Ticks).Select(ticks => ticks == NumberType.NotATime ? null : ticks));
        return NumericArray.Of(name, shape, isColumnMajor: false, seconds) with { IsClock = true };
    }

    private IEnumerable<double> MissingMarks(NumberType type)
    {
        IEnumerable<double> stated = attributes.Keys.Where(key => MissingName().IsMatch(key)).SelectMany(Numbers);
        if (!isNetCdf || attributes.ContainsKey("_FillValue") || type.Size == 1)
        {
            return stated;
        }

        // Eight bytes are cut to a double's precision, as the values are.
        double fill = (type.Kind, type.Size) switch
        {
            ('f', _) => DefaultFloatFill,
            ('i', 8) => Math.BitIncrement(long.MinValue),
            ('u', 8) => Math.BitDecrement(ulong.MaxValue),
            ('i', _) => 1 - Math.Pow(2, 8 * type.Size - 1),
            _ => Math.Pow(2, 8 * type.Size) - 1,
        };
        return stated.Append(fill);
    }

    /// <summary>Whether an attribute changes what the numbers mean, in a way that is not applied here.</summary>
    private bool IsUnknown(string key, ElementType type) =>
        key switch
        {
            // CF's ragged and gathered arrays.
            "sample_dimension" or "instance_dimension" or "compress" => true,
            "scale_factor" or "add_offset" => type is not NumberType || Numbers(key).Length != 1,
            _ when MissingName().IsMatch(key) => type is not NumberType && Numbers(key).Any(double.IsFinite),

            // Another convention's scaling of counts.
            _ => type is NumberType { Kind: not 'f' }
                && ScalingName().Match(key) is { Success: true } match
                && Numbers(key).Any(number => number != (match.Groups["factor"].Success ? 1 : 0)),
        };

    private string Text(string key) => attributes.GetValueOrDefault(key)?.Text ?? "";

    /// <summary>Some writers give them as text, or give a word such as "none".</summary>
    private double[] Numbers(string key) =>
        attributes.GetValueOrDefault(key) switch
        {
            { Numbers: [_, ..] numbers } => numbers,
            { } words when double.TryParse(words.Text, CultureInfo.InvariantCulture, out double number) => [number],
            _ => [],
        };

    [GeneratedRegex("^_?(fill_?value|(code)?missing(_?value)?|no_?data(_?value)?)$", RegexOptions.IgnoreCase)]
    private static partial Regex MissingName();

    [GeneratedRegex(
        "^((?<factor>scal(e|ing)([ _]?factor)?|slope|gain|conversion)|(add[ _]?)?offset|intercept)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex ScalingName();
}
