namespace Finde.Core.Engines;

/// <summary>The ways in which the numerics break down.</summary>
internal enum Breakdown
{
    NonFiniteLoss,
    SingularProjection,
    StepUnderflow,
}

/// <summary>A batch's loss, or why it has none.</summary>
internal readonly record struct BatchOutcome(double Loss, Breakdown? Breakdown)
{
    public static BatchOutcome Of(double loss, bool metSingular, bool outOfBudget) =>
        new(
            loss,
            double.IsFinite(loss) ? null
                : outOfBudget ? Engines.Breakdown.StepUnderflow
                : metSingular ? Engines.Breakdown.SingularProjection
                : Engines.Breakdown.NonFiniteLoss
        );
}
