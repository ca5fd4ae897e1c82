using Finde.Core.Data;
using Finde.Core.Formulas;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Sources;

/// <summary>An integral as a formula in the state's elements, so that a model can hold it.</summary>
internal static class GridSum
{
    /// <summary>A model evaluates the whole sum and its gradient at every step, and stores it as text.</summary>
    public const int MaxElements = 4096;

    /// <summary>Central differences of sixth order, from the nearest neighbours outwards.</summary>
    private static readonly double[] Slope = [3.0 / 4, -3.0 / 20, 1.0 / 60];
    private static readonly double[] Curvature = [3.0 / 2, -3.0 / 20, 1.0 / 90];

    /// <exception cref="InputException">The density is no formula in the field, or the field is too large.</exception>
    public static Expression Of(Integral integral, FieldGrid grid)
    {
        if (grid.Components.Length * grid.Points > MaxElements)
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"a model holds integrals only of a field of at most {MaxElements:N0} values."
                )
            );
        }

        FieldVariable[] variables = FieldVariable.All(grid);
        Expression density = FormulaParser.Parse(integral.Density, FieldVariable.Names(grid));
        Expression At(int point) =>
            density.Substitute(index => Stencil(variables[index], point, grid, integral.IsDiscrete));

        return new Constant(grid.Cell) * Sum([.. Enumerable.Range(0, grid.Points).Select(At)]);
    }

    /// <summary>Halved again and again, so that the formula stays shallow.</summary>
    private static Expression Sum(Expression[] terms) =>
        terms is [var only] ? only : Sum(terms[..(terms.Length / 2)]) + Sum(terms[(terms.Length / 2)..]);

    /// <summary>Beyond the end of an open grid, the field keeps its last value.</summary>
    private static Expression Stencil(FieldVariable variable, int point, FieldGrid grid, bool isDiscrete)
    {
        GridAxis axis = grid.Axes[variable.Axis];
        int stride = grid.Stride(variable.Axis);
        int place = point / stride % axis.Points;
        Expression U(int shift)
        {
            int moved = axis.IsPeriodic
                ? (place + shift + axis.Points) % axis.Points
                : Math.Clamp(place + shift, 0, axis.Points - 1);
            return new Variable(variable.Component * grid.Points + point + (moved - place) * stride);
        }

        Expression Weighted(double[] weights, Func<int, Expression> pair) =>
            Sums.Of(weights.Select((weight, i) => (pair(i + 1), weight / Math.Pow(axis.Spacing, variable.Order))));

        return variable.Order switch
        {
            0 => U(0),
            1 => isDiscrete ? Weighted([1], shift => U(shift) - U(0)) : Weighted(Slope, shift => U(shift) - U(-shift)),
            _ => Weighted(isDiscrete ? [1] : Curvature, shift => U(shift) + U(-shift) - new Constant(2) * U(0)),
        };
    }
}
