namespace Finde.Core.Models;

internal enum BaseModel
{
    /// <summary>The network is the field.</summary>
    Node,

    /// <summary>The network is H(q, v), and the field is (∂H/∂v, −∂H/∂q).</summary>
    Hnn,

    /// <summary>
    /// Finzi et al., 2020: H = ½ m v² + U(q), where the network is U, held to known constraints by
    /// <see cref="ConstraintForces"/>.
    /// </summary>
    Chnn,

    /// <summary>dq/dt = v, and the network gives the coefficients of a <see cref="MechanicalForm"/>.</summary>
    Mechanical,
}
