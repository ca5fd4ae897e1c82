namespace Finde.Core.Models.Forms;

/// <summary>
/// Finzi et al., 2020: H = ½ m v² + U(q), where the network is U, held to known constraints by
/// <see cref="ConstraintForces"/>.
/// </summary>
internal sealed class Chnn : BaseForm
{
    public override string Title => "CHNN";

    public override bool TakesVelocitiesAsRates => true;

    public override bool IsHamiltonian => true;

    public override bool IsConstrained => true;

    /// <summary>Its field has too little freedom to take up any of the error, and its constraints drift with it.</summary>
    public override double SolverStrictness => 50;

    public override int TrainingProducts => 6;

    public override (int, int, int) Network(ModelShape shape) => (1, shape.Space.Configuration.Length, 1);
}
