namespace Finde.Core.Engines;

internal enum Optimizer
{
    /// <summary>Kingma and Ba, 2015, with β = (0.9, 0.999). Its state is the two moments.</summary>
    Adam,

    /// <summary>
    /// Vyas et al., arXiv 2409.11321: Adam in the eigenbases of GGᵀ and GᵀG, where G is a layer's gradient as the
    /// matrix [weights | bias]. Its state is, layer by layer, the two moments in those bases, and each covariance with
    /// its basis.
    /// </summary>
    Soap,
}

/// <summary>What SOAP does with its bases before a step.</summary>
internal enum BasisUpdate
{
    Keep,
    Decompose,
    PowerIteration,
}

/// <summary>The step is −Rate·m/(√v + Epsilon); both already hold the moments' bias corrections.</summary>
internal readonly record struct AdamCoefficients(double Rate, double Epsilon, double Beta1, double Beta2);

/// <summary>The schedule: all that an optimiser needs to know about one iteration.</summary>
/// <param name="CovarianceDecay">
/// What SOAP's covariances keep as they take this gradient in. Null if they stay as they are.
/// </param>
internal readonly record struct OptimizerStep(AdamCoefficients Adam, BasisUpdate Bases, double? CovarianceDecay)
{
    /// <summary>The rate rises over this many iterations, while the covariances are still of low rank.</summary>
    private const int SoapWarmUp = 100;

    /// <summary>Renewing the bases costs several iterations, and they drift slowly.</summary>
    private const int SoapRefresh = 20;
    private const double Epsilon = 1e-8;

    /// <summary>
    /// Beside a <see cref="DraftLoss"/>, SOAP would take half of the time. After the warm-up, its covariances then take
    /// one gradient in so many. That costs nothing on validation, where renewing the bases less often does.
    /// </summary>
    private const int DraftStride = 4;

    /// <summary>PyTorch's defaults, which the paper uses.</summary>
    private static readonly (double, double) AdamBetas = (0.9, 0.999);

    /// <summary>Tuned with the rest of the fast recipe.</summary>
    private static readonly (double, double) SoapBetas = (0.95, 0.99);

    /// <summary>The rate decays to zero along a cosine. <paramref name="iteration"/> counts from 0.</summary>
    public static OptimizerStep At(
        Optimizer optimizer,
        double learningRate,
        int iteration,
        int iterations,
        bool isDraft = false
    )
    {
        bool soap = optimizer == Optimizer.Soap;
        (double beta1, double beta2) = soap ? SoapBetas : AdamBetas;
        double rate = learningRate * 0.5 * (1 + Math.Cos(Math.PI * iteration / iterations));
        if (soap)
        {
            rate *= Math.Min(1, (iteration + 1.0) / SoapWarmUp);
        }

        double correction1 = 1 - Math.Pow(beta1, iteration + 1);
        double correction2 = Math.Sqrt(1 - Math.Pow(beta2, iteration + 1));
        var adam = new AdamCoefficients(rate * correction2 / correction1, Epsilon * correction2, beta1, beta2);
        int stride = isDraft && iteration >= SoapWarmUp ? DraftStride : 1;
        double? decay = iteration % stride == 0 ? Math.Pow(beta2, stride) : null;
        if (!soap || iteration % SoapRefresh != 0)
        {
            return new(adam, BasisUpdate.Keep, decay);
        }

        return new(adam, iteration == 0 ? BasisUpdate.Decompose : BasisUpdate.PowerIteration, decay);
    }
}
