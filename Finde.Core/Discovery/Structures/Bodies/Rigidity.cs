using Finde.Core.Numerics;
using MathNet.Numerics.Distributions;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>What fixed distances say together: which of them are independent, and which bodies move as one.</summary>
internal static class Rigidity
{
    /// <summary>What is left of a dependent gradient is rounding, and far below this share.</summary>
    private const double Dependent = 1e-7;

    /// <summary>
    /// The distances that are no functions of those before them, as 3n − 6 are among n markers on one bone. That is the
    /// rank of their gradients, with the bodies at random places.
    /// </summary>
    public static IEnumerable<BodyCase> Independent(
        BodyCase[] distances,
        BodyLayout layout,
        CancellationToken cancellation
    )
    {
        var normal = new Normal(new Random(0));
        double[] state = [.. normal.Samples().Take(layout.Columns.Max() + 1)];
        int d = layout.Dimension;
        int mostAmongBodies = layout.Bodies.Length > d ? d * layout.Bodies.Length - d * (d + 1) / 2 : layout.PairCount;
        List<double[]> basis = [];
        foreach (BodyCase distance in distances)
        {
            cancellation.ThrowIfCancellationRequested();
            if (basis.Count >= mostAmongBodies && distance.Link!.Second is not null)
            {
                continue;
            }

            var gradient = new double[state.Length];
            distance.Formula.AddGradient(state, 1, gradient);
            basis.ForEach(known => Spans.AddScaled(known, -Spans.Dot(known, gradient), gradient));
            double left = Spans.Norm(gradient);
            if (left > Dependent)
            {
                basis.Add(Array.ConvertAll(gradient, part => part / left));
                yield return distance;
            }
        }
    }

    /// <summary>Sets of bodies in which every distance is fixed. A body at a joint belongs to several.</summary>
    public static List<int[]> Groups(IEnumerable<Link> links)
    {
        (int First, int Second)[] pairs =
        [
            .. links.Where(l => l.Second is not null).Select(l => (l.First, l.Second!.Value)),
        ];
        HashSet<(int, int)> isFixed = [.. pairs, .. pairs.Select(pair => (pair.Second, pair.First))];
        ILookup<int, int> neighbours = isFixed.Order().ToLookup(pair => pair.Item1, pair => pair.Item2);
        HashSet<(int, int)> covered = [];
        List<int[]> groups = [];
        foreach ((int first, int second) in pairs.Where(pair => !covered.Contains(pair)))
        {
            List<int> group = [first, second];
            foreach (
                int other in neighbours[first].Where(other => group.All(member => isFixed.Contains((member, other))))
            )
            {
                group.Add(other);
            }

            covered.UnionWith(group.SelectMany(one => group.Select(other => (one, other))));
            groups.Add([.. group.Order()]);
        }

        return [.. groups.OrderBy(group => group[0])];
    }
}
