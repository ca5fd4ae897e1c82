using Finde.Core.Conservation;
using Finde.Core.Data;
using Finde.Core.Formulas;
using Finde.Core.Models;
using Finde.Core.Numerics;
using Finde.Core.Sources;

namespace Finde.Core.Trials;

/// <summary>
/// Completes a model's shape with what is not learned: the known invariants, a CHNN's constraints, and the data's
/// linear invariants.
/// </summary>
internal static class FixedInvariants
{
    public static ModelShape Shape(TrialSettings settings, Dataset data, Scaling scaling)
    {
        var reader = new KnownInvariants(settings.Data.Source, data.Columns);
        Expression[] given = [.. reader.Resolve(settings.Known).Select(one => one.Formula)];
        Expression[] preserved = settings.KnownCount > 0 ? given : [];
        ModelShape shape = settings.Shape with { Known = preserved };
        if (settings.LinearInvariants)
        {
            double[] found = LinearInvariants.Find(data.Train, scaling, settings.K, preserved, data.Conditions);
            double[] linear = LinearInvariants.Join(
                [.. preserved.Where(formula => formula.IsLinear)],
                found,
                scaling,
                data.Conditions
            );
            shape = shape with
            {
                LinearInvariants = linear,
                Known = [.. preserved.Where(formula => !formula.IsLinear)],
            };
        }

        if (settings.Variant == Variant.Npm)
        {
            shape = shape with { Known = [.. shape.Known.Select(formula => WithUnitSlope(formula, data, scaling))] };
        }

        if (settings.Form.IsConstrained)
        {
            shape = shape with { Constraints = [.. given.Where(formula => shape.IsConstraint(formula))] };
        }

        return shape;
    }

    /// <summary>NPM's softening is an absolute number, and would swamp a formula in small units.</summary>
    private static Expression WithUnitSlope(Expression formula, Dataset data, Scaling scaling)
    {
        var sample = StateSample.Small(data.Train, scaling.Spread);
        return new Expression.Constant(
                Math.Sqrt(sample.GradientRows.Length) / Spans.Norm(TabulatedFunctions.Of(sample, [formula]).Gradients)
            ) * formula;
    }
}
