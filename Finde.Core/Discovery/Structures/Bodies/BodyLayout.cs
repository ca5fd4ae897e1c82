namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>A particle or a marker.</summary>
/// <param name="Position">Its column for each axis.</param>
/// <param name="Rate">Those of its velocity or momentum. Empty where there are positions alone.</param>
internal sealed record Body(string Name, int[] Position, int[] Rate)
{
    /// <summary>Its name without its number, such as the element of the atom Na12.</summary>
    public string Kind => Name.TrimEnd("0123456789".ToCharArray()).TrimEnd('_');
}

/// <summary>How the columns make up bodies.</summary>
/// <param name="Axes">A letter for each, such as "xy".</param>
/// <param name="HasMomenta">Whether the rates are momenta rather than velocities.</param>
internal sealed record BodyLayout(Body[] Bodies, string Axes, bool HasMomenta)
{
    public int Dimension => Axes.Length;

    public bool HasRates => Bodies[0].Rate.Length > 0;

    /// <summary>Whether it is one of several tries at columns that have no names.</summary>
    public bool IsGuess { get; init; }

    public IEnumerable<int> Columns => Bodies.SelectMany(body => body.Position.Concat(body.Rate));

    public int PairCount => Bodies.Length * (Bodies.Length - 1) / 2;

    public IEnumerable<(int First, int Second)> Pairs => PairsOf(Bodies.Length);

    /// <summary>The planes of rotation, as pairs of axes.</summary>
    public IEnumerable<(int First, int Second)> Planes => PairsOf(Dimension);

    /// <summary>Without the axes along which nothing moves, such as the z of a motion in a plane.</summary>
    public BodyLayout Along(Func<int, bool> columnMoves)
    {
        int[] kept =
        [
            .. Enumerable.Range(0, Dimension).Where(axis => Bodies.Any(body => columnMoves(body.Position[axis]))),
        ];
        int[] Keep(int[] columns) => columns.Length == 0 ? [] : Array.ConvertAll(kept, axis => columns[axis]);

        return kept.Length == 0
            ? this
            : this with
            {
                Bodies = [.. Bodies.Select(body => new Body(body.Name, Keep(body.Position), Keep(body.Rate)))],
                Axes = string.Concat(kept.Select(axis => Axes[axis])),
            };
    }

    private static IEnumerable<(int, int)> PairsOf(int count) =>
        from first in Enumerable.Range(0, count)
        from second in Enumerable.Range(first + 1, count - first - 1)
        select (first, second);
}
