using Finde.Core.Data.Files.Fields;
using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>The flag <c>--array</c>.</summary>
internal static class ArrayChoice
{
    /// <summary>Whether an array is read for its own sake, and has not merely come along.</summary>
    public static bool WasAskedFor(string name, ReadOptions options) =>
        options.Arrays is null
        || new Dialect(',', false)
            .Split(options.Arrays)
            .Any(asked => $"/{name}/".Contains($"/{asked.Trim('/')}/", StringComparison.Ordinal));

    /// <summary>
    /// Those that it names, or that lie in a group that it names, in its order. Times and coordinates always come along.
    /// </summary>
    public static List<T> Filter<T>(string origin, List<T> arrays, Func<T, string> nameOf, ReadOptions options)
    {
        if (options.Arrays is null)
        {
            return arrays;
        }

        List<T> Named(string asked)
        {
            string path = $"/{asked.Trim('/')}/";
            List<T> exact = arrays.FindAll(array => $"/{nameOf(array)}/".StartsWith(path, StringComparison.Ordinal));
            List<T> found =
                exact.Count > 0
                    ? exact
                    : arrays.FindAll(array => $"/{nameOf(array)}/".EndsWith(path, StringComparison.Ordinal));
            return found.Count > 0
                ? found
                : throw new InputException(
                    $"{origin}: --array {asked.Quoted()} is none of its arrays. "
                        + $"{Suggestion.For(asked, arrays.Select(nameOf))}"
                ).NamingFlags();
        }

        List<T> chosen = [.. new Dialect(',', false).Split(options.Arrays).SelectMany(Named)];
        bool IsTimeFor(string name)
        {
            int leaf = name.LastIndexOf('/') + 1;
            bool isTime = options.Time is null
                ? ArrayLayout.IsTimeName(name[leaf..]) || name[leaf..] is "dt"
                : options.Time == name || options.Time == name[leaf..];
            return isTime && chosen.Exists(array => nameOf(array).StartsWith(name[..leaf], StringComparison.Ordinal));
        }

        bool IsCoordinate(T array) => FieldArrays.IsCoordinateName(nameOf(array).Split('/')[^1]);

        return [.. chosen.Union(arrays.Where(array => IsTimeFor(nameOf(array)) || IsCoordinate(array)))];
    }
}
