using Finde.Core.Data;
using Finde.Core.Formulas;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Structures.Fields;

/// <summary>One term that a law's density may have: a formula in the <see cref="FieldVariable"/>s.</summary>
/// <param name="Order">How many derivatives it takes in all.</param>
internal sealed record Density(Expression Formula, int Order)
{
    /// <summary>Beyond this order, a term is in few laws, and noise or a simulator's error swamps it.</summary>
    private const int MaxBasicOrder = 2;

    public bool IsBasic => Order <= MaxBasicOrder;

    /// <summary>Whether it is made of the squares of several components, with one weight for all.</summary>
    public bool IsModulus { get; init; }

    public static Density Of(Expression formula, FieldVariable[] variables) =>
        new(formula, OrderOf(formula, variables));

    /// <summary>
    /// Which of the field's symmetries would turn its sign: a bit for the mirror of each axis, and one for the sign of
    /// each component. Null if it is neither even nor odd.
    /// </summary>
    public int? Parity(FieldVariable[] variables)
    {
        int? Of(Expression formula) =>
            formula switch
            {
                Variable at when variables[at.Index] is var variable => (variable.Order % 2 << variable.Axis)
                    | (1 << (FieldGrid.AxisNames.Length + variable.Component)),
                Binary { Operator: '*' or '/' } product => Of(product.Left) ^ Of(product.Right),
                Binary sum => Of(sum.Left) == Of(sum.Right) ? Of(sum.Left) : null,
                Power power => power.Exponent % 2 == 0 ? 0 : Of(power.Base),
                Call call when call.Function == ElementaryFunction.Sin => Of(call.Argument),
                _ => 0,
            };

        return Of(Formula);
    }

    private static int OrderOf(Expression formula, FieldVariable[] variables) =>
        formula switch
        {
            Variable variable => variables[variable.Index].Order,
            Binary { Operator: '*' } product => OrderOf(product.Left, variables) + OrderOf(product.Right, variables),
            Binary node => Math.Max(OrderOf(node.Left, variables), OrderOf(node.Right, variables)),
            Power power => (int)Math.Abs(power.Exponent) * OrderOf(power.Base, variables),
            _ => formula.Variables().Select(index => variables[index].Order).DefaultIfEmpty().Max(),
        };
}
