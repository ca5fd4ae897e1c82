using System.Numerics;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;

namespace Finde.Core.Engines.Simd;

/// <inheritdoc cref="Optimizer.Soap"/>
internal sealed class SimdSoap<TV, T>(ModelShape shape, Arena<T> arena) : ISimdOptimizer<T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Block[] _blocks = [.. shape.Layers.Select(layer => new Block(layer, arena))];

    public IEnumerable<Matrix<T>> State => _blocks.SelectMany(block => block.State);

    public void Update(in OptimizerStep step, Matrix<T> gradient, Matrix<T> parameters)
    {
        foreach (Block block in _blocks)
        {
            block.Update(step, gradient[0]);
        }

        Elementwise<TV, T>.Add(parameters, gradient, parameters);
    }

    public void Restored() => Array.ForEach(_blocks, block => block.TransposeRightBasis());

    /// <summary>One layer, as the matrix [weights | bias].</summary>
    private sealed class Block
    {
        private readonly LayerShape _layer;
        private readonly Matrix<T> _g;
        private readonly Matrix<T> _transposed;
        private readonly Matrix<T> _half;
        private readonly Matrix<T> _first;
        private readonly Matrix<T> _second;
        private readonly Matrix<T> _rightColumns;
        private readonly Preconditioner _left;
        private readonly Preconditioner _right;

        public Block(LayerShape layer, Arena<T> arena)
        {
            int rows = layer.Outputs;
            int columns = layer.FanIn + 1;
            _layer = layer;
            _g = arena.Matrix(rows, columns);
            _half = arena.Matrix(rows, columns);
            _first = arena.Matrix(rows, columns);
            _second = arena.Matrix(rows, columns);
            _transposed = arena.Matrix(columns, rows);
            _rightColumns = arena.Matrix(columns, columns);
            _left = new Preconditioner(rows, arena);
            _right = new Preconditioner(columns, arena);
        }

        public Matrix<T>[] State => [_first, _second, _left.Covariance, _left.Basis, _right.Covariance, _right.Basis];

        public void TransposeRightBasis() => _right.Basis.TransposeTo(_rightColumns);

        /// <summary>Replaces this layer's part of the gradient with its step.</summary>
        public void Update(in OptimizerStep step, Span<T> gradient)
        {
            for (int row = 0; row < _g.Rows; row++)
            {
                gradient.Slice(_layer.Offset + row * _layer.FanIn, _layer.FanIn).CopyTo(_g[row]);
                _g[row][^1] = gradient[_layer.BiasOffset + row];
            }

            if (step.CovarianceDecay is { } decay)
            {
                _g.TransposeTo(_transposed);
                _left.Accumulate(_transposed, decay);
                _right.Accumulate(_g, decay);
            }
            if (step.Bases != BasisUpdate.Keep)
            {
                FromBases(_first);
                _left.UpdateBasis(step.Bases);
                _right.UpdateBasis(step.Bases);
                TransposeRightBasis();
                ToBases(_first);
            }

            ToBases(_g);
            Elementwise<TV, T>.AdamStep(step.Adam, _first, _second, _g);
            FromBases(_g);
            for (int row = 0; row < _g.Rows; row++)
            {
                _g[row][..^1].CopyTo(gradient[(_layer.Offset + row * _layer.FanIn)..]);
                gradient[_layer.BiasOffset + row] = _g[row][^1];
            }
        }

        private void ToBases(Matrix<T> x)
        {
            Product<TV, T>.Multiply(_left.Basis, x, _half);
            Product<TV, T>.Multiply(_half, _rightColumns, x);
        }

        private void FromBases(Matrix<T> x)
        {
            Product<TV, T>.MultiplyTransposed(_left.Basis, x, _half);
            Product<TV, T>.Multiply(_half, _right.Basis, x);
        }
    }

    /// <summary>A gradient covariance, and its approximate eigenvectors as rows.</summary>
    private sealed class Preconditioner(int size, Arena<T> arena)
    {
        private readonly Matrix<T> _product = arena.Matrix(size, size);
        private readonly double[] _buffer = new double[size * size];

        public Matrix<T> Covariance { get; } = arena.Matrix(size, size);

        public Matrix<T> Basis { get; } = arena.Matrix(size, size);

        /// <summary>C ← decay·C + XᵀX.</summary>
        public void Accumulate(Matrix<T> x, double decay)
        {
            Elementwise<TV, T>.Scale(decay, Covariance);
            Product<TV, T>.MultiplyTransposed(x, x, Covariance, add: true);
        }

        public void UpdateBasis(BasisUpdate update)
        {
            if (update == BasisUpdate.Decompose)
            {
                Covariance.Store(_buffer);
                Eigenbasis.Decompose(_buffer, size);
            }
            else
            {
                double trace = 0;
                for (int i = 0; i < size; i++)
                {
                    trace += double.CreateTruncating(Covariance[i][i]);
                }

                Basis.Storage.CopyTo(_product.Storage);
                Elementwise<TV, T>.Scale(Eigenbasis.RelativeShift * trace + Eigenbasis.MinShift, _product);
                Product<TV, T>.Multiply(Basis, Covariance, _product, add: true);
                _product.Store(_buffer);
                Eigenbasis.Orthonormalize(_buffer, size);
            }

            Basis.Load<T, double>(_buffer);
        }
    }
}
