using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>Settles the time between a table's rows, or says what it lacks.</summary>
/// <param name="Dt">The step that rules, if one does. A time column is then a mere counter.</param>
/// <param name="Name">Of the column that the time comes from.</param>
internal sealed record Timing(ColumnRoles Roles, double? Dt, string? Name)
{
    /// <summary>A table with this many times as many columns as rows more likely has a variable in each row.</summary>
    private const int WideRatio = 2;

    private const string TransposeAdvice =
        "It has more columns than rows: if each row is one variable, give --transpose.";

    public static Timing Of(RawTable table, ColumnRoles roles, ReadOptions options)
    {
        bool isWide = roles.State.Length > WideRatio * table.Rows && !options.Transpose;
        Timing? timing = Find(table, roles, options);
        Column? unsorted = roles.Time is null && options.State is null ? Array.Find(roles.State, IsUnsortedTime) : null;
        if (unsorted is not null && timing is not null)
        {
            table.Warnings.Add($"In the state, {Unsorted(unsorted)}");
        }

        if (timing is null)
        {
            if (unsorted is not null)
            {
                throw table
                    .Error($"{Unsorted(unsorted)} If it is no time, name one with --time or give --dt.")
                    .NamingFlags();
            }
            const string Flags = "one with --time COLUMN, or give the time between rows with --dt STEP.";
            string advice = isWide ? $"{TransposeAdvice} If not, name {Flags}" : $"Name {Flags}";
            throw table.Error($"no column looks like the time. {advice}{UnevenAdvice(table, roles)}").NamingFlags();
        }

        // A wide table with a time down its side is a field sampled at many points.
        if (isWide && roles.Time is null)
        {
            table.Warnings.Add(TransposeAdvice);
        }

        return timing;
    }

    private static string UnevenAdvice(RawTable table, ColumnRoles roles) =>
        TimeColumn.OnlyRises(roles.State[0], roles.Series) && table.Columns.IndexOf(roles.State[0]) + 1 is var place
            ? FormattableString.Invariant($" Column {place} only rises: if it is an uneven time, give --time {place}.")
            : "";

    /// <summary>A capital T is a temperature.</summary>
    private static bool IsUnsortedTime(Column column) =>
        (column.Key == "time" || (column.Key == "t" && column.Name![0] == 't'))
        && !TimeColumn.IsCandidate(column, null);

    public static string Unsorted(Column time) =>
        $"the column {(time.Name ?? "of times").Quoted()} rises and falls. If it is the time, sort each series' "
        + "rows by it.";

    private static Timing? Find(RawTable table, ColumnRoles roles, ReadOptions options)
    {
        if (options.Dt is not null || (roles.Time is null && table.Dt is not null))
        {
            return new(roles, options.Dt ?? table.Dt, roles.Time?.Name);
        }

        // An oscilloscope numbers its samples under a name such as X.
        bool numbersSamples =
            roles.Time is { Name: { } name } time
            && options.Time is null
            && !TimeColumn.IsName(name)
            && TimeColumn.Stride(time) == 1
            && table.StatedStep?.Key.EndsWith("increment", StringComparison.OrdinalIgnoreCase) == true;
        if (roles.Time is not null && !numbersSamples)
        {
            return new(roles, null, roles.Time.Name);
        }

        Column? counter = numbersSamples ? roles.Time : roles.Counter;
        // A first column that only ever rises may be an uneven time, which a nominal step must not override.
        bool mayHaveTime =
            !numbersSamples
            && roles.State[0] == table.Columns[0]
            && TimeColumn.Steps(roles.State[0], null).All(step => step > 0);
        if (!mayHaveTime && BetweenRows(table.StatedStep, counter) is { } stated)
        {
            table.Warnings.Add(stated.Notice);
            return new(
                roles with
                {
                    Time = null,
                    Counter = counter,
                },
                stated.Step,
                numbersSamples ? counter!.Name : null
            );
        }

        return TimeColumn.IsStepName(counter?.Name) ? new(roles with { Time = counter }, null, counter!.Name) : null;
    }

    /// <summary>Null where the header's step need not be that from row to row.</summary>
    private static StatedStep? BetweenRows(StatedStep? stated, Column? counter)
    {
        double stride = counter is null ? 1 : TimeColumn.Stride(counter) ?? 1;
        if (stated is { IsOfSolver: true } && TimeColumn.IsStepName(counter?.Name))
        {
            return stated with { Step = stated.Step * stride };
        }

        return stated is { IsThinned: false } && stride == 1 ? stated : null;
    }
}
