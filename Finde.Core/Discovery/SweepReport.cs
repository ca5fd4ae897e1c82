using Finde.Core.Sweeps;

namespace Finde.Core.Discovery;

/// <summary>What a report says of a sweep. The table's cells are the plan's, in the same order.</summary>
/// <param name="Verdict">For a sweep that <c>discover</c> ran to its end.</param>
internal sealed record SweepReport(SweepPlan Plan, SweepTable Table, DateTimeOffset Submitted, Verdict? Verdict);
