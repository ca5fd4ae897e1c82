using Finde.Core.Models;

namespace Finde.Core.Engines.Torch;

/// <summary>The torch engine's memory, by a rough count of the tensors that have a hidden layer's size.</summary>
internal static class TorchMemory
{
    /// <summary>Those that an evaluation or its gradient makes and drops.</summary>
    private const int Temporaries = 12;

    /// <summary>The slopes between two points take a series, each of whose terms autograd keeps.</summary>
    private const int StepCorrection = 60;

    /// <summary>What autograd keeps of one Runge-Kutta step.</summary>
    public static long BytesPerStep(EngineSetup setup)
    {
        ModelShape shape = setup.Shape;
        long tensors = (shape.Form.IsHamiltonian ? 8 : 4) + (shape.Variant.ProjectsField() ? 6 + 3 * shape.K : 0);
        return tensors * setup.Solver.Tableau.Stages * LayerBytes(setup);
    }

    /// <summary>Of an iteration with one step. Further steps add up to <see cref="EngineSetup.TapeBytes"/>.</summary>
    public static long PeakBytes(EngineSetup setup)
    {
        ModelShape shape = setup.Shape;
        bool correctsStep = shape.Variant is Variant.DFinde or Variant.Npm;
        long tensors = Temporaries + (correctsStep ? StepCorrection + 3 * shape.K : 0);
        return BytesPerStep(setup) + tensors * LayerBytes(setup);
    }

    /// <summary>The counts above are those of two hidden layers, so this grows with the depth.</summary>
    private static long LayerBytes(EngineSetup setup)
    {
        long positions = setup.Shape.Periodic ? setup.Shape.Dimension : 1;
        int element = setup.Precision == Precision.F32 ? sizeof(float) : sizeof(double);
        return setup.Batch * positions * setup.Shape.Width * element * setup.Shape.Depth / NetworkShape.DefaultDepth;
    }
}
