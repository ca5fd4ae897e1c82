using System.Text.Json.Serialization;
using Finde.Core.Data;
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

    /// <summary>The names of the columns that are parameters. Null if there are none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string[]? Parameters => Names(Shape.Conditions?.Parameters);

    /// <summary>The names of the columns that are inputs. Null if there are none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string[]? Inputs => Names(Shape.Conditions?.Inputs);

    /// <summary>
    /// The first version of model.json that holds it. Version 2 brought the mechanical model and <see cref="ModelShape.Order"/>,
    /// and version 3 parameters, inputs, and networks other than two tanh layers.
    /// </summary>
    [JsonIgnore]
    public int FormatVersion =>
        Shape is not { Conditions: null, Depth: NetworkShape.DefaultDepth, Activation: Activation.Tanh } ? 3
        : Shape.Form.IsQuadraticInVelocities || Shape.Order is not null ? 2
        : 1;

    public Solver ToSolver() => new(Tableau.Named(Solver), Substeps, Rtol, Atol, MaxSteps);

    /// <summary>
    /// Whether a training could have produced it. One that was read from a file must be, before its sizes reach the
    /// kernels.
    /// </summary>
    public bool IsSound() => Enum.IsDefined(Shape.Base) && HasSoundSizes() && HasSoundInvariants() && HasSoundSolver();

    private string[]? Names(int[]? columns) =>
        columns is [_, ..] ? [.. columns.Select(column => Columns[column])] : null;

    private bool HasSoundSizes()
    {
        int n = Shape.Dimension;
        double[][] perElement = [Scaling.Centre, Scaling.Spread, Scaling.RateScale, Scaling.RateOffset];
        bool inRange = n is > 0 and <= MaxSize && Shape.Width is > 0 and <= MaxSize;
        bool agree = Columns.Count == n && perElement.All(values => values.Length == n);
        bool isKnownNetwork = Shape.Depth is > 0 and <= NetworkShape.MaxDepth && Enum.IsDefined(Shape.Activation);
        return inRange && agree && isKnownNetwork && HasSoundRoles() && !(Shape.Periodic && Shape.SecondOrder);
    }

    /// <summary>Each column is a position, a velocity, a parameter or an input, and only one of them.</summary>
    private bool HasSoundRoles()
    {
        PhaseSpace space = Shape.Space;
        int[] columns = [.. space.Configuration, .. space.Velocities];
        int whitening = space.Configuration.Length * space.Configuration.Length + space.Half * space.Half;
        bool formFits =
            !Shape.Form.IsQuadraticInVelocities
            || (
                Shape.StateSize <= MechanicalForm.MaxDimension && (Scaling.Whitening?.Length ?? whitening) == whitening
            );
        return columns.Order().SequenceEqual(Enumerable.Range(0, Shape.Dimension))
            && formFits
            && (!Shape.IsPaired || Shape.StateSize % 2 == 0)
            && (Shape.Conditions is null || !Shape.Periodic);
    }

    private bool HasSoundInvariants()
    {
        int n = Shape.Dimension;
        bool countsAgree = Shape.K < Shape.StateSize && Shape.LinearInvariants.Length % n == 0 && Shape.Learned >= 0;
        bool suitsVariant = (Shape.K == 0) == (Shape.Variant == Variant.Base);
        bool suitsBase = (Shape.Constraints.Length > 0) == Shape.Form.IsConstrained;
        bool knownFit = Shape.Known.All(formula => formula.RequiredDimension <= n);
        bool constraintsFit =
            Shape.Constraints.Length <= Shape.StateSize / 2
            && Shape.Constraints.All(formula => Shape.IsConstraint(formula));
        return countsAgree && suitsVariant && suitsBase && knownFit && constraintsFit;
    }

    private bool HasSoundSolver()
    {
        Tableau? tableau = Tableau.All.FirstOrDefault(known => known.Name == Solver);
        bool suitsState = tableau is not null && (!tableau.IsPartitioned || Shape.Dimension % 2 == 0);
        return suitsState && Dt > 0 && Substeps is > 0 and <= MaxSubsteps && MaxSteps is >= 0 and <= MaxSize;
    }
}
