namespace Finde.Core.Data;

/// <summary>What a density is a function of: a component of a field, or one of its derivatives along an axis.</summary>
/// <param name="Order">0 for the component itself.</param>
internal sealed record FieldVariable(int Component, int Axis, int Order)
{
    private const int MaxOrder = 2;

    /// <summary>The components first, then their first derivatives, and then their second.</summary>
    public static FieldVariable[] All(FieldGrid grid) =>
        [
            .. from order in Enumerable.Range(0, MaxOrder + 1)
            from axis in Enumerable.Range(0, order == 0 ? 1 : grid.Axes.Length)
            from component in Enumerable.Range(0, grid.Components.Length)
            select new FieldVariable(component, axis, order),
        ];

    /// <summary>Of <see cref="All"/>: u, u_x, u_xx.</summary>
    public static string[] Names(FieldGrid grid) =>
        [
            .. All(grid)
                .Select(variable =>
                    grid.Components[variable.Component]
                    + (variable.Order == 0 ? "" : "_" + new string(FieldGrid.AxisNames[variable.Axis], variable.Order))
                ),
        ];
}
