using System.CommandLine;
using Finde.Client.Connections;
using Finde.Client.Display;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Discovery;
using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Client.Commands;

internal sealed class FormulasCommand : TrialCommand
{
    private readonly TermsFlag _terms;

    public FormulasCommand()
        : base("formulas", "Find formulas for the invariants that a trial learned.", "formulas last") =>
        _terms = new TermsFlag(this);

    protected override bool NeedsInvariants => true;

    protected override async Task<int> Run(
        ParseResult parsed,
        Session session,
        PlannedTrial trial,
        LoadedModel model,
        CancellationToken cancellation
    )
    {
        string[] functions =
            model.K > 0
                ? DiscoveryPlanner.Functions(_terms.Read(parsed))
                : throw new InputException(
                    "This trial is a base model, which has no invariants. Name one of the variant cfinde or dfinde."
                );
        Formula[] formulas = Pipeline.FormulasOf(
            model,
            await session.Data(trial.Settings.Data),
            functions,
            trial.Settings.Data.Seed,
            cancellation
        );
        Print(
            parsed,
            new
            {
                trial = trial.Id,
                k = model.K,
                formulas,
            },
            _ =>
                [
                    .. VerdictView.Formulas(formulas),
                    .. formulas.Length < model.K
                        ? Terminal.Wrap(
                            $"For {model.K - formulas.Length} of its {model.K} learned quantities, "
                                + "no formula in their span holds on held-out data. They may be mixtures, "
                                + "or not conserved."
                        )
                        : [],
                ]
        );
        return ExitCode.Done;
    }
}
