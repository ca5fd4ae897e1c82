namespace Finde.Core.Discovery.Structures;

/// <summary>A kind of data whose structure lets even one run prove a law: a field, a reaction network, many bodies.</summary>
internal interface IStructure
{
    /// <returns>Null if the data is not of this kind, so that the next kind or the families of terms take it.</returns>
    StructureLaws? Find(Inquiry inquiry);
}
