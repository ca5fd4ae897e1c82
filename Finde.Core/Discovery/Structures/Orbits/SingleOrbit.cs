using Finde.Core.Data;
using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Discovery.Writing;

namespace Finde.Core.Discovery.Structures.Orbits;

/// <summary>One precise run of one body, with its velocities. Its laws are an energy and angular momenta.</summary>
internal sealed class SingleOrbit : IStructure
{
    public StructureLaws? Find(Inquiry inquiry)
    {
        Measurements data = inquiry.Data;
        if (data.Whole is not { Series.Count: 1, Dimension: 2 or 4 or 6 } || Reasons.NotToLook(data) is not null)
        {
            return null;
        }

        Trajectories run = Cleaning.Unwrap(data.Whole);
        if (Coordinates.Of(run) is not { } coordinates)
        {
            return null;
        }

        var orbit = new Orbit(run.Series[0]);
        FittedForm[] all = [.. FamiliarForms.Of(coordinates).Select(orbit.Fit).OfType<FittedForm>()];
        FittedForm[] steady =
        [
            .. Simplest(all, inSpace: run.Dimension == 6)
                .Where(OrbitPolicy.IsSteady)
                .Where(OrbitPolicy.IsWorthAMention),
        ];
        if (steady.Length == 0)
        {
            return null;
        }

        Findings general = Pipeline.FindFormulas(data, TermBuilder.Functions, inquiry.Seed, inquiry.Parallel);
        var writer = new OrbitWriter(orbit, general);
        foreach (FittedForm formula in steady)
        {
            writer.Add(formula, OrbitPolicy.Judge(formula, all));
        }

        return writer.Write();
    }

    /// <summary>The best energy, and the best angular momentum, or in space all three of its components.</summary>
    private static IEnumerable<FittedForm> Simplest(FittedForm[] all, bool inSpace)
    {
        ILookup<bool, FittedForm> isEnergy = all.ToLookup(formula => formula.Form.IsEnergy);
        IEnumerable<FittedForm> momenta = inSpace ? isEnergy[false] : isEnergy[false].OrderBy(OrbitPolicy.Bits).Take(1);
        return isEnergy[true].OrderBy(OrbitPolicy.Bits).Take(1).Concat(momenta);
    }
}
