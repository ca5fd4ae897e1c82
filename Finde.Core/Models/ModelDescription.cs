using Finde.Core.Solvers;

namespace Finde.Core.Models;

/// <summary>All of a model but its weights. It is stored in checkpoints, and exported as model.json.</summary>
/// <param name="Dt">The usual time between the data's samples.</param>
internal sealed record ModelDescription(
    IReadOnlyList<string> Columns,
    double Dt,
    ModelShape Shape,
    Scaling Scaling,
    string Solver,
    int Substeps,
    double Rtol,
    double Atol,
    int MaxSteps
)
{
    public Solver ToSolver() => new(Tableau.Named(Solver), Substeps, Rtol, Atol, MaxSteps);

    /// <summary>Whether a training could have produced it. One that was read from a file must be, before its sizes reach the kernels.</summary>
    public bool IsSound()
    {
        int n = Shape.Dimension;
        bool hasPairs =
            Shape.Base != BaseModel.Node
            || Shape.SecondOrder
            || Tableau.All.Any(tableau => tableau.Name == Solver && tableau.IsPartitioned);
        return n is > 0 and <= 10_000
            && Shape.Width is > 0 and <= 10_000
            && Columns.Count == n
            && !(hasPairs && n % 2 == 1)
            && !(Shape is { Periodic: true, SecondOrder: true })
            && Shape.K < n
            && Shape.LinearInvariants.Length % n == 0
            && Shape.Learned >= 0
            && (Shape.K == 0) == (Shape.Variant == Variant.Base)
            && Shape.Known.All(formula => formula.RequiredDimension <= n)
            && Shape.Constraints.All(formula => ModelShape.IsConstraint(formula, n))
            && Shape.Constraints.Length <= n / 2
            && (Shape.Constraints.Length > 0) == (Shape.Base == BaseModel.Chnn)
            && new[] { Scaling.Centre, Scaling.Spread, Scaling.RateScale, Scaling.RateOffset }.All(values =>
                values.Length == n
            )
            && Dt > 0
            && Tableau.All.Any(tableau => tableau.Name == Solver)
            && Substeps is > 0 and <= 1000
            && MaxSteps is >= 0 and <= 10_000;
    }
}
