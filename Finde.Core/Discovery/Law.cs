using Finde.Core.Discovery.Fitting;
using Finde.Core.Discovery.Judging;

namespace Finde.Core.Discovery;

/// <summary>A proposal that has been tested. It is a law if its ruling accepts it.</summary>
/// <param name="Quantity">On the pooled series.</param>
internal sealed record Law(Proposal Proposal, Case Case, Quantity Quantity)
{
    public Ruling Ruling { get; } = Policy.Judge(Case);

    public Assessment Measured => Case.Measured;

    /// <summary>The same proposal, judged again now that more is known.</summary>
    public Law Given(Case facts) => new(Proposal, facts, Quantity);
}
