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
        if (!point.TryGetValue(Setting.Dataset.Name, out SettingValue? dataset))
        {
            throw block.Source.Error($"no dataset is given. It is a file, or one of {string.Join(", ", systems)}.");
        }

        string written = (string)dataset.Value;
        if (Array.Find(systems, name => name.Equals(written, StringComparison.OrdinalIgnoreCase)) is { } system)
        {
            return (SystemSource.Named(system).Defaults, null);
        }

        string path = Path.Combine(block.Folder, written.Printable());
        if (written != DataCatalog.InMemory && !Path.Exists(path) && !written.AsSpan().ContainsAny('*', '?'))
        {
            string choices = Suggestion.For(written, systems);
            throw dataset.Source.Error(
                $"unknown dataset {written.Quoted()}: there is no such file or built-in system. {choices}"
            );
        }

        try
        {
            return files.Read(written, path, Options(point));
        }
        catch (InputException error)
        {
            string hint = error.NamesFlags ? " In a sweep file, a flag is a key without its dashes." : "";
            throw dataset.Source.Error(error.Message + hint);
        }
    }

    private static ReadOptions Options(Dictionary<string, SettingValue> point)
    {
        object? Value(string key) => point.GetValueOrDefault(key)?.Value;

        return new ReadOptions
        {
            Time = (string?)Value("time"),
            Dt = (double?)Value("dt"),
            Series = (string?)Value("series"),
            State = (string?)Value("state"),
            Parameters = (string?)Value("parameters"),
            Inputs = (string?)Value("inputs"),
            Velocities = Value("velocities") is true,
            DecimalComma = Value("decimal")?.Equals("comma"),
            TimeAxis = (int?)Value("time-axis"),
            By = (string?)Value("by"),
            Transpose = Value("transpose") is true,
            SeriesLength = (int?)Value("series-length"),
            SeriesWidth = (int?)Value("series-width"),
            Arrays = (string?)Value("array"),
            Grid = Value("grid") is string grid ? Enum.Parse<GridKind>(grid, ignoreCase: true) : null,
            Encoding = (string?)Value("encoding"),
            MinutesAndSeconds = Value("clock")?.Equals("mm:ss"),
        };
    }
}
