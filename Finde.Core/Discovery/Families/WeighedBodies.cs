using System.Text.RegularExpressions;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Discovery.Structures.Bodies;
using Finde.Core.Formulas;
using static Finde.Core.Formulas.ElementaryFunction;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Families;

/// <summary>The momenta and energies of bodies whose masses are parameters, such as m1 and m2 beside x1, vx1 and so on.</summary>
internal sealed partial class WeighedBodies : ITermFamily
{
    /// <summary>For each body, the place of its mass among the parameters. Null unless every body has one.</summary>
    public static int[]? Masses(BodyLayout layout, IReadOnlyList<string> parameters)
    {
        string?[] owners =
        [
            .. parameters.Select(name =>
                Mass().Match(name) is { Success: true } mass ? mass.Groups["body"].Value : null
            ),
        ];
        int[] masses = [.. layout.Bodies.Select(body => Array.IndexOf(owners, body.Name))];
        return layout.HasRates && !masses.Contains(-1) ? masses : null;
    }

    public IEnumerable<IEnumerable<Expression>> Libraries(TermBuilder terms)
    {
        Observations data = terms.Data;
        string[] names = [.. data.Order.Select(column => data.Symbols[column])];

        // The bodies are recognised in the file's order, so that each vector is met at its first axis.
        int[] state = [.. Enumerable.Range(0, data.Dimension).OrderBy(column => data.Order[column])];
        BodyLayout? layout =
            data.Parameters.Length > 0 ? BodyNames.Recognise([.. state.Select(column => names[column])]) : null;
        if (layout is null || Masses(layout, [.. data.Parameters.Select(column => names[column])]) is not { } masses)
        {
            yield break;
        }

        Expression Here(Expression formula) => formula.Substitute(column => new Variable(state[column]));
        Expression MassOf(int body) => new Variable(data.Parameters[masses[body]]);
        Expression[] Weighted(Func<Body, Expression> term, int exponent) =>
            [
                .. layout.Bodies.Select(
                    (body, index) =>
                        exponent switch
                        {
                            0 => Here(term(body)),
                            1 => MassOf(index) * Here(term(body)),
                            _ => new Power(MassOf(index), exponent) * Here(term(body)),
                        }
                ),
            ];

        int inMomentum = layout.HasMomenta ? 0 : 1;
        IEnumerable<int> axes = Enumerable.Range(0, layout.Dimension);
        yield return axes.SelectMany(axis => Weighted(body => BodyTerms.Rate(body, axis), inMomentum));
        foreach ((int, int) plane in layout.Planes)
        {
            yield return Weighted(body => BodyTerms.Moment(body, plane), inMomentum);
        }

        Expression[] kinetic = Weighted(body => BodyTerms.Square(body.Rate), layout.HasMomenta ? -1 : 1);
        Expression[] heights = [.. axes.SelectMany(axis => Weighted(body => BodyTerms.Position(body, axis), 1))];
        Expression SquaredDistance((int First, int Second) pair) =>
            Here(BodyTerms.Square(BodyTerms.Separation(layout.Bodies[pair.First], layout.Bodies[pair.Second])));

        Expression[] squares = [.. layout.Pairs.Select(SquaredDistance)];
        Expression[] distances = [.. squares.Select(Sqrt.Of)];
        Expression[] inverses = [.. TermBuilder.Powers(distances, -1)];
        yield return
        [
            .. kinetic,
            .. layout.Pairs.Zip(inverses, (pair, inverse) => MassOf(pair.First) * MassOf(pair.Second) * inverse),
        ];
        yield return [.. kinetic, .. heights, .. inverses];
        yield return [.. kinetic, .. heights, .. squares, .. distances];
        yield return [.. kinetic, .. TermBuilder.Powers(squares, -3, -6)];
    }

    [GeneratedRegex("^((mass|m)_?(?<body>.+)|(?<body>.+)_(m|mass))$", RegexOptions.IgnoreCase)]
    private static partial Regex Mass();
}
