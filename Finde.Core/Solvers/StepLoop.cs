namespace Finde.Core.Solvers;

/// <summary>
/// The arithmetic of a Runge-Kutta step, for <see cref="StepLoop"/> to drive. A problem is whatever has a step control
/// of its own: one state in prediction, and the whole batch in training. A position is a problem's place in the last
/// attempt.
/// </summary>
internal interface IStepper
{
    /// <summary>Takes each problem's <see cref="StepControl.Step"/>, without committing to it.</summary>
    void Attempt(ReadOnlySpan<int> problems, ReadOnlySpan<StepControl> controls);

    /// <summary>
    /// The step's error as a multiple of the tolerance, or null if the field is undefined at its start.
    /// </summary>
    double? Error(int position);

    void Accept(int position);

    void Reject(int position);

    /// <summary>The problem goes on, and stands at <paramref name="next"/> in the next attempt.</summary>
    void Keep(int position, int next) { }
}

/// <summary>The accept/reject loop, for prediction and for training on every engine.</summary>
internal static class StepLoop
{
    /// <summary>
    /// Carries each problem across one sampling interval. One whose field is undefined, or whose budget runs out, stops
    /// short: its control has then not <see cref="StepControl.Arrived"/>.
    /// </summary>
    public static void Run(IStepper stepper, Span<StepControl> controls, CancellationToken cancellation = default)
    {
        // A batch has at most 65,536 rows, so this fits on any thread's stack.
        Span<int> active = stackalloc int[controls.Length];
        for (int problem = 0; problem < controls.Length; problem++)
        {
            active[problem] = problem;
            controls[problem].BeginInterval();
        }

        while (!active.IsEmpty)
        {
            cancellation.ThrowIfCancellationRequested();
            stepper.Attempt(active, controls);
            int kept = 0;
            for (int position = 0; position < active.Length; position++)
            {
                if (Decide(stepper, position, ref controls[active[position]]))
                {
                    stepper.Keep(position, kept);
                    active[kept++] = active[position];
                }
            }

            active = active[..kept];
        }
    }

    /// <summary>Accepts or rejects one problem's step, and returns whether it has further to go.</summary>
    private static bool Decide(IStepper stepper, int position, ref StepControl control)
    {
        if (stepper.Error(position) is not { } error)
        {
            return false;
        }

        if (control.AdaptStepSize(error))
        {
            stepper.Accept(position);
        }
        else
        {
            stepper.Reject(position);
        }

        return !control.Arrived && !control.OutOfBudget;
    }
}
