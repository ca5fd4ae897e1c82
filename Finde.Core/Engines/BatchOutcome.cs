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
        (outOfBudget, metSingular) switch
        {
            _ when double.IsFinite(loss) => new(loss, null),
            (true, _) => new(loss, Engines.Breakdown.StepUnderflow),
            (_, true) => new(loss, Engines.Breakdown.SingularProjection),
            _ => new(loss, Engines.Breakdown.NonFiniteLoss),
        };
}
