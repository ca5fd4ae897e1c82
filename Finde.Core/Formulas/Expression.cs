using System.Globalization;
using System.Text.Json.Serialization;

namespace Finde.Core.Formulas;

/// <summary>A formula in the state's elements. Two that are written alike are equal.</summary>
[JsonConverter(typeof(ExpressionJson))]
internal abstract record Expression
{
    /// <summary>Its number of nodes, with a power counted as the product that it stands for.</summary>
    public abstract int Size { get; }

    public bool IsPolynomial =>
        this switch
        {
            Binary node => node.Left.IsPolynomial
                && (node.Operator == '/' ? node.Right is Constant : node.Right.IsPolynomial),
            Power power => power.Base.IsPolynomial && power.Exponent >= 0 && double.IsInteger(power.Exponent),
            _ => this is not (Call or Angle),
        };

    /// <summary>Whether its gradient is the same everywhere, as far as its form shows.</summary>
    public bool IsLinear =>
        this switch
        {
            Binary { Operator: '+' or '-' } sum => sum.Left.IsLinear && sum.Right.IsLinear,
            Binary product => (product.Right.RequiredDimension == 0 && product.Left.IsLinear)
                || (product is { Operator: '*', Left.RequiredDimension: 0 } && product.Right.IsLinear),
            _ => this is Variable || RequiredDimension == 0,
        };

    /// <summary>How many elements of the state it reaches into, from the first: 0 for a constant.</summary>
    public int RequiredDimension =>
        this switch
        {
            Variable variable => variable.Index + 1,
            Binary node => Math.Max(node.Left.RequiredDimension, node.Right.RequiredDimension),
            Power power => power.Base.RequiredDimension,
            Call call => call.Argument.RequiredDimension,
            Angle angle => Math.Max(angle.Y.RequiredDimension, angle.X.RequiredDimension),
            _ => 0,
        };

    /// <summary>
    /// How tightly it binds: 1 for a sum, 2 for a product, 3 for a power, 4 for what never needs brackets.
    /// </summary>
    protected virtual int Precedence => 4;

    public static Expression operator +(Expression x, Expression y) => new Binary('+', x, y);

    public static Expression operator -(Expression x, Expression y) => new Binary('-', x, y);

    public static Expression operator *(Expression x, Expression y) => new Binary('*', x, y);

    public static Expression operator /(Expression x, Expression y) => new Binary('/', x, y);

    public static Expression operator -(Expression x) =>
        x is Constant constant ? new Constant(0 - constant.Number) : new Constant(0) - x;

    /// <summary>The fewest digits that read back as the same number.</summary>
    public static string Format(double value) =>
        value
            .ToString(CultureInfo.InvariantCulture)
            .Replace("E-0", "e-", StringComparison.Ordinal)
            .Replace("E+", "e", StringComparison.Ordinal)
            .Replace('E', 'e');

    public abstract double Value(ReadOnlySpan<double> u);

    /// <summary>gradient += weight·∇.</summary>
    public abstract void AddGradient(ReadOnlySpan<double> u, double weight, Span<double> gradient);

    /// <summary>
    /// Its rate of change where element i changes at the rate of element i + <paramref name="shift"/>.
    /// </summary>
    public Expression DirectionalDerivative(int shift) => Derivative(shift) ?? new Constant(0);

    /// <summary>The elements of the state that it uses, as often as it uses them.</summary>
    public IEnumerable<int> Variables() =>
        this switch
        {
            Variable variable => [variable.Index],
            Binary node => node.Left.Variables().Concat(node.Right.Variables()),
            Power power => power.Base.Variables(),
            Call call => call.Argument.Variables(),
            Angle angle => angle.Y.Variables().Concat(angle.X.Variables()),
            _ => [],
        };

    /// <summary>The same formula with another in place of each element of the state.</summary>
    public Expression Substitute(Func<int, Expression> element) =>
        this switch
        {
            Variable variable => element(variable.Index),
            Binary node => new Binary(node.Operator, node.Left.Substitute(element), node.Right.Substitute(element)),
            Power power => new Power(power.Base.Substitute(element), power.Exponent),
            Call call => call.Function.Of(call.Argument.Substitute(element)),
            Angle angle => new Angle(angle.Y.Substitute(element), angle.X.Substitute(element)),
            _ => this,
        };

    public abstract string Print(IReadOnlyList<string> names);

    /// <summary>In brackets if it binds less tightly than <paramref name="least"/>.</summary>
    public string Print(IReadOnlyList<string> names, int least) =>
        Precedence < least ? $"({Print(names)})" : Print(names);

    /// <summary><see cref="DirectionalDerivative"/>, with null for zero.</summary>
    protected abstract Expression? Derivative(int shift);

    public sealed record Constant(double Number) : Expression
    {
        public override int Size => 1;

        protected override int Precedence => Number < 0 ? 1 : 4;

        public override double Value(ReadOnlySpan<double> u) => Number;

        public override void AddGradient(ReadOnlySpan<double> u, double weight, Span<double> gradient) { }

        public override string Print(IReadOnlyList<string> names) => Format(Number);

        protected override Expression? Derivative(int shift) => null;
    }

    public sealed record Variable(int Index) : Expression
    {
        public override int Size => 1;

        public override double Value(ReadOnlySpan<double> u) => u[Index];

        public override void AddGradient(ReadOnlySpan<double> u, double weight, Span<double> gradient) =>
            gradient[Index] += weight;

        public override string Print(IReadOnlyList<string> names) => names[Index];

        protected override Expression Derivative(int shift) => new Variable(Index + shift);
    }

    public sealed record Binary(char Operator, Expression Left, Expression Right) : Expression
    {
        public override int Size { get; } = 1 + Left.Size + Right.Size;

        protected override int Precedence => Operator is '+' or '-' ? 1 : 2;

        public override double Value(ReadOnlySpan<double> u)
        {
            double x = Left.Value(u);
            double y = Right.Value(u);
            return Operator switch
            {
                '+' => x + y,
                '-' => x - y,
                '*' => x * y,
                _ => x / y,
            };
        }

        public override void AddGradient(ReadOnlySpan<double> u, double weight, Span<double> gradient)
        {
            (double byLeft, double byRight) = Operator switch
            {
                '+' => (1, 1),
                '-' => (1, -1),
                '*' => (Right.Value(u), Left.Value(u)),
                _ => (1 / Right.Value(u), -Value(u) / Right.Value(u)),
            };
            Left.AddGradient(u, weight * byLeft, gradient);
            Right.AddGradient(u, weight * byRight, gradient);
        }

        public override string Print(IReadOnlyList<string> names) =>
            (
                this is ('-', Constant { Number: 0 }, _)
                    ? "-"
                    : Left.Print(names, Precedence) + (Precedence == 1 ? $" {Operator} " : $"{Operator}")
            ) + Right.Print(names, Operator is '-' or '/' ? Precedence + 1 : Precedence);

        protected override Expression? Derivative(int shift)
        {
            Expression? left = Left.Derivative(shift) is { } x
                ? Operator switch
                {
                    '*' => x * Right,
                    '/' => x / Right,
                    _ => x,
                }
                : null;
            Expression? right = Right.Derivative(shift) is { } y
                ? Operator switch
                {
                    '+' => y,
                    '-' => -y,
                    '*' => Left * y,
                    _ => -(this * y / Right),
                }
                : null;
            return left is null || right is null ? left ?? right : left + right;
        }
    }

    public sealed record Power(Expression Base, double Exponent) : Expression
    {
        public override int Size => Base.Size + (int)Math.Clamp(Math.Abs(Exponent) - 1, 0, 100);

        protected override int Precedence => 3;

        public override double Value(ReadOnlySpan<double> u) => Raise(Base.Value(u), Exponent);

        public override void AddGradient(ReadOnlySpan<double> u, double weight, Span<double> gradient) =>
            Base.AddGradient(u, weight * Exponent * Raise(Base.Value(u), Exponent - 1), gradient);

        public override string Print(IReadOnlyList<string> names) => $"{Base.Print(names, 4)}^{Format(Exponent)}";

        protected override Expression? Derivative(int shift) =>
            Base.Derivative(shift) is not { } rate ? null
            : Exponent == 1 ? rate
            : new Constant(Exponent) * (Exponent == 2 ? Base : new Power(Base, Exponent - 1)) * rate;

        private static double Raise(double x, double exponent) =>
            exponent == 0 ? 1
            : exponent is 1 or 2 or 3 or 4 ? x * Raise(x, exponent - 1)
            : Math.Pow(x, exponent);
    }

    /// <summary>An elementary function of a formula.</summary>
    public sealed record Call(ElementaryFunction Function, Expression Argument) : Expression
    {
        public override int Size => 2 + Argument.Size;

        public override double Value(ReadOnlySpan<double> u) => Function.Evaluate(Argument.Value(u)).Value;

        public override void AddGradient(ReadOnlySpan<double> u, double weight, Span<double> gradient) =>
            Argument.AddGradient(u, weight * Function.Evaluate(Argument.Value(u)).Slope, gradient);

        public override string Print(IReadOnlyList<string> names) => $"{Function.Name}({Argument.Print(names)})";

        protected override Expression? Derivative(int shift) =>
            Argument.Derivative(shift) is { } rate ? Function.ChainRule(this, rate) : null;
    }

    /// <summary>atan2(y, x): the angle of the point (x, y).</summary>
    public sealed record Angle(Expression Y, Expression X) : Expression
    {
        public const string Name = "atan2";

        public override int Size => 2 + Y.Size + X.Size;

        /// <summary>Its slope by <see cref="Y"/>.</summary>
        public Expression ByY => X / (new Power(X, 2) + new Power(Y, 2));

        public Expression ByX => -(Y / (new Power(X, 2) + new Power(Y, 2)));

        public override double Value(ReadOnlySpan<double> u) => Math.Atan2(Y.Value(u), X.Value(u));

        public override void AddGradient(ReadOnlySpan<double> u, double weight, Span<double> gradient)
        {
            Y.AddGradient(u, weight * ByY.Value(u), gradient);
            X.AddGradient(u, weight * ByX.Value(u), gradient);
        }

        public override string Print(IReadOnlyList<string> names) => $"{Name}({Y.Print(names)}, {X.Print(names)})";

        protected override Expression? Derivative(int shift)
        {
            Expression? byY = Y.Derivative(shift) is { } y ? ByY * y : null;
            Expression? byX = X.Derivative(shift) is { } x ? ByX * x : null;
            return byY is null || byX is null ? byY ?? byX : byY + byX;
        }
    }
}
