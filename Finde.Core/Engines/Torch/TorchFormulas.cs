using Finde.Core.Formulas;
using Finde.Core.Models;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <summary>
/// Formulas in the data's units, on states [B, N] in the model's coordinates. Autograd gives their gradients.
/// </summary>
internal sealed class TorchFormulas
{
    /// <summary>Each function's tensor method, found by its name.</summary>
    private static readonly Dictionary<ElementaryFunction, Func<Tensor, Tensor>> Functions =
        ElementaryFunction.All.ToDictionary(function => function, TensorMethod);

    private readonly Expression[] _formulas;
    private readonly Tensor _centre;
    private readonly Tensor _spread;
    private readonly Dictionary<double, Tensor> _numbers = [];

    public TorchFormulas(Expression[] formulas, Scaling scaling, Device device)
    {
        _formulas = formulas;
        _centre = tensor(scaling.Centre, device: device);
        _spread = tensor(scaling.Spread, device: device);

        // One evaluation sends every constant to the device, where it then lives as long as the engine.
        Values(_centre.unsqueeze(0));
    }

    /// <summary>[B, count].</summary>
    public Tensor Values(Tensor z) => stack(Each(z), 1);

    /// <summary>[B, count, N].</summary>
    public Tensor Jacobian(Tensor z)
    {
        bool inGraph = is_grad_enabled() && z.requires_grad;
        using var mode = set_grad_enabled(true);
        Tensor input = inGraph ? z.view(z.shape) : z.detach().requires_grad_();

        // autograd.grad catches no C++ exception, so running out of memory there would end the process.
        Tensor Gradient(Tensor value)
        {
            autograd.backward([value.sum()], retain_graph: true, create_graph: inGraph, inputs: [input]);
            Tensor gradient = input.grad!;
            input.grad = null;
            return gradient;
        }

        return stack([.. Each(input).Select(Gradient)], 1);
    }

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

    private Tensor[] Each(Tensor z)
    {
        Tensor[] u = _centre.PlusProduct(z, _spread).unbind(1);
        return [.. _formulas.Select(formula => Evaluate(formula, u))];
    }

    private static Func<Tensor, Tensor> TensorMethod(ElementaryFunction function) =>
        typeof(Tensor).GetMethod(function.Name, [])?.CreateDelegate<Func<Tensor, Tensor>>()
        ?? throw new NotSupportedException($"libtorch has no function {function.Name}.");

    private static Tensor Apply(char sign, Tensor x, Tensor y) =>
        sign switch
        {
            '+' => x.Plus(y),
            '-' => x - y,
            '*' => x * y,
            _ => x / y,
        };

    private Tensor Evaluate(Expression formula, Tensor[] u) =>
        formula switch
        {
            Expression.Variable variable => u[variable.Index],
            Expression.Binary node => Apply(node.Operator, Evaluate(node.Left, u), Evaluate(node.Right, u)),
            Expression.Power { Exponent: 2 } square => Evaluate(square.Base, u).Squared(),
            Expression.Power power => Evaluate(power.Base, u).Pow(power.Exponent),
            Expression.Call call => Functions[call.Function](Evaluate(call.Argument, u)),
            _ => Number(formula.Value([])),
        };

    private Tensor Number(double value) =>
        _numbers.TryGetValue(value, out Tensor? number)
            ? number
            : _numbers[value] = tensor(new[] { value }, device: _centre.device);
}
