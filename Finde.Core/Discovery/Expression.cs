using System.Globalization;

namespace Finde.Core.Discovery;

/// <summary>A formula in the state's elements. Two that are written alike are equal.</summary>
internal abstract record Expression
{
    /// <summary>Its number of nodes.</summary>
    public abstract int Size { get; }

    public bool IsPolynomial => this switch
    {
        Binary node => node.Left.IsPolynomial && (node.Operator == '/' ? node.Right is Constant : node.Right.IsPolynomial),
        Power power => power.Base.IsPolynomial,
        _ => this is not Call,
    };

    /// <summary>How tightly it binds: 1 for a sum, 2 for a product, 3 for a power, 4 for what never needs brackets.</summary>
    protected virtual int Precedence => 4;

    public static Expression operator +(Expression x, Expression y) => new Binary('+', x, y);

    public static Expression operator -(Expression x, Expression y) => new Binary('-', x, y);

    public static Expression operator *(Expression x, Expression y) => new Binary('*', x, y);

    public static Expression operator /(Expression x, Expression y) => new Binary('/', x, y);

    public static string Format(double value) => value.ToString("G10", CultureInfo.InvariantCulture).Replace("E-0", "e-", StringComparison.Ordinal).Replace("E+", "e", StringComparison.Ordinal).Replace('E', 'e');

    public abstract double Value(ReadOnlySpan<double> u);

    /// <summary>gradient += weight·∇.</summary>
    public abstract void AddGradient(ReadOnlySpan<double> u, double weight, Span<double> gradient);

    public abstract string Print(IReadOnlyList<string> names);

    /// <summary>In brackets if it binds less tightly than <paramref name="least"/>.</summary>
    public string Print(IReadOnlyList<string> names, int least) => Precedence < least ? $"({Print(names)})" : Print(names);

    public sealed record Constant(double Number) : Expression
    {
        public override int Size => 1;

        protected override int Precedence => Number < 0 ? 1 : 4;

        public override double Value(ReadOnlySpan<double> u) => Number;

        public override void AddGradient(ReadOnlySpan<double> u, double weight, Span<double> gradient)
        {
        }

        public override string Print(IReadOnlyList<string> names) => Format(Number);
    }

    public sealed record Variable(int Index) : Expression
    {
        public override int Size => 1;

        public override double Value(ReadOnlySpan<double> u) => u[Index];

        public override void AddGradient(ReadOnlySpan<double> u, double weight, Span<double> gradient) => gradient[Index] += weight;

        public override string Print(IReadOnlyList<string> names) => names[Index];
    }

    public sealed record Binary(char Operator, Expression Left, Expression Right) : Expression
    {
        public override int Size { get; } = 1 + Left.Size + Right.Size;

        protected override int Precedence => Operator is '+' or '-' ? 1 : 2;

        public override double Value(ReadOnlySpan<double> u)
        {
            (double x, double y) = (Left.Value(u), Right.Value(u));
            return Operator switch { '+' => x + y, '-' => x - y, '*' => x * y, _ => x / y };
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
            Left.Print(names, Precedence) + (Precedence == 1 ? $" {Operator} " : $"{Operator}") + Right.Print(names, Operator is '-' or '/' ? Precedence + 1 : Precedence);
    }

    public sealed record Power(Expression Base, int Exponent) : Expression
    {
        public override int Size => Base.Size + Exponent - 1;

        protected override int Precedence => 3;

        public override double Value(ReadOnlySpan<double> u) => Raise(Base.Value(u), Exponent);

        public override void AddGradient(ReadOnlySpan<double> u, double weight, Span<double> gradient) => Base.AddGradient(u, weight * Exponent * Raise(Base.Value(u), Exponent - 1), gradient);

        public override string Print(IReadOnlyList<string> names) => FormattableString.Invariant($"{Base.Print(names, 4)}^{Exponent}");

        private static double Raise(double x, int exponent) => exponent == 0 ? 1 : x * Raise(x, exponent - 1);
    }

    /// <param name="Name">sin, cos, log or sqrt.</param>
    public sealed record Call(string Name, Expression Argument) : Expression
    {
        public override int Size => 2 + Argument.Size;

        public override double Value(ReadOnlySpan<double> u) => At(Argument.Value(u)).Value;

        public override void AddGradient(ReadOnlySpan<double> u, double weight, Span<double> gradient) => Argument.AddGradient(u, weight * At(Argument.Value(u)).Slope, gradient);

        public override string Print(IReadOnlyList<string> names) => $"{Name}({Argument.Print(names)})";

        private (double Value, double Slope) At(double x) => Name switch
        {
            "sin" => Math.SinCos(x),
            "cos" => (Math.Cos(x), -Math.Sin(x)),
            "log" => (Math.Log(x), 1 / x),
            _ => (Math.Sqrt(x), 0.5 / Math.Sqrt(x)),
        };
    }
}
