namespace Finde.Core.Systems;

/// <summary>How the paper trains on one system (appendix C). The defaults are those of FitzHugh-Nagumo.</summary>
/// <param name="SecondOrder">Whether its NODE learns only the acceleration.</param>
internal sealed record PaperTraining(int Iterations = 30_000, bool SecondOrder = false, bool DoublePrecision = false);
