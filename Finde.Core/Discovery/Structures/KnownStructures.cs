using Finde.Core.Data;
using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Structures.Bodies;
using Finde.Core.Discovery.Structures.Fields;
using Finde.Core.Discovery.Structures.Networks;
using Finde.Core.Discovery.Structures.Orbits;
using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Structures;

/// <summary>The structures that discovery recognises.</summary>
internal static class KnownStructures
{
    /// <summary>The first that recognises the data answers, so the most specific come first.</summary>
    private static readonly IStructure[] All =
    [
        new Field(),
        new ManyBodies(),
        new ReactionNetwork(),
        new SingleOrbit(),
    ];

    /// <summary>A structure sees the state alone, so its laws hold whatever the parameters and the inputs are.</summary>
    /// <returns>Null if the data has none of the structures.</returns>
    public static StructureLaws? Find(Inquiry inquiry)
    {
        int[] columns = inquiry.Data.State;
        Inquiry ofState = inquiry with { Data = inquiry.Data.SelectColumns(columns) };
        if (inquiry.Bodies is null && HasMasses(inquiry.Data))
        {
            return null;
        }

        StructureLaws? laws = All.Select(structure => structure.Find(ofState)).FirstOrDefault(laws => laws is not null);
        Expression InAllColumns(Expression law) => law.Substitute(column => new Expression.Variable(columns[column]));

        return laws is null ? null : laws with { Known = [.. laws.Known.Select(InAllColumns)] };
    }

    /// <summary>
    /// Whether the series differ in their bodies' masses. The structure fits one mass to each body, where the family
    /// <see cref="WeighedBodies"/> takes them from the parameters.
    /// </summary>
    private static bool HasMasses(Measurements data)
    {
        string[] symbols = ColumnNames.Symbols(data.Columns);
        int[] parameters = data.Conditions?.Parameters ?? [];
        bool Differs(int column) => data.Whole.Series.DistinctBy(series => series[0][column]).Skip(1).Any();

        return parameters.Length > 0
            && BodyNames.Recognise(data.StateColumns) is { } layout
            && WeighedBodies.Masses(layout, [.. parameters.Select(column => symbols[column])]) is { } masses
            && masses.Any(mass => Differs(parameters[mass]));
    }
}
