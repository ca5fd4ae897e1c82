using Finde.Core.Data;

namespace Finde.Core.Sources;

/// <summary>
/// Generates or loads each dataset once for all the trials of a process. Past <paramref name="budgetBytes"/> it forgets
/// the least recently used, which live on only while trials hold them.
/// </summary>
internal sealed class DatasetCache(ContentReader readContent, long budgetBytes = 512L << 20)
{
    private readonly List<Entry> _entries = [];

    public Dataset Get(DataSettings settings, CancellationToken cancellation)
    {
        Entry entry;
        lock (_entries)
        {
            entry = _entries.Find(known => known.Settings == settings) ?? new Entry(settings);
            _entries.Remove(entry);
            _entries.Add(entry);
        }

        // A trial that is stopped while generating leaves the work to the next one in line.
        lock (entry)
        {
            if (entry.Data is null)
            {
                entry.Data = settings.Load(readContent, cancellation);
                entry.Bytes = entry.Data.Bytes;
            }
        }

        lock (_entries)
        {
            while (_entries.Count > 1 && _entries.Sum(known => known.Bytes) > budgetBytes)
            {
                _entries.RemoveAt(0);
            }
        }

        return entry.Data;
    }

    private sealed class Entry(DataSettings settings)
    {
        public DataSettings Settings => settings;

        public Dataset? Data { get; set; }

        public long Bytes { get; set; }
    }
}
