using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Structures;

/// <summary>What an <see cref="IStructure"/> has found.</summary>
/// <param name="Formulas">The laws. They are independent, and each counts.</param>
/// <param name="Reason">What the data was taken for, what was found, and what data would show more.</param>
internal sealed record StructureLaws(Formula[] Formulas, string Reason)
{
    /// <summary>The laws that a model can hold, in the measurements' columns.</summary>
    public Expression[] Known { get; init; } = [];

    /// <summary>The same for a field, as the setting <c>known</c> takes them.</summary>
    public string[] Integrals { get; init; } = [];

    /// <summary>Whether finding nothing says nothing, so that the verdict gives no count.</summary>
    public bool IsInconclusive { get; init; }

    /// <summary>As a share of how far the state moves.</summary>
    public double Noise { get; init; }

    /// <inheritdoc cref="Verdict.Unproven"/>
    public Rejection[] Unproven { get; init; } = [];

    /// <summary>The nearest misses, nearest first.</summary>
    public Rejection[] Rejected { get; init; } = [];

    /// <summary>Each law, and then each unproven quantity, over time.</summary>
    public Trace[] Traces { get; init; } = [];

    /// <param name="explains">Whether to list the nearest misses.</param>
    public Verdict ToVerdict(bool explains) =>
        new(IsInconclusive ? null : Formulas.Length, Reason, Formulas, Noise, [])
        {
            IsGraded = true,
            Given = Known.Length,
            Unproven = Unproven,
            Rejected = explains ? Rejected : [],
            Traces = Traces,
        };
}
