namespace Finde.Core.Data.Files;

/// <summary>Each row's line in its file, kept as the rows at which the lines skip.</summary>
internal sealed class LineNumbers
{
    private readonly List<(int Row, int Line)> _skips = [];

    public int Count { get; private set; }

    public int this[int row]
    {
        get
        {
            int found = _skips.BinarySearch((row, int.MaxValue));
            (int firstRow, int firstLine) = _skips[~found - 1];
            return firstLine + row - firstRow;
        }
    }

    public void Add(int line)
    {
        if (_skips is not [.., var last] || line - last.Line != Count - last.Row)
        {
            _skips.Add((Count, line));
        }

        Count++;
    }
}
