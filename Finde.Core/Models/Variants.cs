namespace Finde.Core.Models;

/// <summary>
/// What each variant adds to the base model. Prediction and the engines supply the arithmetic, and only this chooses
/// among it.
/// </summary>
internal static class Variants
{
    /// <summary>Whether the field is projected before it is integrated.</summary>
    public static bool ProjectsField(this Variant variant) => variant == Variant.CFinde;

    /// <summary>What corrects the step after it has been integrated, or null if nothing does.</summary>
    public static T? StepCorrection<T>(this Variant variant, Func<T> discreteProjection, Func<T> neuralProjection)
        where T : class =>
        variant switch
        {
            Variant.DFinde => discreteProjection(),
            Variant.Npm => neuralProjection(),
            _ => null,
        };
}

/// <summary>A variant's correction of the base model's steps, in prediction.</summary>
internal interface IStepCorrection
{
    /// <summary>
    /// Both spans are [rows, N]. The increments are corrected in place, or become NaN where that fails.
    /// </summary>
    void Correct(ReadOnlySpan<double> states, Span<double> increments);
}
