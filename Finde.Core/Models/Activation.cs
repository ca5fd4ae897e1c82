namespace Finde.Core.Models;

/// <summary>The function of a hidden unit. Each is smooth, since a model differentiates its networks twice.</summary>
internal enum Activation
{
    Tanh,

    /// <summary>log(1 + eˣ).</summary>
    Softplus,

    /// <summary>x/(1 + e⁻ˣ).</summary>
    Silu,
    Sine,
}

internal static class Activations
{
    /// <summary>In plain arithmetic, for what is done once before training. The engines have their own.</summary>
    public static (double Value, double Slope) At(this Activation activation, double x)
    {
        double tanh = Math.Tanh(x);
        double logistic = 1 / (1 + Math.Exp(-x));
        return activation switch
        {
            Activation.Softplus => (Math.Max(x, 0) + Math.Log(1 + Math.Exp(-Math.Abs(x))), logistic),
            Activation.Silu => (x * logistic, logistic * (1 + x * (1 - logistic))),
            Activation.Sine => Math.SinCos(x),
            _ => (tanh, 1 - tanh * tanh),
        };
    }
}
