namespace Finde.Core.Numerics;

/// <summary>
/// SplitMix64 (Steele, Lea and Flood, 2014). A generator is a pure function of (seed, purpose, index), so a
/// checkpoint needs only the index, and stored results do not depend on the runtime's own generator.
/// </summary>
internal struct SeededRandom(long seed, SeededRandom.Purpose purpose, long index = 0)
{
    private ulong _state = Mix(Mix(Mix((ulong)seed) + (ulong)purpose) + (ulong)index);

    /// <summary>Keeps the streams of one seed apart. The values are part of the numerics version.</summary>
    public enum Purpose
    {
        TrainSeries = 1,
        TestSeries = 2,
        BaseWeights = 3,
        InvariantWeights = 4,
        Batch = 5,
        ValidationSeries = 7,
        MeasurementNoise = 8,
        HaltonScrambling = 9,
        ParzenDraws = 10,
        ConstantStarts = 11,
        FieldControls = 20,
    }

    public int Below(int count) => (int)Math.BigMul(Next(), (ulong)count, out _);

    public double Uniform(double low, double high) => low + (high - low) * ((Next() >> 11) * (1.0 / (1UL << 53)));

    public double Normal(double mean, double deviation) =>
        mean + deviation * Math.Sqrt(-2 * Math.Log(1 - Uniform(0, 1))) * Math.Cos(Uniform(0, Math.Tau));

    private ulong Next() => Mix(_state += 0x9e3779b97f4a7c15);

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
        z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
        return z ^ (z >> 31);
    }
}
