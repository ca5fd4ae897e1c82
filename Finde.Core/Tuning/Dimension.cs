using System.Globalization;
using System.Text.Json.Serialization;
using Finde.Core.Text;

namespace Finde.Core.Tuning;

/// <summary>
/// The values that a search may give one setting, as a sweep file writes them. Samplers see each as a position from 0
/// to 1, on which a list's values have equal shares. It is stored with its sweep.
/// </summary>
/// <param name="Values">Null for a range from <see cref="Min"/> to <see cref="Max"/>.</param>
internal sealed record Dimension(string Name, string[]? Values)
{
    /// <summary>Enough to tell values apart, and few enough to read and to paste.</summary>
    private const int SignificantDigits = 3;

    /// <summary>A narrow range gets more digits, so that it has at least this many values.</summary>
    private const int MinResolution = 300;

    private const int MaxDigits = 15;

    public double Min { get; init; }

    public double Max { get; init; }

    public bool IsLogarithmic { get; init; }

    public bool IsInteger { get; init; }

    /// <summary>Whether its values have no order, so that one says nothing about its neighbour.</summary>
    public bool IsCategorical { get; init; }

    /// <summary>Infinite for a range of real numbers.</summary>
    [JsonIgnore]
    public double Count => Values?.Length ?? (IsInteger ? Max - Min + 1 : double.PositiveInfinity);

    /// <summary>All of a list's values, or a range's two ends.</summary>
    [JsonIgnore]
    public string[] Extremes => Values ?? [Humanize.Exact(Min), Humanize.Exact(Max)];

    /// <summary>An integer owns the half unit on each side of it.</summary>
    private (double Low, double High) Ends =>
        IsInteger ? (Scale(Min - 0.5), Scale(Max + 0.5)) : (Scale(Min), Scale(Max));

    public string ValueAt(double position)
    {
        if (Values is not null)
        {
            return Values[Math.Min((int)(position * Values.Length), Values.Length - 1)];
        }

        double scaled = double.Lerp(Ends.Low, Ends.High, position);
        double value = IsLogarithmic ? Math.Exp(scaled) : scaled;
        return Humanize.Exact(Math.Clamp(Round(value), Min, Max));
    }

    /// <summary>The value as this dimension writes it, or null if it lies outside.</summary>
    public string? Find(string value)
    {
        if (IsCategorical)
        {
            return Values!.Contains(value) ? value : null;
        }

        double number = Number(value);
        if (Values is not null)
        {
            return Array.Find(Values, listed => Number(listed) == number);
        }

        return number >= Min && number <= Max ? Humanize.Exact(number) : null;
    }

    public double PositionOf(string value)
    {
        if (Values is not null)
        {
            return (Array.IndexOf(Values, value) + 0.5) / Values.Length;
        }

        double scaled = Scale(Number(value));
        return (scaled - Ends.Low) / (Ends.High - Ends.Low);
    }

    /// <summary>To a whole number, or to the few digits that the range needs.</summary>
    public double Round(double value)
    {
        if (IsInteger)
        {
            return Math.Round(value);
        }

        double needed = Math.Ceiling(Math.Log10(MinResolution * Math.Abs(value) / (Max - Min)));
        int digits = (int)Math.Clamp(needed, SignificantDigits, MaxDigits);
        string text = value.ToString($"G{digits}", CultureInfo.InvariantCulture);
        return Number(text);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private double Scale(double value) => IsLogarithmic ? Math.Log(value) : value;
}
