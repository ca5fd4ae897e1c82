using Finde.Core.Data;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <summary>
/// The training series on the device, where batches are gathered. The host sends only the pairs' numbers, for many
/// iterations at a time.
/// </summary>
internal sealed class DevicePairs
{
    private const int BlockIterations = 256;

    private readonly BatchSampler _sampler;
    private readonly Tensor _states;
    private readonly Tensor _intervals;
    private readonly Tensor _rowOfPair;
    private readonly Tensor _centre;
    private readonly Tensor _spread;
    private readonly ColumnMask _stateOnly;
    private readonly Tensor _block;
    private readonly Tensor? _placeInStencil;
    private readonly Tensor? _stencils;
    private readonly Tensor? _stencilOffsets;
    private int _blockStart = int.MinValue / 2;

    /// <param name="withRates">Whether <see cref="DrawRates"/> will be called.</param>
    public DevicePairs(BatchSampler sampler, Device device, bool withRates)
    {
        _sampler = sampler;
        IReadOnlyList<Series> all = sampler.Pairs.Series;
        _states = empty([sampler.Pairs.Rows, sampler.Pairs.Dimension], ScalarType.Float64, device);
        long first = 0;
        foreach (Series series in all)
        {
            using var scope = NewDisposeScope();
            _states.narrow(0, first, series.Steps + 1).copy_(tensor(series.States).view(series.Steps + 1, -1));
            first += series.Steps + 1;
        }

        // Each series has one state more than it has pairs.
        _rowOfPair = tensor(
            all.SelectMany((series, index) => Enumerable.Repeat((long)index, series.Steps))
                .Select((earlier, pair) => earlier + pair)
                .ToArray(),
            device: device
        );
        _intervals = tensor(
                all.SelectMany(series => series.Intervals).Select(dt => dt / sampler.Scaling.TimeUnit).ToArray(),
                device: device
            )
            .unsqueeze(1);
        _centre = tensor(sampler.Scaling.Centre, device: device);
        _spread = tensor(sampler.Scaling.Spread, device: device);
        _stateOnly = new(sampler.Conditions?.All, sampler.Pairs.Dimension, device);
        _block = empty([BlockIterations, sampler.Rows], ScalarType.Int64, device);
        if (withRates)
        {
            IEnumerable<long> places =
                from series in all
                from step in Enumerable.Range(0, series.Steps)
                select (long)(step - RateStencil.FirstRow(step, series.Steps));
            _placeInStencil = tensor(places.ToArray(), device: device);
            _stencils = tensor(RateStencil.Weights, device: device).view(RateStencil.Rows, RateStencil.Rows);
            _stencilOffsets = tensor(
                Enumerable.Range(0, RateStencil.Rows).Select(row => (long)row).ToArray(),
                device: device
            );
        }
    }

    /// <summary>How many blocks have been sent. Each makes the host wait for the device.</summary>
    public long Transfers { get; private set; }

    /// <summary>What <see cref="BatchSampler.Draw"/> gives: states and increments [B, N], and Δt [B, 1].</summary>
    public (Tensor States, Tensor Increments, Tensor Intervals) Draw(int iteration)
    {
        Tensor pairs = Choose(iteration);
        Tensor rows = _rowOfPair.gather(0, pairs);
        Tensor u = Rows(_states, rows);
        Tensor next = Rows(_states.narrow(0, 1, _states.shape[0] - 1), rows);
        return ((u - _centre) / _spread, _stateOnly.Apply(next - u) / _spread, Rows(_intervals, pairs));
    }

    /// <summary>What <see cref="BatchSampler.DrawRates"/> gives, in the same shapes.</summary>
    public (Tensor States, Tensor Increments, Tensor Intervals) DrawRates(int iteration)
    {
        Tensor pairs = Choose(iteration);
        Tensor rows = _rowOfPair.gather(0, pairs);
        Tensor places = _placeInStencil!.gather(0, pairs);
        Tensor neighbours = (rows - places).unsqueeze(1).PlusIntegers(_stencilOffsets!);
        Tensor states = Rows(_states, neighbours.flatten()).view(_sampler.Rows, RateStencil.Rows, -1);
        Tensor slopes = (Rows(_stencils!, places).unsqueeze(2) * states).sum(1);
        return ((Rows(_states, rows) - _centre) / _spread, _stateOnly.Apply(slopes) / _spread, Rows(_intervals, pairs));
    }

    /// <summary>
    /// What index_select gives. That has no kernel for the meta device, on which the tests run an iteration.
    /// </summary>
    private static Tensor Rows(Tensor table, Tensor rows) =>
        table.gather(0, rows.unsqueeze(1).expand(-1, table.shape[1]));

    private Tensor Choose(int iteration)
    {
        if (iteration < _blockStart || iteration >= _blockStart + BlockIterations)
        {
            int[] chosen =
            [
                .. Enumerable.Range(iteration, BlockIterations).SelectMany(later => _sampler.Choose(later).ToArray()),
            ];
            _block.copy_(tensor(chosen).view(_block.shape));
            _blockStart = iteration;
            Transfers++;
        }

        return _block[iteration - _blockStart];
    }
}
