using System.Collections;

namespace Finde.Core.Data.Files;

/// <summary>
/// A list that grows in blocks. Doubling one array would need three times a large column's memory while it copies.
/// </summary>
internal sealed class NumberList : IReadOnlyList<double>
{
    private const int BlockBits = 16;
    private const int BlockLength = 1 << BlockBits;

    private readonly List<double[]> _blocks = [new double[16]];

    public int Count { get; private set; }

    public double this[int index]
    {
        get => _blocks[index >> BlockBits][index & (BlockLength - 1)];
        set => _blocks[index >> BlockBits][index & (BlockLength - 1)] = value;
    }

    public void Add(double value)
    {
        if (Count == _blocks[0].Length && Count < BlockLength)
        {
            _blocks[0] = [.. _blocks[0], .. new double[Count]];
        }
        else if (Count == _blocks.Count * BlockLength)
        {
            _blocks.Add(new double[BlockLength]);
        }

        this[Count++] = value;
    }

    public void Transform(Func<double, double> map)
    {
        for (int index = 0; index < Count; index++)
        {
            this[index] = map(this[index]);
        }
    }

    public IEnumerator<double> GetEnumerator()
    {
        for (int index = 0; index < Count; index++)
        {
            yield return this[index];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
