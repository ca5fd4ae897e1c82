using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Tests.Support;
using MathNet.Numerics.LinearAlgebra;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Finde.Tests.Core.Engines;

/// <summary>Holds each engine's SOAP to algorithm 3 of Vyas et al., written out with dense matrices.</summary>
public class SoapTests
{
    private const double Rate = 0.01;
    private const int Iterations = 45;

    [Theory]
    [InlineData("simd")]
    [InlineData("torch")]
    public void SOAP_takes_the_steps_of_its_paper_across_two_renewals_of_its_bases(string name)
    {
        // The first layer's gradient is a square matrix of full rank, so its eigenvectors are unique up to their signs.
        var shape = new ModelShape(4, 5, BaseModel.Node, Variant.Base, 0);
        EngineSetup setup = TestModels.Setup(shape, batch: 32) with { Optimizer = Optimizer.Soap };
        using IEngine engine = TestModels.Create(name, setup);
        LayerShape layer = shape.Layers.First();
        var reference = new ReferenceSoap(size: 5);

        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            engine.Differentiate(setup, iteration);
            Matrix before = Block(engine.Parameters, layer);
            Matrix expected = before + reference.Step(Block(engine.Gradient, layer), iteration);

            engine.Update(OptimizerStep.At(Optimizer.Soap, Rate, iteration, Iterations));

            Numeric.AssertClose(expected.ToRowMajorArray(), Block(engine.Parameters, layer).ToRowMajorArray(), 1e-10);
            Assert.True((expected - before).FrobeniusNorm() > 1e-7);
        }
    }

    /// <summary>A layer's part of a parameter vector, as [weights | bias].</summary>
    private static Matrix Block(double[] vector, LayerShape layer) =>
        Matrix.Build.Dense(layer.Outputs, layer.FanIn + 1, (row, column) =>
            column < layer.FanIn ? vector[layer.Offset + row * layer.FanIn + column] : vector[layer.BiasOffset + row]
        );

    /// <summary>Keeps the momentum in the original coordinates, as the paper does and the engines do not.</summary>
    private sealed class ReferenceSoap(int size)
    {
        private Matrix _momentum = Matrix.Build.Dense(size, size);
        private Matrix _variance = Matrix.Build.Dense(size, size);
        private Matrix _leftCovariance = Matrix.Build.Dense(size, size);
        private Matrix _rightCovariance = Matrix.Build.Dense(size, size);
        private Matrix _left;
        private Matrix _right;

        public Matrix Step(Matrix gradient, int iteration)
        {
            _leftCovariance = 0.99 * _leftCovariance + gradient * gradient.Transpose();
            _rightCovariance = 0.99 * _rightCovariance + gradient.Transpose() * gradient;
            if (iteration % 20 == 0)
            {
                _left = Eigenvectors(_leftCovariance, _left);
                _right = Eigenvectors(_rightCovariance, _right);
            }

            _momentum = 0.95 * _momentum + 0.05 * gradient;
            _variance = 0.99 * _variance + 0.01 * (_left.Transpose() * gradient * _right).PointwisePower(2);

            int t = iteration + 1;
            Matrix mean = _left.Transpose() * _momentum * _right / (1 - Math.Pow(0.95, t));
            Matrix deviation = (_variance / (1 - Math.Pow(0.99, t))).PointwiseSqrt();
            double rate = Rate * (1 + Math.Cos(Math.PI * iteration / Iterations)) / 2 * t / 100;
            return -rate * _left * mean.PointwiseDivide(deviation + 1e-8) * _right.Transpose();
        }

        /// <summary>
        /// As columns, the largest first: exact at the start, and afterwards by one step of power iteration.
        /// </summary>
        private Matrix Eigenvectors(Matrix covariance, Matrix earlier)
        {
            if (earlier is null)
            {
                Matrix ascending = covariance.Evd(Symmetricity.Symmetric).EigenVectors;
                return Matrix.Build.DenseOfColumnVectors(ascending.EnumerateColumns().Reverse());
            }

            Matrix shifted = covariance + 1e-6 * covariance.Trace() * Matrix.Build.DenseIdentity(size);
            return (shifted * earlier).QR().Q;
        }
    }
}
