using Finde.Core.Data;
using Finde.Core.Solvers;

namespace Finde.Core.Trials;

/// <summary>
/// The solver of a trial. <c>solver: auto</c> takes the fixed steps with the fewest evaluations that the training
/// series allow: n steps of order p err by about Δ^(p+1)u / ((p+1)!·n^p) an interval, where Δ is the data's own
/// difference.
/// </summary>
internal static class SolverChoice
{
    private const int MaxSteps = 8;

    /// <summary>
    /// As shares of the change in an interval. They can be loose, because the learned field takes up most of a smooth
    /// error. The estimate runs high at order four: on the double pendulum it is several times RK4's true error.
    /// </summary>
    private const double SecondOrderTolerance = 2e-4;
    private const double FourthOrderTolerance = 1e-3;

    public static Solver For(TrialSettings settings, Dataset data)
    {
        if (settings.Solver != TrialSettings.AutoSolver)
        {
            return new Solver(
                Tableau.Named(settings.Solver),
                settings.Substeps,
                settings.Rtol,
                settings.Atol,
                settings.MaxSteps
            );
        }

        double change = Differences.RootMeanSquare(data, 1);
        Solver Sufficient(Tableau tableau, double factorial, double tolerance)
        {
            double error = Differences.RootMeanSquare(data, tableau.Order + 1) / factorial / change;
            if (data.Traits.MayBeNoisy)
            {
                // Noise and uneven steps swell the higher differences, so these are bounded by what three times the
                // mean frequency would give.
                error = Math.Min(error, Math.Pow(3 * change, tableau.Order) / factorial);
            }

            double needed = Math.Pow(error * settings.Form.SolverStrictness / tolerance, 1.0 / tableau.Order);
            double steps = double.IsFinite(error) ? Math.Ceiling(needed) : 1;
            return new Solver(tableau, Math.Max(settings.Substeps, (int)Math.Min(steps, MaxSteps)));
        }

        Solver second = Sufficient(Tableau.Midpoint, 6, SecondOrderTolerance);
        Solver fourth = Sufficient(Tableau.Rk4, 120, FourthOrderTolerance);
        return second.Substeps < MaxSteps && second.Substeps < 2 * fourth.Substeps ? second : fourth;
    }
}
