namespace Finde.Core.Data;

/// <summary>Whole trajectories, split into those that fit, those that choose and those that report.</summary>
/// <param name="Validation">Null where the data is too scarce for three parts, or none was asked for.</param>
/// <param name="Note">What was done, if that is not to hold out whole trajectories.</param>
internal sealed record DataSplit(Trajectories Train, Trajectories? Validation, Trajectories Test, string? Note = null)
{
    /// <summary>A single series with fewer rows leaves nothing to hold out.</summary>
    public const int MinRows = 10;

    /// <summary>Each held-out part is one in this many trajectories, or rows.</summary>
    private const int OneIn = 5;

    /// <summary>A held-out stretch of fewer rows says next to nothing.</summary>
    private const int MinStretch = 4;

    /// <summary>
    /// Whole trajectories are held out only if training keeps this share of the rows. Three equal ones leave it a
    /// third.
    /// </summary>
    private const double MinTrainShare = 0.3;

    /// <summary>And only if each held-out part gets a quarter of its due.</summary>
    private const double MinHeldOutShare = 0.25 / OneIn;

    /// <summary>
    /// Holds out two in every five trajectories, which the seed picks. Where they are too few or too unequal in length,
    /// it holds out the ends of each.
    /// </summary>
    public static DataSplit InThree(Trajectories whole, int seed)
    {
        Series[] all = [.. whole.Series.Select((series, index) => series with { Origin = index })];
        return ByTrajectory(all, seed) ?? InTime(all) ?? WithoutValidation(all, seed);
    }

    /// <summary>
    /// Holds out every fifth trajectory, at least one, or the last fifth of a single one. This is <c>validation-series:
    /// 0</c>.
    /// </summary>
    public static DataSplit InTwo(IReadOnlyList<Series> all, int seed)
    {
        if (all is [var single])
        {
            int kept = single.Steps * (OneIn - 1) / OneIn;
            return new(new([single.Slice(0, kept)]), null, new([single.Slice(kept + 1, single.Steps - kept - 1)]));
        }

        ILookup<bool, Series> isTest = all.Index()
            .ToLookup(entry => Fold(entry.Index, all.Count, seed) == 0, entry => entry.Item);
        return new(new([.. isTest[false]]), null, new([.. isTest[true]]));
    }

    /// <summary>
    /// Fold 0 is counted from the middle, which keeps the ends of a file that is sorted by amplitude, say, in training.
    /// </summary>
    private static int Fold(int index, int count, int seed)
    {
        int folds = Math.Min(OneIn, count);
        return (index + folds - (folds / 2 + seed) % folds) % folds;
    }

    private static DataSplit? ByTrajectory(Series[] all, int seed)
    {
        if (all.Length < 3)
        {
            return null;
        }

        int validationFold = Math.Min(OneIn, all.Length) - 1;
        ILookup<int, Series> folds = all.ToLookup(series => Fold(series.Origin!.Value, all.Length, seed));
        var test = new Trajectories([.. folds[0]]);
        var validation = new Trajectories([.. folds[validationFold]]);
        var train = new Trajectories([.. all.Except([.. test.Series, .. validation.Series])]);

        double rows = train.Rows + validation.Rows + test.Rows;
        bool isBalanced =
            train.Rows >= MinTrainShare * rows && Math.Min(validation.Rows, test.Rows) >= MinHeldOutShare * rows;
        return isBalanced ? new(train, validation, test) : null;
    }

    /// <summary>A trajectory that is too short to cut goes whole to training.</summary>
    private static DataSplit? InTime(Series[] all)
    {
        List<Series> train = [];
        List<Series> validation = [];
        List<Series> test = [];
        foreach (Series series in all)
        {
            int rows = series.Steps + 1;
            int held = rows / OneIn;
            if (held < MinStretch)
            {
                train.Add(series);
                continue;
            }

            train.Add(series.Slice(0, rows - 2 * held - 1));
            validation.Add(series.Slice(rows - 2 * held, held - 1));
            test.Add(series.Slice(rows - held, held - 1));
        }

        string reason = all.Length < 3 ? "too few" : "too unequal in length";
        string whose =
            all.Length == 1
                ? "There is one trajectory, so it is"
                : $"The trajectories are {reason} to hold out whole, so each is";
        string note = $"{whose} split in time: 60% to train, the next 20% to validate, and the last 20% to test.";
        return test.Count > 0 ? new(new(train), new(validation), new(test), note) : null;
    }

    private static DataSplit WithoutValidation(Series[] all, int seed) =>
        InTwo(all, seed) with
        {
            Note = "The rows are too few for validation series, so choices are made on the training series.",
        };
}
