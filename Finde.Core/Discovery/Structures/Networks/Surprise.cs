using MathNet.Numerics.LinearAlgebra;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>
/// How many bits of the data a relation explains. Each independent shape in time that cancels in it explains
/// log₂(size / error).
/// </summary>
internal sealed class Surprise
{
    /// <summary>As a share of each species' motion. Smaller shapes are the rounding of doubles.</summary>
    private const double Floor = 1e-14;

    private readonly Concentrations _data;

    /// <summary>[shape][species]: each species' part in the principal shapes of the whole network.</summary>
    private readonly double[][] _parts;

    public Surprise(Concentrations data)
    {
        _data = data;
        double[] Standardised(Species species, double motion) =>
            Array.ConvertAll(species.Changes, change => motion > 0 ? change / motion : 0);

        Matrix<double> modes = Matrix<double>.Build.DenseOfRowArrays(
            Modes.Of(data.Species.Zip(data.Motions, Standardised), Floor).Rows
        );
        Matrix<double> square = modes.Transpose().QR().R.Transpose();
        _parts = square.Svd().U.TransposeThisAndMultiply(modes).ToRowArrays();
    }

    /// <summary>Against species of the same sizes, drawn from anywhere in the network.</summary>
    public double AmongAll(Relation relation)
    {
        double Size(double[] shape) =>
            Math.Sqrt(relation.Members.Sum(i => Math.Pow(relation.Weights[i] * _data.Motions[i] * shape[i], 2)));

        return Bits(_parts.Select(Size), relation);
    }

    /// <summary>Against other weights on the same members, which may move together for other reasons.</summary>
    public double AmongMembers(Relation relation)
    {
        Modes modes = Modes.Of(relation.Members.Select(i => _data.Species[i].Changes), relation.Error);
        return Bits(modes.Sizes.Take(relation.Members.Length - 1), relation);
    }

    private static double Bits(IEnumerable<double> sizes, Relation relation) =>
        sizes.Sum(size => Math.Max(0, Math.Log2(size / relation.Error)));
}
