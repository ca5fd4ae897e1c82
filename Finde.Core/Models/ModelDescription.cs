using Finde.Core.Solvers;

namespace Finde.Core.Models;

/// <summary>All of a model but its weights. It is stored in checkpoints, and exported as model.json.</summary>
/// <param name="Dt">The usual time between the data's samples.</param>
internal sealed record ModelDescription(IReadOnlyList<string> Columns, double Dt, ModelShape Shape, Scaling Scaling, string Solver, int Substeps, double Rtol, double Atol, int MaxSteps)
{
    public Solver ToSolver() => new(Tableau.Named(Solver), Substeps, Rtol, Atol, MaxSteps);
}
