using System.Text.RegularExpressions;
using Finde.Core.Data.Files.Fields;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Data.Files;

/// <summary>
/// Tries every reader's advice before a user sees it. Advice is any sentence after a message's first that ends in a
/// flag and its value, as "If so, give --by ball." does. It is tried as it is printed, and dropped unless that reading
/// is sound.
/// </summary>
/// <param name="read">Reads some of the files.</param>
internal sealed partial class Advice(string[] files, ReadOptions given, Func<string[], ReadOptions, Measurements> read)
{
    /// <summary>
    /// Of text, a trial reads only the top. Other formats must be read whole, so larger ones get no trial.
    /// </summary>
    private const long MaxBytes = 1 << 24;

    /// <summary>Fewer steps do not show whether the rows follow one another.</summary>
    private const int MinSteps = 20;

    /// <summary>With <see cref="ColumnShapes.SampleRows"/>, this bounds the time that judging takes.</summary>
    private const int SampleSeries = 100;

    private readonly Dictionary<ReadOptions, Measurements?> _trials = [];

    /// <summary>A refusal always names a flag, though no value for it proved sound.</summary>
    public string VetRefusal(string message)
    {
        string vetted = Vet(message, present: null);
        return vetted.Contains(" --", StringComparison.Ordinal) ? vetted : vetted + Untried(Sentence().Match(message));
    }

    /// <param name="present">The reading that the message warns of.</param>
    public string Vet(string message, Measurements? present) =>
        Sentence().Replace(message, advice => Vet(advice, present));

    private static string Untried(Match advice) => $" {advice.Groups["flag"].Value} may settle this.";

    /// <summary>
    /// Whether most columns change more from row to row than they spread in all. This is von Neumann's ratio, which is
    /// 2 for rows in random order and near 0 for a motion.
    /// </summary>
    private static bool IsRough(Measurements data)
    {
        Trajectories sample = data.Trajectories.Longest(SampleSeries, ColumnShapes.SampleRows);
        double[] deviation = Trajectories.Units(sample.Moments().Deviation);
        double Ratio(int column)
        {
            IEnumerable<double> steps = sample.Series.SelectMany(series =>
                series.Column(column).Zip(series.Column(column).Skip(1), (before, after) => after - before)
            );
            return Math.Pow(steps.RootMeanSquare() / deviation[column], 2);
        }

        return sample.Pairs >= MinSteps && data.State.Select(Ratio).Median() > 1;
    }

    /// <summary>The sentence with only its sound alternatives, or nothing if it has none.</summary>
    private string Vet(Match advice, Measurements? present)
    {
        string[] alternatives = [.. advice.Groups["alternative"].Captures.Select(capture => capture.Value)];
        if (Array.Exists(alternatives, flag => given.With(flag) is null))
        {
            return advice.Value;
        }

        if (TrialFiles() is not [_, ..] some)
        {
            return Untried(advice);
        }

        string[] sound = Array.FindAll(alternatives, flag => IsSound(some, given.With(flag)!, present));
        return sound.Length > 0 ? $" {advice.Groups["lead"].Value}{string.Join(" or ", sound)}." : "";
    }

    private bool IsSound(string[] some, ReadOptions advised, Measurements? present)
    {
        if (!_trials.TryGetValue(advised, out Measurements? tried))
        {
            tried = _trials[advised] = Try(some, advised);
        }

        if (tried is null)
        {
            return false;
        }

        // A field is as smooth in space as in time, so smoothness cannot vouch for its time.
        bool mayBeSpace = tried.Grid is not null || FieldArrays.IsCoordinateName(tried.TimeColumn ?? "");
        bool isRougher = IsRough(tried) && (present is null || !IsRough(present));
        return !isRougher && !(mayBeSpace && advised.Time != given.Time);
    }

    private Measurements? Try(string[] some, ReadOptions advised)
    {
        try
        {
            return read(some, advised with { IsTrial = true });
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>The first files, as many as can be read cheaply.</summary>
    private string[] TrialFiles()
    {
        using var first = DataFile.Open(files[0]);
        bool isText = !first.Start.Contains((byte)0);
        long allowed = isText ? Math.Max(first.Length, TextLines.TrialCharacters) : MaxBytes;
        return [.. files.TakeWhile(file => (allowed -= new FileInfo(file).Length) >= 0)];
    }

    [GeneratedRegex(
        @"(?<=\.) (?<lead>((?!\. ).)*? )(?<alternative>(?<flag>--[a-z-]+)( \S+?)?)( or (?<alternative>\k<flag> \S+?))*\.(?= |$)"
    )]
    private static partial Regex Sentence();
}
