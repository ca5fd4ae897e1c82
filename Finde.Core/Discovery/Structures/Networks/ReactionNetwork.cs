namespace Finde.Core.Discovery.Structures.Networks;

internal sealed class ReactionNetwork : IStructure
{
    public StructureLaws? Find(Inquiry inquiry) => null;
}
