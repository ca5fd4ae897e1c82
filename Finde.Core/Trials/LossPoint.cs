namespace Finde.Core.Trials;

/// <param name="Iteration">The last of a stretch of training.</param>
/// <param name="Loss">The mean over that stretch.</param>
internal sealed record LossPoint(int Iteration, double Loss)
{
    /// <summary>Empty for a model that is damaged. A stretch whose sum overflowed is left out.</summary>
    public static LossPoint[] CurveOf(byte[] model, int iterations)
    {
        try
        {
            var points = Checkpoint.Read(model).LossCurve(iterations).Where(point => double.IsFinite(point.Loss));
            return [.. points.Select(point => new LossPoint((int)point.Iteration, point.Loss))];
        }
        catch (InvalidDataException)
        {
            return [];
        }
    }
}
