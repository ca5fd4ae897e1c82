using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Finde.Core.Formulas.FormulaProgram;

namespace Finde.Core.Formulas;

/// <summary>
/// Runs a <see cref="FormulaProgram"/> on a block of states at a time. A register holds one number for each state.
/// </summary>
internal sealed class CompiledFormulas
{
    /// <summary>
    /// States in a block: enough to spread the cost of an operation, and few enough to stay in the cache.
    /// </summary>
    public const int Block = 32;

    private readonly FormulaProgram _program;
    private readonly double[] _registers;

    /// <inheritdoc cref="FormulaProgram(Expression[], int, int)"/>
    public CompiledFormulas(Expression[] formulas, int inputs, int byElements)
    {
        _program = new(formulas, inputs, byElements);
        _registers = new double[(inputs + _program.Operations.Length) * Block];
        foreach (
            (int index, Operation operation) in _program
                .Operations.Index()
                .Where(step => step.Item.Kind == Kind.Constant)
        )
        {
            this[inputs + index].Fill(operation.Number);
        }
    }

    /// <inheritdoc cref="FormulaProgram.Outputs"/>
    public int[] Outputs => _program.Outputs;

    public Span<double> this[int register] => _registers.AsSpan(register * Block, Block);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int states)
    {
        Span<Vector<double>> all = MemoryMarshal.Cast<double, Vector<double>>(_registers.AsSpan());
        int stride = Block / Vector<double>.Count;
        int vectors = (states + Vector<double>.Count - 1) / Vector<double>.Count;
        int register = _program.Inputs;
        foreach (ref Operation operation in _program.Operations.AsSpan())
        {
            Span<Vector<double>> x = all.Slice(operation.Left * stride, vectors);
            Span<Vector<double>> y = all.Slice(operation.Right * stride, vectors);
            Span<Vector<double>> result = all.Slice(register * stride, vectors);
            switch (operation.Kind)
            {
                case Kind.Add:
                    for (int i = 0; i < result.Length; i++)
                    {
                        result[i] = x[i] + y[i];
                    }

                    break;
                case Kind.Subtract:
                    for (int i = 0; i < result.Length; i++)
                    {
                        result[i] = x[i] - y[i];
                    }

                    break;
                case Kind.Multiply:
                    for (int i = 0; i < result.Length; i++)
                    {
                        result[i] = x[i] * y[i];
                    }

                    break;
                case Kind.Divide:
                    for (int i = 0; i < result.Length; i++)
                    {
                        result[i] = x[i] / y[i];
                    }

                    break;
                case Kind.Angle:
                    for (int i = 0; i < states; i++)
                    {
                        this[register][i] = Math.Atan2(this[operation.Left][i], this[operation.Right][i]);
                    }

                    break;
                case not Kind.Constant:
                    RunScalar(operation, this[operation.Left], this[register][..states]);
                    break;
            }

            register++;
        }
    }

    private static void RunScalar(in Operation operation, ReadOnlySpan<double> x, Span<double> result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = operation.Function?.Evaluate(x[i]).Value ?? Math.Pow(x[i], operation.Number);
        }
    }
}
