using Finde.Core.Data;
using Finde.Core.Sources;
using Finde.Core.Systems;
using Finde.Core.Text;

namespace Finde.Core.Sweeps;

/// <summary>The setting <c>dataset</c>, with those that say how a file is read.</summary>
internal static class DatasetSetting
{
    public static (DataSettings Data, string? FileName) Find(
        Dictionary<string, SettingValue> point,
        GridBlock block,
        DataCatalog files
    )
    {
        string[] systems = [.. DynamicalSystem.All.Select(known => known.Name)];
        SettingValue dataset = point.GetValueOrDefault(Setting.Dataset.Name)
            ?? throw block.Source.Error($"no dataset is given. It is a file, or one of {string.Join(", ", systems)}.");
        string written = (string)dataset.Value;
        string path = Path.Combine(block.Folder, written.Printable());
        if (Array.Find(systems, name => name.Equals(written, StringComparison.OrdinalIgnoreCase)) is { } system)
        {
            return (SystemSource.Named(system).Defaults, null);
        }

        if (written != DataCatalog.InMemory && !Path.Exists(path) && !written.AsSpan().ContainsAny('*', '?'))
        {
            throw dataset.Source.Error(
                $"unknown dataset {written.Quoted()}: there is no such file or built-in system. {Suggestion.For(written, systems)}"
            );
        }

        object? Value(string key) => point.GetValueOrDefault(key)?.Value;
        var options = new ReadOptions
        {
            Time = (string?)Value("time"),
            Dt = (double?)Value("dt"),
            Series = (string?)Value("series"),
            State = (string?)Value("state"),
            Velocities = Value("velocities") is true,
            DecimalComma = Value("decimal")?.Equals("comma"),
            TimeAxis = (int?)Value("time-axis"),
        };
        try
        {
            return files.Read(written, path, options);
        }
        catch (InputException error)
        {
            throw dataset.Source.Error(
                error.Message
                    + (
                        error.Message.Contains(" --", StringComparison.Ordinal)
                            ? " In a sweep file, a flag is a key without its dashes."
                            : ""
                    )
            );
        }
    }
}
