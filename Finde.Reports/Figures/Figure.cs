namespace Finde.Reports.Figures;

/// <summary>Charts side by side, under one caption.</summary>
/// <param name="Name">Letters, digits and hyphens: its file's name, and its place in a page.</param>
internal sealed record Figure(string Name, string Caption, Chart[] Panels);

/// <summary>The figures of one dataset and base model.</summary>
internal sealed record FigureGroup(string Title, Figure[] Figures, string? Note = null);

/// <summary>One pair of axes. A range that is not given fits the curves.</summary>
internal sealed record Chart(string Title, string XLabel, string YLabel, Curve[] Curves)
{
    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <summary>Names for the positions 0, 1, … of the horizontal axis.</summary>
    public string[]? Categories { get; init; }

    /// <summary>The horizontal axis counts something.</summary>
    public bool IntegerX { get; init; }

    public (double Low, double High)? XRange { get; init; }

    public (double Low, double High)? YRange { get; init; }

    /// <summary>Fills both ranges.</summary>
    public HeatMap? HeatMap { get; init; }
}

internal enum Stroke
{
    Solid,
    Dashed,
    Dotted,

    /// <summary>Points that no line joins. The shapes tell variants apart without their colours.</summary>
    Circles,
    Squares,
    Triangles,
    Diamonds,
}

/// <param name="Label">Null keeps it out of the legend.</param>
internal sealed record Curve(string? Label, string Colour, (double X, double Y)[] Points, Stroke Stroke = Stroke.Solid);

/// <param name="Values">[x, y].</param>
internal sealed record HeatMap(double[,] Values, (double Low, double High) Range, string Label);
