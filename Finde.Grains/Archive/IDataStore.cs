using Finde.Core.Data;
using Finde.Core.Sources;

namespace Finde.Grains.Archive;

/// <summary>Users' measurements by content hash, in numbered parts that each fit in a message.</summary>
internal interface IDataStore
{
    public const int PartBytes = 4 << 20;

    /// <summary>Up to the first that is missing.</summary>
    Task<int> CountParts(string content);

    Task WritePart(string content, int part, byte[] bytes);

    Task<byte[]?> ReadPart(string content, int part);

    Task Remove(string content);

    /// <summary>Reads whole datasets. It blocks, so it is for threads that compute.</summary>
    public static ContentReader Reader(Func<string, int, Task<byte[]?>> readPart) =>
        content => Assemble(content, readPart).GetAwaiter().GetResult();

    /// <summary>The whole, checked against its hash.</summary>
    private static async Task<byte[]> Assemble(string content, Func<string, int, Task<byte[]?>> readPart)
    {
        using var whole = new MemoryStream();
        for (int part = 0; await readPart(content, part) is { } bytes; part++)
        {
            whole.Write(bytes);
        }

        byte[] all = whole.ToArray();
        return Measurements.ContentHash(all) == content
            ? all
            : throw new IOException(
                "The stored data is missing or damaged. Delete the sweep and run it again, which uploads the data anew."
            );
    }
}
