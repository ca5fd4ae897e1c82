using System.Text.Json;
using Finde.Core.Data;
using Finde.Core.Discovery.Checking;
using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Structures.Bodies;
using Finde.Core.Discovery.Structures.Fields;
using Finde.Core.Discovery.Structures.Networks;
using Finde.Core.Discovery.Writing;
using Finde.Core.Formulas;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Core.Trials;

namespace Finde.Core.Discovery;

/// <summary>
/// Turns a user's question into the sweep of a discovery. That begins with no trials, and gains those that the
/// <see cref="Pipeline"/> calls for.
/// </summary>
internal static class DiscoveryPlanner
{
    /// <summary>Part of a discovery's id, so that a stored verdict is reused only by the method that gave it.</summary>
    private const int MethodVersion = 4;

    /// <summary>Each joins every library, whose fit grows with the cube of its terms.</summary>
    private const int MaxAddedTerms = 100;

    /// <summary>Settings that the discovery decides, or that say how the data was read.</summary>
    private static readonly string[] Reserved =
    [
        "dataset",
        "k",
        "known",
        "from",
        "dt",
        .. Setting.Reading.Select(setting => setting.Name),
    ];

    /// <summary>
    /// The columns that are worth asking about, with warnings about the data. A check may name any column, so it keeps
    /// them all.
    /// </summary>
    public static Measurements Select(Measurements read, DiscoveryOptions options)
    {
        if (options.Checks.Count > 0)
        {
            return read;
        }

        var checks = new DataChecks(read);
        Measurements state = read.SelectColumns(read.State);
        IEnumerable<int> needed = ManyBodies
            .ColumnsToKeep(state, options.Bodies)
            .Union(ReactionNetwork.ColumnsToKeep(state))
            .Select(column => read.State[column]);
        int[] kept = [.. checks.InformativeColumns.Union(read.Grid is null ? needed : []).Order()];
        IEnumerable<string> leftOut = Enumerable
            .Range(0, read.Columns.Count)
            .Except(checks.InformativeColumns)
            .Zip(checks.RedundantColumnWarnings)
            .Where(redundant => !kept.Contains(redundant.First))
            .Select(redundant => redundant.Second + " It was left out.");
        return checks.InformativeColumns.Intersect(read.State).Any()
            ? read.SelectColumns(kept)
                .WithWarnings(leftOut.Concat(checks.Warnings().Except(checks.RedundantColumnWarnings)))
            : throw new InputException($"{read.Name}: no column changes, so there is no motion to learn from.");
    }

    /// <summary>The sweep to submit, and the data to upload with it. Mistakes are refused here, before any work.</summary>
    /// <param name="data">From <see cref="Select"/>.</param>
    public static (SweepPlan Plan, DataCatalog Files) Begin(
        Measurements data,
        DiscoveryOptions options,
        Func<string?>? noGpu
    )
    {
        Validate(options, data);
        var files = new DataCatalog(data);
        var request = new DiscoveryRequest(
            files.Add(data),
            data.Name,
            data.Origin,
            Functions(options.Terms),
            [.. options.Settings],
            [.. data.Warnings]
        )
        {
            Checks = [.. options.Checks],
            AddedTerms = [.. options.AddedTerms],
            Bodies = options.Bodies,
            Explain = options.Explain,
            Reading = ReadingLine.Of(data),
            SkipsTraining = !options.Train,
        };
        SweepFile file = ModelPlanner.FirstRound(request);
        if (
            options is { Train: true, Checks.Count: 0 }
            && (data.Grid is null || ModelPlanner.SuitsAPlainModel(data))
            && Reasons.NotToLook(data) is null
        )
        {
            SweepPlanner.Plan(file, noGpu, files);
        }

        var identity = new
        {
            MethodVersion,
            TrialKey.NumericsVersion,
            request,
        };
        string id = SweepId.Of(file.Name, JsonSerializer.SerializeToUtf8Bytes(identity, Json.Compact));
        return (
            new SweepPlan(id, file.Name, TrialKey.NumericsVersion, [], IsDiscovery: true) { Discovery = request },
            files
        );
    }

    /// <summary>Decides which series are held out, from the formulas as from the training.</summary>
    public static int DataSeed(DiscoveryRequest request)
    {
        GridBlock block = ModelPlanner.FirstRound(request).Blocks[0];
        return (int?)block.Values.FirstOrDefault(entry => entry.Key.Name == "data-seed").Value?[0].Value ?? 0;
    }

    /// <summary>The functions that formulas may use, from a user's list of them.</summary>
    /// <param name="terms">Null for all.</param>
    public static string[] Functions(IEnumerable<string>? terms)
    {
        string[] names =
        [
            .. terms?.Select(term => term.Trim().ToLowerInvariant()).Except(["none"]) ?? TermBuilder.Functions,
        ];
        return names.Except(TermBuilder.Functions).FirstOrDefault() is { } unknown
            ? throw new InputException(
                $"unknown term {unknown.Quoted()}. {Suggestion.For(unknown, TermBuilder.Functions.Append("none"))}"
            )
            : names;
    }

    public static Expression[] AddedTerms(IEnumerable<string> texts, Measurements data)
    {
        string[] symbols = ColumnNames.Symbols(data.Columns);
        int[] parameters = data.Conditions?.Parameters ?? [];
        Expression Read(string text) =>
            FormulaParser.Parse(text, symbols) is var term && term.Variables().Except(parameters).Any()
                ? term
                : throw new InputException(
                    $"the term {text.Quoted()} has no column in it{(parameters.Length > 0 ? " but parameters" : "")}."
                );

        return [.. texts.Select(Read)];
    }

    public static string KeyOf(string item) => Setting.Normalize(item.Split('=')[0].Trim());

    private static void Validate(DiscoveryOptions options, Measurements data)
    {
        if (options.Settings.FirstOrDefault(item => Reserved.Contains(KeyOf(item))) is { } reserved)
        {
            throw new InputException(
                $"--set {reserved.Quoted()}: discover chooses k itself, and has flags for reading the data."
            );
        }

        if (options.Checks.Count > 0 && options.AddedTerms.Count > 0)
        {
            throw new InputException("--check looks for no other formula, so it takes no --add-term.");
        }

        if (options.Bodies is not (null or BodyPattern.None) && options.Checks.Count + options.AddedTerms.Count > 0)
        {
            throw new InputException(
                "--bodies looks for the laws of bodies alone, so it takes no --check or --add-term."
            );
        }

        if (options.AddedTerms.Count > MaxAddedTerms)
        {
            throw new InputException(
                FormattableString.Invariant($"--add-term may be given at most {MaxAddedTerms} times.")
            );
        }

        if (data.Grid is { } grid && (options.Checks.Count == 0 || FieldCheck.Applies(options.Checks, data)))
        {
            options.AddedTerms.ToList().ForEach(text => Field.AddedTerm(text, grid));
            options.Checks.ToList().ForEach(text => FieldCheck.Terms(text, grid));
            return;
        }

        AddedTerms(options.AddedTerms, data);
        foreach (string text in options.Checks)
        {
            GivenFormula.Read(text, data);
        }
    }
}
