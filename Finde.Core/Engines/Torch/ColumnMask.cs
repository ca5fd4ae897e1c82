using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <summary>Zeroes some columns, along the last axis of tensors.</summary>
internal sealed class ColumnMask(int[]? cleared, int dimension, Device device)
{
    /// <summary>Null if no column is cleared, which then costs no operation.</summary>
    private readonly Tensor? _kept = cleared is [_, ..]
        ? tensor(
            Enumerable.Range(0, dimension).Select(column => cleared.Contains(column) ? 0.0 : 1).ToArray(),
            device: device
        )
        : null;

    public Tensor Apply(Tensor x) => _kept is null ? x : x * _kept;
}
