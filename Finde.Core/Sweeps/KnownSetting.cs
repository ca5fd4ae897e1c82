using System.Text.RegularExpressions;
using Finde.Core.Conservation;
using Finde.Core.Data;
using Finde.Core.Models;
using Finde.Core.Numerics;
using Finde.Core.Sources;
using Finde.Core.Text;
using Finde.Core.Trials;

namespace Finde.Core.Sweeps;

/// <summary>
/// Reads the values of <c>known</c> in one sweep, and tries each on its dataset, so that a mistake shows before
/// anything trains.
/// </summary>
internal sealed partial class KnownSetting(DataCatalog files)
{
    /// <summary>
    /// A gradient with less than this share outside the span of those before it adds nothing to them.
    /// </summary>
    private const double MinSine = 1e-6;

    /// <summary>As a share of how far the state travels.</summary>
    private const double SuspiciousDrift = 0.1;

    private readonly Dictionary<
        (string Dataset, DataSettings? Searched, YamlNode.Text[]? Items),
        KnownInvariant[]
    > _read = [];

    /// <summary>Whether the value is <c>found</c> alone, which a table then says in place of the formulas.</summary>
    public static bool IsFound(YamlNode.Text[]? items) => items is [var only] && IsFound(only);

    /// <summary>The names and formulas in some text, which commas, semicolons or line breaks divide.</summary>
    public static IEnumerable<YamlNode.Text> Items(YamlNode.Text text) =>
        Divider()
            .Split(text.Value)
            .Where(item => !string.IsNullOrWhiteSpace(item))
            .Select(item => text with { Value = item.Trim() });

    /// <summary>Why a CHNN or a mechanical model cannot apply, or null if it can or the model is another.</summary>
    public static string? WhyNotApplicable(TrialSettings settings, DataCatalog files)
    {
        if (settings is { Form.IsQuadraticInVelocities: true, From: null } && files.KinematicsOf(settings.Data) is null)
        {
            return "a mechanical model needs positions and their velocities, but half of the state is not the rate of the other half.";
        }
        if (!settings.Form.IsConstrained)
        {
            return null;
        }

        DataSource source = settings.Data.Source;
        if (source.IsPeriodicField || source.State.Length % 2 == 1)
        {
            return "a CHNN needs a state of positions and their velocities.";
        }

        const string NoConstraints =
            "a CHNN needs known constraints on the positions alone. Other invariants, such as momenta, "
            + "make its projection singular.";
        return settings.Known is null ? NoConstraints : null;
    }

    /// <summary>
    /// A CHNN that is given nothing takes its system's own constraints, and one that is given no constraint is left
    /// with nothing.
    /// </summary>
    public TrialSettings Apply(TrialSettings settings, YamlNode.Text[]? items)
    {
        if (items is null && !settings.Form.IsConstrained)
        {
            return settings;
        }

        var key = (settings.Dataset, items?.Any(IsFound) == true ? settings.Data : null, items);
        if (!_read.TryGetValue(key, out KnownInvariant[]? known))
        {
            known = _read[key] = Read(settings, items);
        }

        if (settings.Form.IsConstrained)
        {
            KnownInvariant[] constraints = [.. known.Where(one => settings.Shape.IsConstraint(one.Formula))];
            known = items is null || settings.Variant == Variant.Base || constraints.Length == 0 ? constraints : known;
        }
        else if (known.Length + settings.K == 0)
        {
            // With nothing to preserve, as at one corner of two axes, any variant is the base model.
            return settings with { Variant = Variant.Base };
        }

        return settings with
        {
            Known = known.Length == 0 ? null : string.Join(KnownInvariants.Separator, known.Select(one => one.Text)),
        };
    }

    /// <summary>
    /// YAML joins pasted lines, which their drifts still divide. A comma between digits is left to the parser, which
    /// says what is wrong with it, and so is one that a closing bracket follows, as in atan2.
    /// </summary>
    [GeneratedRegex(
        @"[;\n]|(?<=\(drift [^()]{1,20}\))|(?:(?<![0-9]),|,(?![0-9]))(?!(?>[^(),;]+|(?<open>\()|(?<-open>\)))*(?(open)(?!))\))"
    )]
    private static partial Regex Divider();

    private static bool IsFound(YamlNode.Text item) =>
        item.Value.Equals(KnownInvariants.Found, StringComparison.OrdinalIgnoreCase);

    /// <summary>A gradient that adds nothing would make the projection singular.</summary>
    private static bool AddsTo(GradientSpan earlier, TabulatedFunctions tabulated) =>
        Spans.Norm(earlier.Orthogonalize(tabulated)) > MinSine * Spans.Norm(tabulated.Gradients);

    private static void CheckColumns(KnownInvariant one, Measurements data)
    {
        int[] columns = [.. one.Formula.Variables()];
        if (columns.Intersect(data.Conditions?.Inputs ?? []).ToArray() is [var input, ..])
        {
            throw new InputException(
                $"{one.Text.Quoted()} has the input {data.Columns[input].Quoted()} in it. An invariant holds whatever the inputs do."
            );
        }

        if (!columns.Intersect(data.State).Any())
        {
            throw new InputException($"{one.Text.Quoted()} has parameters alone in it, and no element of the state.");
        }
    }

    private KnownInvariant[] Read(TrialSettings settings, YamlNode.Text[]? items)
    {
        Measurements data = files.Preview(settings.Data);
        var reader = new KnownInvariants(settings.Data.Source, data.Columns);
        if (items is null)
        {
            return settings.Data.Source.Invariants.Count > 0 ? reader.Read(KnownInvariants.All) : [];
        }

        var sample = StateSample.Small(data.Trajectories, Trajectories.Units(data.Trajectories.Moments().Deviation));
        var span = StateSpan.Begin(sample, data.Conditions);
        List<KnownInvariant> known = [];
        foreach (YamlNode.Text item in items)
        {
            try
            {
                // Those that were found may repeat what is given beside them, which is no mistake of the user's.
                IEnumerable<KnownInvariant> named = IsFound(item)
                    ? files
                        .Found(settings.Data, settings.Dataset)
                        .SelectMany(reader.Read)
                        .Where(one => AddsTo(span, TabulatedFunctions.Of(sample, [one.Formula])))
                    : reader.Read(item.Value);
                foreach (
                    KnownInvariant one in named.Where(one => known.TrueForAll(earlier => earlier.Text != one.Text))
                )
                {
                    CheckColumns(one, data);
                    span.Add(Try(one, TabulatedFunctions.Of(sample, [one.Formula]), span, settings.Dataset));
                    known.Add(one);
                }
            }
            catch (InputException error)
            {
                throw item.Error($"known, for {settings.Dataset}: {error.Message}");
            }
        }

        // The same names are the same trial in any order.
        List<string> names = [.. settings.Data.Source.Invariants.Select(invariant => invariant.Name)];
        return [.. known.OrderBy(one => names.IndexOf(one.Text) is >= 0 and var place ? place : names.Count)];
    }

    private TabulatedFunctions Try(
        KnownInvariant one,
        TabulatedFunctions tabulated,
        GradientSpan earlier,
        string dataset
    )
    {
        double slope = Spans.Norm(tabulated.Gradients);
        double change = Spans.Norm(tabulated.Residuals);
        if (!double.IsFinite(slope + change))
        {
            throw new InputException($"{one.Text.Quoted()} is undefined at some of the data's states.");
        }

        if (!AddsTo(earlier, tabulated))
        {
            throw new InputException(
                $"{one.Text.Quoted()} is {(slope == 0 ? "constant" : "a function of those before it")}, "
                    + "so it would make the projection singular."
            );
        }

        if (change / slope > SuspiciousDrift * tabulated.Sample.WithinSeriesSpread)
        {
            files.Warnings.Add(
                $"{dataset}: the data does not conserve {one.Text.Quoted()}, "
                    + "so a model that preserves it cannot follow the data."
            );
        }

        return tabulated;
    }
}
