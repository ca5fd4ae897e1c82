namespace Finde.Core.Models.Forms;

/// <summary>All that planning and training know of a base model. Its arithmetic is one class in each engine.</summary>
internal abstract class BaseForm
{
    /// <summary>Its name in tables and figures.</summary>
    public abstract string Title { get; }

    /// <summary>Whether the state must be positions and their velocities.</summary>
    public virtual bool IsPaired => true;

    /// <summary>Whether dq/dt = v is built in, without the setting <c>second-order</c>.</summary>
    public virtual bool TakesVelocitiesAsRates => false;

    /// <summary>Whether the field is Hamilton's, and so comes from the network's gradient and not from its output.</summary>
    public virtual bool IsHamiltonian => false;

    /// <summary>Whether it has masses, and <see cref="ConstraintForces"/> hold it to known constraints.</summary>
    public virtual bool IsConstrained => false;

    /// <summary>Whether its accelerations are a <see cref="MechanicalForm"/>, which needs a whitening.</summary>
    public virtual bool IsQuadraticInVelocities => false;

    /// <summary>
    /// How many times smaller the solver's error must be than for a free field, which takes up most of a smooth error.
    /// </summary>
    public virtual double SolverStrictness => 1;

    /// <summary>The products with a hidden layer's weights in one evaluation and its adjoint.</summary>
    public abstract int TrainingProducts { get; }

    /// <summary>The same in one evaluation alone.</summary>
    public virtual int PredictionProducts => 2;

    /// <summary>Whether its field can take up the error of a draft's rough solver.</summary>
    public bool CanDraft => SolverStrictness == 1;

    /// <summary>The positions, the inputs and the outputs of its network.</summary>
    public abstract (int Positions, int Inputs, int Outputs) Network(ModelShape shape);
}
