namespace Finde.Core.Models.Forms;

/// <summary>The network is the field. In a second-order model it gives dv/dt alone.</summary>
internal sealed class Node : BaseForm
{
    public override string Title => "NODE";

    public override bool IsPaired => false;

    public override int TrainingProducts => 3;

    public override int PredictionProducts => 1;

    public override (int, int, int) Network(ModelShape shape) =>
        shape.Periodic ? (shape.Dimension, 1, 1)
        : shape.SecondOrder ? (1, shape.Dimension, shape.Space.Half)
        : (1, shape.Dimension, shape.Dimension);
}
