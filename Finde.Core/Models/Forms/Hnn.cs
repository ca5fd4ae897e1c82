namespace Finde.Core.Models.Forms;

/// <summary>The network is H(q, v), and the field is (∂H/∂v, −∂H/∂q).</summary>
internal sealed class Hnn : BaseForm
{
    public override string Title => "HNN";

    public override bool IsHamiltonian => true;

    public override int TrainingProducts => 6;

    public override (int, int, int) Network(ModelShape shape) => (1, shape.Dimension, 1);
}
