using Finde.Core.Conservation;
using Finde.Core.Data;
using Finde.Core.Formulas;
using Finde.Core.Models;
using Finde.Core.Numerics;
using Finde.Core.Sources;

namespace Finde.Core.Trials;

/// <summary>Completes a model's shape with what is not learned: the known invariants, a CHNN's constraints, and the data's linear invariants.</summary>
internal static class FixedInvariants
{
    public static ModelShape Shape(TrialSettings settings, Dataset data, Scaling scaling)
    {
        Expression[] given =
        [
            .. new KnownInvariants(settings.Data.Source, data.Columns)
                .Resolve(settings.Known)
                .Select(one => one.Formula),
        ];
        Expression[] known = settings.KnownCount > 0 ? given : [];
        ILookup<bool, Expression> byLinearity = known.ToLookup(formula =>
            settings.LinearInvariants && formula.IsLinear
        );
        return settings.Shape with
        {
            Known =
            [
                .. byLinearity[false]
                    .Select(formula =>
                        settings.Variant == Variant.Npm ? WithUnitSlope(formula, data, scaling) : formula
                    ),
            ],
            Constraints =
                settings.Base == BaseModel.Chnn
                    ? [.. given.Where(formula => ModelShape.IsConstraint(formula, data.Train.Dimension))]
                    : [],
            LinearInvariants = settings.LinearInvariants
                ? LinearInvariants.Join(
                    [.. byLinearity[true]],
                    LinearInvariants.Find(data.Train, scaling, settings.K, known),
                    scaling
                )
                : [],
        };
    }

    /// <summary>NPM's softening is an absolute number, and would swamp a formula in small units.</summary>
    private static Expression WithUnitSlope(Expression formula, Dataset data, Scaling scaling)
    {
        var sample = new StateSample(
            data.Train.Series,
            scaling.Spread,
            new double[scaling.Spread.Length],
            maxRows: 300
        );
        return new Expression.Constant(
                Math.Sqrt(sample.GradientRows.Length) / Spans.Norm(TabulatedFunctions.Of(sample, [formula]).Gradients)
            ) * formula;
    }
}
