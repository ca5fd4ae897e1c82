using System.Collections.Concurrent;
using System.Text;

namespace Finde.CommandLine;

/// <summary>Reads standard input on a thread of its own, so that its end is seen while a command computes.</summary>
internal static class StandardInput
{
    private static readonly BlockingCollection<string> Unread = [];
    private static readonly Lazy<Task> Reading = new(() =>
        Task.Factory.StartNew(Read, TaskCreationOptions.LongRunning)
    );

    /// <summary>Completes when the other end has closed it.</summary>
    public static Task End => Reading.Value;

    public static IEnumerable<string> Lines(CancellationToken cancellation)
    {
        _ = Reading.Value;
        return Unread.GetConsumingEnumerable(cancellation);
    }

    private static void Read()
    {
        const int BufferBytes = 1 << 16;
        try
        {
            using var reader = new StreamReader(Console.OpenStandardInput(), Encoding.UTF8, bufferSize: BufferBytes);
            while (reader.ReadLine() is { } line)
            {
                Unread.Add(line);
            }
        }
        finally
        {
            Unread.CompleteAdding();
        }
    }
}
