using System.Runtime.InteropServices;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Models;

namespace Finde.Client.Evaluation;

// The lines that `finde evaluate` reads and writes. JSON holds their bytes in base64.

/// <summary>The first line, which describes the model.</summary>
/// <param name="Trial">Null for an exported model.</param>
/// <param name="Symbols">Each column as a formula names it.</param>
internal sealed record Greeting(
    int Protocol,
    string? Trial,
    IReadOnlyList<string> Columns,
    string[] Symbols,
    string[] Parameters,
    string[] Inputs,
    int K,
    double Dt
)
{
    public static Greeting Of(ModelDescription model, string? trial) =>
        new(
            CallingProgram.Protocol,
            trial,
            model.Columns,
            ColumnNames.Symbols(model.Columns),
            model.Parameters ?? [],
            model.Inputs ?? [],
            model.Shape.K,
            model.Dt
        );
}

/// <summary>It has one of the first three, as <see cref="Rows"/>. The others go with a prediction.</summary>
internal sealed record Request(
    byte[]? Field,
    byte[]? Invariants,
    byte[]? Predict,
    int Steps,
    double? Dt,
    byte[]? Inputs
);

internal sealed record Reply(byte[]? Values, string[] Warnings, string? Error = null);

/// <summary>Rows of numbers as little-endian float64, one row after another.</summary>
internal static class Rows
{
    public static double[] Read(byte[] bytes, int width) =>
        bytes.Length % (width * sizeof(double)) == 0
            ? MemoryMarshal.Cast<byte, double>(bytes).ToArray()
            : throw new InputException($"{bytes.Length} bytes are not whole rows of {width} numbers.");

    public static byte[] Write(ReadOnlySpan<double> values) => MemoryMarshal.AsBytes(values).ToArray();
}
