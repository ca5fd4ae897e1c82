using System.Text.Json.Serialization;
using Finde.Core.Data;
using Finde.Core.Formulas;
using Finde.Core.Models.Forms;

namespace Finde.Core.Models;

/// <summary>
/// A model without its weights. The parameters are one vector: the base network's, then those of V, then a CHNN's
/// masses.
/// </summary>
/// <param name="SecondOrder">The state is (q, v) with dq/dt = v, and a NODE learns only dv/dt.</param>
/// <param name="Periodic">The state samples a ring, and the NODE and V are convolutional.</param>
internal sealed record ModelShape(
    int Dimension,
    int Width,
    BaseModel Base,
    Variant Variant,
    int K,
    bool SecondOrder = false,
    bool Periodic = false
)
{
    /// <summary>
    /// The orthonormal gradients of those of the K invariants that are linear and fixed, [count, N]. They come first,
    /// then the <see cref="Known"/>, and the network learns the rest. Prediction projects along all K. Training leaves
    /// the motion along these in the loss: an HNN that is never told to conserve momentum never learns that position
    /// does not matter, and fails once it drifts.
    /// </summary>
    public double[] LinearInvariants { get; init; } = [];

    /// <summary>The number of hidden layers, in the base network and in V.</summary>
    public int Depth { get; init; } = NetworkShape.DefaultDepth;

    public Activation Activation { get; init; }

    /// <summary>Those of the K invariants that are given as formulas, in the data's units.</summary>
    public Expression[] Known { get; init; } = [];

    /// <summary>What a CHNN holds fixed: formulas in the positions and the parameters alone.</summary>
    public Expression[] Constraints { get; init; } = [];

    /// <summary>Where the positions and velocities stand, if not as two halves. See <see cref="PhaseSpace"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Order { get; init; }

    /// <summary>
    /// The columns that the networks see, and that the model neither predicts nor projects. V does not see the inputs.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Conditions? Conditions { get; init; }

    /// <summary>The number of columns that it predicts.</summary>
    [JsonIgnore]
    public int StateSize => Dimension - (Conditions?.All.Length ?? 0);

    [JsonIgnore]
    public PhaseSpace Space => new(Dimension, Order, Conditions);

    [JsonIgnore]
    public BaseForm Form => Base.Form();

    /// <summary>Whether the state is positions and their velocities.</summary>
    [JsonIgnore]
    public bool IsPaired => SecondOrder || Form.IsPaired;

    /// <summary>Whether dq/dt = v is built in.</summary>
    [JsonIgnore]
    public bool TakesVelocitiesAsRates => SecondOrder || Form.TakesVelocitiesAsRates;

    /// <summary>Ψ: the constraints, and then their rates of change.</summary>
    [JsonIgnore]
    public Expression[] ConstraintsAndRates => [.. Constraints, .. Constraints.Select(RateOf)];

    [JsonIgnore]
    public int Linear => LinearInvariants.Length / Dimension;

    [JsonIgnore]
    public int Learned => K - Linear - Known.Length;

    [JsonIgnore]
    public NetworkShape BaseNetwork => Network(Form.Network(this));

    /// <summary>The learned part of V. A convolutional one is summed over the ring.</summary>
    [JsonIgnore]
    public NetworkShape? InvariantNetwork =>
        Learned == 0 ? null : Network(Periodic ? (Dimension, 1, Learned) : (1, Dimension, Learned));

    [JsonIgnore]
    public int Parameters => Layers.Last().End;

    /// <summary>
    /// The logarithms of a CHNN's masses, one for each position. To the optimisers they are a layer with biases alone.
    /// </summary>
    [JsonIgnore]
    public LayerShape? Masses =>
        Form.IsConstrained
            ? new(BaseNetwork.Parameters + (InvariantNetwork?.Parameters ?? 0), 1, 0, StateSize / 2)
            : null;

    /// <summary>Every layer in the order of the parameter vector.</summary>
    [JsonIgnore]
    public IEnumerable<LayerShape> Layers =>
        BaseNetwork
            .Layers(0)
            .Concat(InvariantNetwork?.Layers(BaseNetwork.Parameters) ?? [])
            .Concat(Masses is { } masses ? [masses] : []);

    public bool IsConstraint(Expression formula) =>
        formula.Variables().Except(Conditions?.Parameters ?? []).All(Space.Positions.Contains);

    private NetworkShape Network((int Positions, int Inputs, int Outputs) sizes) =>
        new(sizes.Positions, sizes.Inputs, Width, sizes.Outputs) { Depth = Depth, Activation = Activation };

    private Expression RateOf(Expression constraint)
    {
        PhaseSpace space = Space;
        Expression Element(int index) =>
            index < Dimension ? new Expression.Variable(index)
            : space.Positions.IndexOf(index - Dimension) is >= 0 and int pair
                ? new Expression.Variable(space.Velocities[pair])
            : new Expression.Constant(0);
        return constraint.DirectionalDerivative(Dimension).Substitute(Element);
    }
}
