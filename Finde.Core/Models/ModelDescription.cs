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
    /// <summary>Far above what the settings allow, and low enough that no product of sizes overflows.</summary>
    private const int MaxSize = 10_000;

    private const int MaxSubsteps = 1000;

    public Solver ToSolver() => new(Tableau.Named(Solver), Substeps, Rtol, Atol, MaxSteps);

    /// <summary>
    /// Whether a training could have produced it. One that was read from a file must be, before its sizes reach the
    /// kernels.
    /// </summary>
    public bool IsSound() => Enum.IsDefined(Shape.Base) && HasSoundSizes() && HasSoundInvariants() && HasSoundSolver();

    private bool HasSoundSizes()
    {
        int n = Shape.Dimension;
        double[][] perElement = [Scaling.Centre, Scaling.Spread, Scaling.RateScale, Scaling.RateOffset];
        bool inRange = n is > 0 and <= MaxSize && Shape.Width is > 0 and <= MaxSize;
        bool agree = Columns.Count == n && perElement.All(values => values.Length == n);
        int[] elements = inRange ? [.. Shape.Space.Positions, .. Shape.Space.Velocities] : [];
        bool isOrdered = inRange && elements.Order().SequenceEqual(Enumerable.Range(0, n));
        bool formFits =
            !Shape.Form.IsQuadraticInVelocities
            || (n <= MechanicalForm.MaxDimension && Scaling.WhiteningOrIdentity().Length == n * n / 2);
        return isOrdered
            && formFits
            && agree
            && (!Shape.IsPaired || n % 2 == 0)
            && !(Shape.Periodic && Shape.SecondOrder);
    }

    private bool HasSoundInvariants()
    {
        int n = Shape.Dimension;
        bool countsAgree = Shape.K < n && Shape.LinearInvariants.Length % n == 0 && Shape.Learned >= 0;
        bool suitsVariant = (Shape.K == 0) == (Shape.Variant == Variant.Base);
        bool suitsBase = (Shape.Constraints.Length > 0) == Shape.Form.IsConstrained;
        bool knownFit = Shape.Known.All(formula => formula.RequiredDimension <= n);
        bool constraintsFit =
            Shape.Constraints.Length <= n / 2 && Shape.Constraints.All(formula => Shape.IsConstraint(formula));
        return countsAgree && suitsVariant && suitsBase && knownFit && constraintsFit;
    }

    private bool HasSoundSolver()
    {
        Tableau? tableau = Tableau.All.FirstOrDefault(known => known.Name == Solver);
        bool suitsState = tableau is not null && (!tableau.IsPartitioned || Shape.Dimension % 2 == 0);
        return suitsState && Dt > 0 && Substeps is > 0 and <= MaxSubsteps && MaxSteps is >= 0 and <= MaxSize;
    }
}
