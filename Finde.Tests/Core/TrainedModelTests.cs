using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using CsCheck;
using Finde.Core;
using Finde.Core.Data;
using Finde.Tests.Support;
using static Finde.Tests.Support.Numeric;

namespace Finde.Tests.Core;

public class TrainedModelTests
{
    [Theory]
    [InlineData("base=node")]
    [InlineData("base=hnn")]
    [InlineData("second-order=true")]
    public void A_model_predicts_in_the_users_units_and_holds_its_invariant(string setting)
    {
        // Millimetres, and milliseconds.
        Measurements data = Simulated
            .Oscillator()
            .Map((value, i) => i == 0 ? 1000 * value + 5000 : value, timeUnit: 1000);
        Series truth = data.Trajectories.Series[2];
        using TrainedModel model = TrainedModel.Train(
            data,
            [setting, "variant=dfinde", "k=1", "iterations=1500", "width=16"]
        );

        double[][] path = [.. model.Predict(truth[0].ToArray(), steps: 25, dt: 100)];

        Assert.Equal((26, 50), (path.Length, model.Dt));
        Assert.Equal(truth[50][0], path[^1][0], 20.0);
        Assert.Equal(truth[50][1], path[^1][1], 0.02);
        AssertClose(model.Invariants(path[0]), model.Invariants(path[^1]), 1e-12);
    }

    [Theory]
    [InlineData("2body")]
    [InlineData("2pend")]
    [InlineData("kdv")]
    public void No_damage_to_an_exported_model_ends_in_anything_but_a_model_or_a_clear_refusal(string name)
    {
        using var folder = new TempFolder();
        string stored = Path.Join(AppContext.BaseDirectory, "Releases", "1.0.0", name);
        string json = File.ReadAllText(Path.Join(stored, "model.json"));
        byte[] weights = File.ReadAllBytes(Path.Join(stored, "model.safetensors"));
        Match[] values = [.. Regex.Matches(json, @"(?<="": )(\[[^\]]*\]|""[^""]*""|[^{,\n]+)").AsEnumerable()];
        string[] others =
        [
            "0",
            "-1",
            "1",
            "3",
            "2000000000",
            "1e300",
            "null",
            "true",
            "[]",
            "[1]",
            "[null]",
            "[\"u99\"]",
            "[\"u1\"]",
            "\"chnn\"",
            "\"node\"",
            "\"base\"",
            "\"npm\"",
            "\"leapfrog\"",
        ];
        Gen.Select(Gen.OneOf(values), Gen.OneOf(others), Gen.Int[0, 3 * weights.Length], Gen.Byte)
            .Check(400, damage =>
            {
                (Match value, string other, int at, byte replacement) = damage;
                folder.Write(
                    "model.json",
                    at < weights.Length ? json : json.Remove(value.Index, value.Length).Insert(value.Index, other)
                );
                File.WriteAllBytes(
                    folder["model.safetensors"],
                    [.. weights.Select((original, i) => i == at ? replacement : original)]
                );

                Exception error = Record.Exception(() =>
                {
                    using TrainedModel model = TrainedModel.Load(folder.Path);
                    _ = model.Invariants(model.Predict(Random(model.Columns.Count, seed: 1), 1).Last());
                });

                Assert.True(error is null or InputException, error?.ToString());
            });
    }

    [Fact]
    public void The_library_gives_the_same_results_in_a_program_with_a_decimal_comma()
    {
        using var folder = new TempFolder();
        string file = folder.Write("spring.csv", Simulated.Oscillator().ToCsv());
        (string Formula, double End) Use()
        {
            Measurements data = Measurements.Load([file]);
            using TrainedModel trained = TrainedModel.Train(
                data,
                ["variant=dfinde", "known=q^2 + 0.5*v^2 - 1e-9*q", "learning-rate=0.0025", "iterations=20", "width=4"]
            );
            trained.Export(folder["model"]);
            using TrainedModel model = TrainedModel.Load(folder["model"]);
            return (
                model.Formulas(data)[0].Expression + File.ReadAllText(Path.Join(folder["model"], "model.json")),
                model.Predict([0.5, 0], 3).Last()[0]
            );
        }

        (string, double) expected = Use();
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        german.NumberFormat.NumberDecimalSeparator = ",";
        german.NumberFormat.NumberGroupSeparator = ".";
        german.NumberFormat.NegativeSign = "−";
        CultureInfo usual = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = german;
        try
        {
            Assert.Equal(expected, Use());
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    [Theory]
    [InlineData("dataset=fhn", new[] { 8, 4 })]
    [InlineData("dataset=kdv", new[] { 8, 1, 3 })]
    public void An_exported_model_loads_as_it_was(string dataset, int[] firstLayer)
    {
        using var folder = new TempFolder();
        using TrainedModel model = TrainedModel.Train(
            Simulated.Oscillator(),
            [
                dataset,
                "variant=cfinde",
                "k=3",
                "iterations=5",
                "width=8",
                "train-series=100",
                "train-steps=50",
                "test-steps=5",
            ]
        );
        double[] start = Random(model.Columns.Count, seed: 1);

        model.Export(folder.Path);

        using TrainedModel loaded = TrainedModel.Load(folder.Path);
        Assert.Equal(model.Predict(start, 3), loaded.Predict(start, 3));
        Assert.Equal(model.Invariants(start), loaded.Invariants(start));
        byte[] file = File.ReadAllBytes(folder["model.safetensors"]);
        Assert.Equal(
            firstLayer,
            JsonNode
                .Parse(file.AsSpan(8, (int)BitConverter.ToInt64(file)))["invariants.0.weight"]["shape"]
                .AsArray()
                .Select(size => (int)size)
        );

        File.WriteAllBytes(folder["model.safetensors"], file[..^8]);
        Assert.Contains(
            "not a whole exported model",
            Assert.Throws<InputException>(() => TrainedModel.Load(folder.Path)).Message
        );
        folder.Write("model.json", """{ "format": 4 }""");
        Assert.Contains("newer", Assert.Throws<InputException>(() => TrainedModel.Load(folder.Path)).Message);
    }
}
