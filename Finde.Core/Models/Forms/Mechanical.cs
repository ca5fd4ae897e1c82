namespace Finde.Core.Models.Forms;

/// <summary>dq/dt = v, and the network gives the coefficients of a <see cref="MechanicalForm"/>.</summary>
internal sealed class Mechanical : BaseForm
{
    public override string Title => "mechanical NODE";

    public override bool TakesVelocitiesAsRates => true;

    public override bool IsQuadraticInVelocities => true;

    /// <summary>
    /// Its field is reversible, and the solver's error is not. That error moves energy between the modes, which ends a
    /// long prediction before the field's own error does.
    /// </summary>
    public override double SolverStrictness => 256;

    public override int TrainingProducts => 5;

    public override (int, int, int) Network(ModelShape shape) =>
        (1, shape.Space.Configuration.Length, MechanicalForm.Outputs(shape.Space.Half));
}
