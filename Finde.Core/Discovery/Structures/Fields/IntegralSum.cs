using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Structures.Fields;

/// <summary>A weighted sum of some of an <see cref="IntegralTable"/>'s terms, in one of its schemes.</summary>
internal sealed record IntegralSum(int[] Terms, double[] Weights, int Scheme)
{
    public double Variance(SymmetricMatrix covariance) => Math.Max(0, covariance.Quadratic(Terms, Weights));
}
