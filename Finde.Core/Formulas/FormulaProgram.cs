using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Formulas;

/// <summary>
/// Formulas, or their gradients, as one list of operations, in which what they share is computed once. The arithmetic
/// is that of <see cref="Expression.Value"/> and <see cref="Expression.AddGradient"/>, bit for bit. The first registers
/// are the inputs, and each operation fills the next.
/// </summary>
internal sealed class FormulaProgram
{
    private readonly List<Operation> _operations = [];
    private readonly Dictionary<Operation, int> _registerOf = [];
    private readonly Dictionary<Expression, int> _compiled = new(ReferenceEqualityComparer.Instance);

    /// <param name="byElements">How many of the inputs to take the gradients by. With none, it gives the
    /// values.</param>
    public FormulaProgram(Expression[] formulas, int inputs, int byElements)
    {
        Inputs = inputs;
        Outputs =
            byElements == 0
                ? [.. formulas.Select(Value)]
                : [.. formulas.SelectMany(formula => Gradient(formula, byElements))];
        Operations = [.. _operations];
    }

    public enum Kind
    {
        Constant,
        Add,
        Subtract,
        Multiply,
        Divide,
        Power,
        Call,
        Angle,
    }

    public int Inputs { get; }

    public Operation[] Operations { get; }

    /// <summary>The registers of the values, or else of the gradients, [formulas, elements].</summary>
    public int[] Outputs { get; }

    private int Emit(Operation operation)
    {
        if (_registerOf.TryAdd(operation, Inputs + _operations.Count))
        {
            _operations.Add(operation);
        }

        return _registerOf[operation];
    }

    private int Number(double value) => Emit(new(Kind.Constant, Number: value));

    private int Times(int x, int y) =>
        x == Number(1) ? y
        : y == Number(1) ? x
        : Emit(new(Kind.Multiply, x, y));

    private int Raise(int x, double exponent) =>
        exponent switch
        {
            0 => Number(1),
            1 or 2 or 3 or 4 => Times(x, Raise(x, exponent - 1)),
            _ => Emit(new(Kind.Power, x, Number: exponent)),
        };

    private int Value(Expression formula)
    {
        if (!_compiled.TryGetValue(formula, out int register))
        {
            register = _compiled[formula] = formula switch
            {
                Variable variable => variable.Index,
                Binary { Operator: '+' } sum => Emit(new(Kind.Add, Value(sum.Left), Value(sum.Right))),
                Binary { Operator: '-' } sum => Emit(new(Kind.Subtract, Value(sum.Left), Value(sum.Right))),
                Binary { Operator: '*' } product => Times(Value(product.Left), Value(product.Right)),
                Binary quotient => Emit(new(Kind.Divide, Value(quotient.Left), Value(quotient.Right))),
                Power power => Raise(Value(power.Base), power.Exponent),
                Call call => Emit(new(Kind.Call, Value(call.Argument), Function: call.Function)),
                Angle angle => Emit(new(Kind.Angle, Value(angle.Y), Value(angle.X))),
                _ => Number(formula.Value([])),
            };
        }

        return register;
    }

    private int[] Gradient(Expression formula, int elements)
    {
        int zero = Number(0);
        int[] sums = [.. Enumerable.Repeat(zero, elements)];

        // The weight is asked for only where something depends on it.
        void Pull(Expression part, Func<int> weight)
        {
            if (!part.Variables().Any(element => element < elements))
            {
                return;
            }

            int above = weight();
            switch (part)
            {
                case Variable { Index: var element }:
                    sums[element] = sums[element] == zero ? above : Emit(new(Kind.Add, sums[element], above));
                    break;
                case Binary node:
                    Pull(node.Left, () => Times(above, ByLeft(node)));
                    Pull(node.Right, () => Times(above, ByRight(node)));
                    break;
                case Power power:
                    Pull(power.Base, () =>
                        Times(Times(above, Number(power.Exponent)), Raise(Value(power.Base), power.Exponent - 1))
                    );
                    break;
                case Call call:
                    Pull(call.Argument, () => Times(above, Value(call.Function.ChainRule(call, new Constant(1)))));
                    break;
                case Angle angle:
                    Pull(angle.Y, () => Times(above, Value(angle.ByY)));
                    Pull(angle.X, () => Times(above, Value(angle.ByX)));
                    break;
            }
        }

        Pull(formula, () => Number(1));
        return sums;
    }

    private int ByLeft(Binary node) =>
        node.Operator switch
        {
            '+' or '-' => Number(1),
            '*' => Value(node.Right),
            _ => Emit(new(Kind.Divide, Number(1), Value(node.Right))),
        };

    private int ByRight(Binary node) =>
        node.Operator switch
        {
            '+' => Number(1),
            '-' => Number(-1),
            '*' => Value(node.Left),
            _ => Emit(new(Kind.Divide, Times(Number(-1), Value(node)), Value(node.Right))),
        };

    public readonly record struct Operation(
        Kind Kind,
        int Left = 0,
        int Right = 0,
        double Number = 0,
        ElementaryFunction? Function = null
    );
}
