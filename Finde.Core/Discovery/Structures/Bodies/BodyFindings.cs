using Finde.Core.Data;
using Finde.Core.Discovery.Judging;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>All that was tried on one layout of bodies: the masses first, then the laws that need them, and distances.</summary>
internal sealed class BodyFindings
{
    private readonly List<BodyCase> _cases = [];

    public BodyFindings(Inquiry inquiry, BodyLayout layout)
    {
        CancellationToken cancellation = inquiry.Parallel.CancellationToken;
        Motion = new(inquiry.Data, layout, inquiry.Seed);
        MassFit fit = MassFit.Of(Motion, cancellation);
        if (fit.IsShown && layout.HasRates)
        {
            AddMechanics(fit, inquiry.Data, inquiry.Parallel);
        }
        else if (fit.IsShown)
        {
            Masses = fit.Weights;
            _cases.AddRange(fit.Cases);
        }
        else
        {
            // A component that holds with masses that the others refute may hold by symmetry alone.
            _cases.AddRange(fit.Cases.Where(sum => !BodyPolicy.IsLaw(sum)));
        }

        // Where a potential accounts for the motion, a steady distance is a round orbit or a cold bond.
        bool mayBeRigid = Energy is null && Motion.Layout.Dimension > 1;
        BodyCase[] distances = mayBeRigid
            ? new FixedDistances(Motion, cancellation).Propose(mayHavePivots: !IsFree)
            : [];
        BodyCase[] rigid = Array.FindAll(distances, BodyPolicy.IsLaw);
        RigidBodies = Rigidity.Groups(rigid.Select(distance => distance.Link!));
        IEnumerable<BodyCase> independent = Rigidity.Independent(rigid, Motion.Layout, cancellation);
        Laws = [.. _cases.Where(BodyPolicy.IsLaw), .. independent.OrderBy(law => (law.Link!.First, law.Link.Second))];
        Refused =
        [
            .. _cases
                .Concat(distances)
                .Where(one => !BodyPolicy.IsLaw(one))
                .OrderBy(one => (one.Law != BodyLaw.Energy, one.Measured.Scatter)),
        ];
    }

    public BodyMotion Motion { get; }

    /// <summary>They are independent.</summary>
    public BodyCase[] Laws { get; }

    /// <summary>The energy, and then the steadiest first.</summary>
    public BodyCase[] Refused { get; }

    /// <summary>Up to one factor. Null if they were not shown.</summary>
    public double[]? Masses { get; private set; }

    /// <summary>Null unless it is a law.</summary>
    public Energy? Energy { get; private set; }

    public List<int[]> RigidBodies { get; }

    private bool IsFree =>
        _cases.Exists(law => law.Law is BodyLaw.Momentum or BodyLaw.CentreOfMass && BodyPolicy.IsLaw(law));

    private void AddMechanics(MassFit fit, Measurements data, ParallelOptions parallel)
    {
        var momenta = new Momenta(Motion, fit.Weights);
        IEnumerable<BodyCase> witnesses = momenta.Angular().Where(BodyPolicy.IsLaw).DefaultIfEmpty(fit.Cases[0]);
        Motion.LowerNoiseTo(witnesses.Max(law => law.Measured.Scatter / law.Measured.Noise));
        Masses = Motion.Layout.HasMomenta
            ? Inertia
                .Masses(data.Trajectories, Motion.Layout)
                ?.Zip(fit.Weights, (mass, weight) => mass * weight)
                .ToArray()
            : fit.Weights;

        // Where the frames are too far apart to show the masses, equal ones are still worth a try.
        double[] masses = Masses ?? fit.Weights;
        BodyCase[] angular = momenta.Angular();
        BodyCase[] linear = momenta.Linear(angular);
        _cases.AddRange([.. linear, .. angular]);
        int[] pushedAxes = [.. Enumerable.Range(0, linear.Length).Where(axis => !BodyPolicy.IsLaw(linear[axis]))];
        if (
            masses.Length <= EnergySearch.MaxBodies
            && new EnergySearch(Motion, fit.Weights, masses, parallel).Find(pushedAxes) is { } energy
        )
        {
            _cases.Add(energy.Fit.Case(energy));
            Energy = BodyPolicy.IsLaw(_cases[^1]) ? energy : null;
        }

        _cases.AddRange(momenta.OfCentre(masses, linear));
    }
}
