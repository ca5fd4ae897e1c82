using Finde.Core.Text;

namespace Finde.Core.Sweeps;

/// <summary>Reads the keys of a mapping in a sweep file, and says what an unknown one may have meant.</summary>
internal static class SweepKeys
{
    private const int MaxMergeDepth = 8;

    /// <summary>Each key, and then its names in PyTorch, Keras, Optuna and Ray Tune.</summary>
    private static readonly string[] OtherNames =
    [
        "learning-rate lr rate eta base-lr init-lr max-lr learning-rate-init",
        "iterations epochs epoch n-epochs num-epochs max-epochs steps num-steps iters n-iter max-iter",
        "batch batch-size batchsize bs minibatch",
        "width hidden hidden-size hidden-dim hidden-units units neurons n-units",
        "optimizer opt optim",
        "solver integrator method",
        "precision dtype",
        "dataset data file system",
        "base model architecture",
        "k invariants n-invariants num-invariants",
        "from resume checkpoint init pretrained",
        "search tune hpo study",
        "trials n-trials num-trials num-samples samples budget max-evals candidates",
        "sampler algorithm algo search-alg strategy",
        "prune pruner pruning scheduler early-stopping asha",
        "metric objective score",
        "parallel n-jobs workers concurrency max-concurrent-trials",
        "space params parameters param-space search-space",
        "min low lower start",
        "max high upper stop end",
        "step q factor",
        "count n num points",
        "log logarithmic scale",
    ];

    private static readonly Dictionary<string, string> Synonyms = OtherNames
        .Select(line => line.Split(' '))
        .SelectMany(names => names[1..].Select(name => (name, names[0])))
        .ToDictionary();

    /// <summary>A mapping's values by key, after YAML's merge key (&lt;&lt;) has brought in another's.</summary>
    /// <param name="misplaced">Where a key that is not known here belongs, if it does elsewhere.</param>
    public static Dictionary<string, YamlNode> Read(
        YamlNode node,
        string[] known,
        Func<string, string?>? misplaced = null
    )
    {
        var mapping =
            node as YamlNode.Mapping
            ?? throw node.Error("expected settings here, each as 'key: value' with a space after the colon.");
        Dictionary<string, YamlNode> entries = [];
        for (int depth = 0; mapping is not null; depth++)
        {
            HashSet<string> seen = [];
            YamlNode.Mapping? merged = null;
            foreach ((YamlNode.Text key, YamlNode value) in mapping.Entries)
            {
                string name = Setting.Normalize(key.Value);
                if (!seen.Add(name))
                {
                    throw key.Error(
                        $"{key.Value.Quoted()} is given twice. For several values, write a list in brackets."
                    );
                }

                if (name == "<<")
                {
                    merged =
                        depth < MaxMergeDepth && value is YamlNode.Mapping block
                            ? block
                            : throw key.Error(
                                $"'<<' takes one block of settings, and chains at most {MaxMergeDepth} deep."
                            );
                }
                else if (known.Contains(name))
                {
                    entries.TryAdd(name, value);
                }
                else
                {
                    string? advice = misplaced?.Invoke(name)
                        ?? misplaced?.Invoke(Synonyms.GetValueOrDefault(name, name));
                    throw key.Error(
                        advice ?? $"unknown key {key.Value.Quoted()}. {Suggestion.For(name, known, Synonyms)}"
                    );
                }
            }

            mapping = merged;
        }

        return entries;
    }
}
