using Finde.Core.Data;
using Finde.Core.Formulas;
using Finde.Core.Text;

namespace Finde.Core.Discovery.Checking;

/// <summary>A user's formula. Its variables are the columns, and after them its constants to fit.</summary>
internal sealed record GivenFormula(Expression Formula, int Columns, string[] Constants)
{
    /// <summary>The fit starts from many points, and its time grows with the square of their number.</summary>
    private const int MaxConstants = 16;

    /// <exception cref="InputException">It is no formula, or a name in it is more likely a slip than a constant.</exception>
    public static GivenFormula Read(string text, Measurements data)
    {
        string[] symbols = ColumnNames.Symbols(data.Columns);
        (Expression formula, string[] constants) = FormulaParser.ParseOpen(text, symbols);
        var given = new GivenFormula(formula, symbols.Length, constants);
        string columns = $"The columns are {symbols.Abbreviated(end: ".")}";
        if (!formula.Variables().Any(variable => variable < symbols.Length))
        {
            throw new InputException($"the formula {text.Quoted()} has no column in it. {columns}");
        }

        if (formula.Variables().Intersect(data.Conditions?.Inputs ?? []).ToArray() is [int input, ..])
        {
            throw new InputException(
                $"the formula {text.Quoted()} has the input {symbols[input].Quoted()} in it, and a law must hold whatever the inputs do."
            );
        }

        if (constants.Length > MaxConstants)
        {
            string limit = FormattableString.Invariant($"more than {MaxConstants} names that are not columns");
            throw new InputException($"the formula {text.Quoted()} has {limit}. {columns}");
        }

        if (
            Sums.Operands(formula, '*')
                .OfType<Expression.Variable>()
                .FirstOrDefault(factor => factor.Index >= symbols.Length) is
            { } scale
        )
        {
            string name = constants[scale.Index - symbols.Length].Quoted();
            throw new InputException(
                $"in the formula {text.Quoted()}, {name} is no column, and a factor of the whole cannot be fitted. {columns}"
            );
        }

        string[] idle =
        [
            .. constants.Where((_, index) => !given.Matters(index, data.State)).Select(name => name.Quoted()),
        ];
        return idle.Length == 0
            ? given
            : throw new InputException(
                $"in the formula {text.Quoted()}, a term has only {string.Join(", ", idle)} in it, and no column of the state. {columns}"
            );
    }

    /// <summary>The formula in the columns alone.</summary>
    public Expression With(double[] constants) =>
        Formula.Substitute(index =>
            index < Columns ? new Expression.Variable(index) : new Expression.Constant(constants[index - Columns])
        );

    /// <summary>Whether the constant shares a term with the state. Otherwise it only shifts the value.</summary>
    private bool Matters(int constant, int[] state) =>
        Sums.Parts(Formula)
            .Select(part => part.Term.Variables().ToArray())
            .Any(used => used.Contains(Columns + constant) && used.Intersect(state).Any());
}
