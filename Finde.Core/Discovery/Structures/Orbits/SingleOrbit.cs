namespace Finde.Core.Discovery.Structures.Orbits;

internal sealed class SingleOrbit : IStructure
{
    public StructureLaws? Find(Inquiry inquiry) => null;
}
