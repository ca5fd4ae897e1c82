using Finde.Core.Formulas;
using Finde.Core.Models;
using static TorchSharp.torch;
using Kind = Finde.Core.Formulas.FormulaProgram.Kind;

namespace Finde.Core.Engines.Torch;

/// <summary>
/// Formulas in the data's units, on states [B, N] in the model's coordinates. Their gradients are written out too, so
/// one ordinary backward pass differentiates them.
/// </summary>
internal sealed class TorchFormulas
{
    /// <summary>Each function's tensor method, found by its name.</summary>
    private static readonly Dictionary<ElementaryFunction, Func<Tensor, Tensor>> Functions =
        ElementaryFunction.All.ToDictionary(function => function, TensorMethod);

    private readonly FormulaProgram _values;
    private readonly FormulaProgram _gradients;
    private readonly Tensor _centre;
    private readonly Tensor _spread;
    private readonly Dictionary<double, Tensor> _numbers = [];

    public TorchFormulas(Expression[] formulas, Scaling scaling, Device device)
    {
        _values = new(formulas, scaling.Spread.Length, byElements: 0);
        _gradients = new(formulas, scaling.Spread.Length, scaling.Spread.Length);
        _centre = tensor(scaling.Centre, device: device);
        _spread = tensor(scaling.Spread, device: device);

        foreach (FormulaProgram.Operation operation in _values.Operations.Concat(_gradients.Operations))
        {
            if (operation.Kind == Kind.Constant && !_numbers.ContainsKey(operation.Number))
            {
                _numbers[operation.Number] = tensor(new[] { operation.Number }, device: device);
            }
        }
    }

    /// <summary>[B, count].</summary>
    public Tensor Values(Tensor z) => Run(_values, z);

    /// <summary>[B, count, N].</summary>
    public Tensor Jacobian(Tensor z) => Run(_gradients, z).view(z.shape[0], -1, z.shape[1]) * _spread;

    /// <inheritdoc cref="FormulaSet.Jacobian"/>
    public Tensor DiscreteJacobian(Tensor z, Tensor step)
    {
        Tensor middle = Jacobian(z.Plus(0.5, step));
        Tensor missed = Values(z.Plus(step)) - Values(z) - (middle * step.unsqueeze(1)).sum(2);
        Tensor length = step.Squared()
            .Plus(FormulaSet.Negligible, z.Squared())
            .sum(1, keepdim: true)
            .Plus(double.Epsilon);
        return middle.PlusProduct((missed / length).unsqueeze(2), step.unsqueeze(1));
    }

    /// <summary>[B, outputs].</summary>
    private Tensor Run(FormulaProgram program, Tensor z)
    {
        List<Tensor> registers = [.. _centre.PlusProduct(z, _spread).unbind(1)];
        foreach (FormulaProgram.Operation operation in program.Operations)
        {
            registers.Add(Apply(operation, registers[operation.Left], registers[operation.Right]));
        }

        return stack([.. program.Outputs.Select(register => registers[register].expand(z.shape[0]))], 1);
    }

    private static Func<Tensor, Tensor> TensorMethod(ElementaryFunction function) =>
        typeof(Tensor).GetMethod(function.Name, [])?.CreateDelegate<Func<Tensor, Tensor>>()
        ?? throw new NotSupportedException($"libtorch has no function {function.Name}.");

    private Tensor Apply(FormulaProgram.Operation operation, Tensor x, Tensor y) =>
        operation.Kind switch
        {
            Kind.Constant => _numbers[operation.Number],
            Kind.Add => x.Plus(y),
            Kind.Subtract => x - y,
            Kind.Multiply => x * y,
            Kind.Divide => x / y,
            Kind.Power => x.Pow(operation.Number),
            Kind.Angle => x.atan2(y),
            _ => Functions[operation.Function!](x),
        };
}
