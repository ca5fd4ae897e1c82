using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Families;

/// <summary>The terms that one kind of law is summed from. It knows nothing of how they are fitted or judged.</summary>
internal interface ITermFamily
{
    /// <summary>Whether it is tried on a single arc, along which a richer library always has a constant sum.</summary>
    bool SuitsOneArc => false;

    /// <summary>Lists of terms. Each is fitted apart, since a small library finds a law in more noise.</summary>
    IEnumerable<IEnumerable<Expression>> Libraries(TermBuilder terms);
}
