namespace Finde.Core.Discovery.Structures.Bodies;

internal sealed class ManyBodies : IStructure
{
    public StructureLaws? Find(Inquiry inquiry) => null;
}
