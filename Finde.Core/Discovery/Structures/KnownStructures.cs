using Finde.Core.Discovery.Structures.Bodies;
using Finde.Core.Discovery.Structures.Fields;
using Finde.Core.Discovery.Structures.Networks;
using Finde.Core.Discovery.Structures.Orbits;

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

    /// <returns>Null if the data has none of the structures.</returns>
    public static StructureLaws? Find(Inquiry inquiry) =>
        All.Select(structure => structure.Find(inquiry)).FirstOrDefault(laws => laws is not null);
}
