using Finde.Core.Data.Files.Binary;

namespace Finde.Core.Data.Files.Hdf5.Storage;

/// <summary>Lists everything in one of HDF5's two kinds of B-tree, in no particular order.</summary>
internal static class BTrees
{
    /// <summary>A node's signature, version, type and checksum.</summary>
    private const int NodeOverhead = 10;

    /// <summary>The children of the leaves, each with the key before it.</summary>
    public static IEnumerable<(ByteCursor Key, long Child)> Version1(Hdf5File file, long root, int keyBytes)
    {
        var pending = new Stack<long>([root]);
        HashSet<long> visited = [];
        while (pending.TryPop(out long address))
        {
            ByteCursor.Require(visited.Add(address), "a tree has a loop.");
            ByteCursor node = file.At(address).Expect("TREE").Skip(1);
            (int level, long count) = (node.Byte(), node.Integer(2));
            node.Skip(2 * file.AddressSize);
            for (; count > 0; count--)
            {
                (ByteCursor key, long child) = (node.Take(keyBytes), file.Address(node));
                if (level > 0)
                {
                    pending.Push(child);
                }
                else
                {
                    yield return (key, child);
                }
            }
        }
    }

    /// <summary>The records, which lie in the inner nodes as well as in the leaves.</summary>
    public static IEnumerable<ByteCursor> Version2(Hdf5File file, long header)
    {
        ByteCursor tree = file.At(header).Expect("BTHD").Skip(2);
        (long nodeBytes, long recordBytes, int height) = (tree.Integer(4), tree.Integer(2), (int)tree.Integer(2));
        (int countBytes, int[] totalBytes) = PointerSizes(file, nodeBytes, recordBytes, height);
        var pending = new Stack<(long Address, long Count, int Depth)>([
            (file.Address(tree.Skip(2)), tree.Integer(2), height),
        ]);
        HashSet<long> visited = [];
        while (pending.TryPop(out (long Address, long Count, int Depth) next) && next.Address != Hdf5File.Undefined)
        {
            ByteCursor.Require(visited.Add(next.Address), "a tree has a loop.");
            ByteCursor node = file.At(next.Address).Expect(next.Depth > 0 ? "BTIN" : "BTLF").Skip(2);
            for (int record = 0; record < next.Count; record++)
            {
                yield return node.Take(recordBytes);
            }

            for (int child = 0; next.Depth > 0 && child <= next.Count; child++)
            {
                pending.Push((file.Address(node), node.Integer(countBytes), next.Depth - 1));
                node.Skip(totalBytes[next.Depth - 1]);
            }
        }
    }

    /// <summary>
    /// A pointer counts the records in its node, and above the leaves also those in its whole subtree. Each count has
    /// just the bytes that its largest value needs.
    /// </summary>
    private static (int Count, int[] TotalByDepth) PointerSizes(
        Hdf5File file,
        long nodeBytes,
        long recordBytes,
        int height
    )
    {
        long total = (nodeBytes - NodeOverhead) / recordBytes;
        int countBytes = Hdf5File.BytesFor(total);
        var totalBytes = new int[height + 1];
        for (int depth = 1; depth <= height; depth++)
        {
            int pointerBytes = file.AddressSize + countBytes + totalBytes[depth - 1];
            long records = (nodeBytes - NodeOverhead - pointerBytes) / (recordBytes + pointerBytes);
            total = checked((records + 1) * total + records);
            totalBytes[depth] = Hdf5File.BytesFor(total);
        }

        return (countBytes, totalBytes);
    }
}
