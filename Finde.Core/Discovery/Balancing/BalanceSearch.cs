using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Fitting;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Balancing;

/// <summary>Proposes balances from every library, for every course that the inputs may take between rows.</summary>
internal sealed class BalanceSearch(TermBuilder terms, Stretches stretches, ParallelOptions parallel)
{
    private Observations Data => terms.Data;

    /// <summary>Each set of terms once, with the course under which it fits best.</summary>
    public IEnumerable<BalanceProposal> Run()
    {
        BalanceTerm[][] libraries = [.. new BalanceLibraries(terms).All()];
        string[] symbols = [.. Data.Order.Select(column => Data.Symbols[column])];
        string Key(BalanceProposal proposal) =>
            string.Join(
                ' ',
                proposal
                    .Terms.Select(term => $"{term.IsRate}:{term.Formula.Print(symbols)}")
                    .Order(StringComparer.Ordinal)
            );

        // A larger library has more rivals for each term, and so gives the truer margin.
        static BalanceProposal Best(IEnumerable<BalanceProposal> alike)
        {
            BalanceProposal best = alike.MinBy(proposal => proposal.Misfit)!;
            return best with
            {
                Margin = new(() =>
                    alike.Where(other => other.Quadrature == best.Quadrature).Min(other => other.Margin.Value)
                ),
            };
        }

        return InputTiming
            .All(Data, stretches.Pooled)
            .SelectMany(course => Propose(libraries, course))
            .GroupBy(Key)
            .Select(Best);
    }

    private static BalanceTerm[] Multiplied((Monomial Multiplier, BalanceTerm Term)[] products) =>
        Array.ConvertAll(products, product =>
            product.Term with
            {
                Multiplier = product.Multiplier.IsOne ? null : product.Multiplier,
            }
        );

    private IEnumerable<BalanceProposal> Propose(BalanceTerm[][] plain, InputTiming course)
    {
        var table = new BalanceTable(stretches, new Quadrature(stretches.Pooled, course));
        IEnumerable<BalanceTerm[]> libraries = plain;
        if (terms.Multipliers.Exist)
        {
            double tolerance = BalancePolicy.Tolerance(table.Quadrature.Error(stretches.StepAngle));
            var search = new MultiplierSearch(terms, stretches.Blocks, tolerance, parallel);
            var explained = search.Run(plain, term => term.Bare, table.Residuals);
            libraries = plain.Concat(explained.Concat(plain.SelectMany(terms.Multipliers.Products)).Select(Multiplied));
        }

        double InputNoise(int input) =>
            course.Error(input, stretches.Pooled, Data)
            / (stretches.Pooled.Columns[input].RootMeanSquare() + double.Epsilon);

        double noise = Data.Inputs.Select(InputNoise).Append(Data.NoiseShare).Max();
        return parallel
            .Map(libraries, library =>
                new BalanceRegression(table, library, Data, noise).Run(parallel.CancellationToken)
            )
            .SelectMany(proposals => proposals.Select(Simplest));
    }

    /// <summary>Both sides times the monomial in the parameters that makes them shortest.</summary>
    private BalanceProposal Simplest(BalanceProposal proposal)
    {
        Monomial[] own = [.. proposal.Terms.Select(term => term.Multiplier ?? terms.Multipliers.One)];
        Monomial common = terms.Multipliers.Simplifying(own);
        return proposal with
        {
            Terms = Multiplied([.. own.Select(monomial => monomial.Times(common)).Zip(proposal.Terms)]),
        };
    }
}
