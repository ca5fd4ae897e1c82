using System.Security.Cryptography;
using System.Text;
using Finde.Core.Serialization;
using Finde.Core.Text;
using Finde.Core.Trials;
using Finde.Core.Tuning;

namespace Finde.Core.Sweeps;

/// <summary>A sweep's id is its name and a hash of its trials, so the same plan always has the same one.</summary>
internal static class SweepId
{
    public static string Of(string name, PlannedCell[] cells)
    {
        static string[] Keys(PlannedCell cell) =>
            cell switch
            {
                { NotApplicable: not null } => [TrialKey.Of(cell.Settings)],
                { Search: { } search } =>
                [
                    TrialKey.Of(search.Apply(search.Settings.Lowest)),
                    Json.Write(
                        new
                        {
                            SearchSettings.MethodVersion,
                            search.Settings,
                            cell.Seeds,
                        }
                    ),
                    .. search.StartValues().Select(values => search.TrialId(values, rung: 0)),
                ],
                _ => cell.TrialIds,
            };

        IEnumerable<string> files = cells.Select(cell => cell.Settings.FileName).OfType<string>().Distinct();
        return Of(name, Encoding.UTF8.GetBytes(string.Join('\n', [name, .. cells.SelectMany(Keys), .. files])));
    }

    /// <param name="identity">Everything that decides the sweep's results.</param>
    public static string Of(string name, byte[] identity) =>
        $"{name.Slug("sweep")}-{Convert.ToHexStringLower(SHA256.HashData(identity), 0, 4)}";

    /// <summary>From "last", the id itself, or the start of just one.</summary>
    /// <param name="flags">With which a command reaches these sweeps.</param>
    public static string Resolve(string given, string[] all, string flags)
    {
        string[] matches =
            given == "last" ? [.. all.TakeLast(1)]
            : all.Contains(given) ? [given]
            : [.. all.Where(id => given.Length > 0 && id.StartsWith(given, StringComparison.OrdinalIgnoreCase))];
        return matches switch
        {
            [var id] => id,
            [] when all.Length == 0 => throw new InputException(
                $"There are no sweeps here yet. Start one with 'finde run quickstart{flags}'."
            ),
            [] => throw new InputException(
                $"No sweep's id begins with {given.Quoted()}. 'finde list{flags}' shows them."
            ),
            _ => throw new InputException(
                $"{given.Quoted()} could be "
                    + $"{string.Join(" or ", matches.Take(5))}{(matches.Length > 5 ? " or others" : "")}. "
                    + "Give more of the id."
            ),
        };
    }
}
