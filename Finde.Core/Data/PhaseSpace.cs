using System.Globalization;

namespace Finde.Core.Data;

/// <summary>Which elements of a state are positions, and which velocity belongs to each.</summary>
internal sealed class PhaseSpace
{
    private readonly int _dimension;
    private readonly Conditions? _conditions;

    /// <param name="dimension">The number of columns, with the parameters and the inputs.</param>
    /// <param name="order">
    /// The positions and then their velocities, as "0,2,1,3", counted among the state's elements alone. Null for the
    /// state's own order.
    /// </param>
    public PhaseSpace(int dimension, string? order = null, Conditions? conditions = null)
    {
        int[] state = Conditions.StateOf(dimension, conditions);
        int[] elements = order is null
            ? state
            : [.. order.Split(',').Select(item => state[int.Parse(item, CultureInfo.InvariantCulture)])];
        _dimension = dimension;
        _conditions = conditions;
        Positions = elements[..(elements.Length / 2)];
        Velocities = elements[(elements.Length / 2)..];
        Configuration = [.. Positions, .. conditions?.All ?? []];
    }

    public int[] Positions { get; }

    public int[] Velocities { get; }

    /// <summary>What a potential may depend on: the positions, and then any parameters and inputs.</summary>
    public int[] Configuration { get; }

    public int Half => Positions.Length;

    /// <summary>Copies some elements of each row of [rows, N] into a narrower table.</summary>
    public void Gather(ReadOnlySpan<double> states, int[] elements, Span<double> part)
    {
        for (int at = 0, to = 0; at < states.Length; at += _dimension)
        {
            foreach (int element in elements)
            {
                part[to++] = states[at + element];
            }
        }
    }

    /// <summary>The adjoint of <see cref="Gather"/>.</summary>
    public void AddScattered(ReadOnlySpan<double> part, int[] elements, Span<double> states)
    {
        for (int at = 0, from = 0; at < states.Length; at += _dimension)
        {
            foreach (int element in elements)
            {
                states[at + element] += part[from++];
            }
        }
    }

    /// <summary>(q, v) → (v, a), for accelerations of [rows, N/2].</summary>
    public void Rates(ReadOnlySpan<double> states, ReadOnlySpan<double> accelerations, Span<double> rates)
    {
        _conditions?.Clear(rates[..states.Length], _dimension);
        (int n, int half) = (_dimension, Half);
        for (int i = 0; i < half; i++)
        {
            (int q, int v) = (Positions[i], Velocities[i]);
            for (int at = 0, from = i; at < states.Length; at += n, from += half)
            {
                rates[at + q] = states[at + v];
                rates[at + v] = accelerations[from];
            }
        }
    }

    /// <summary>
    /// The adjoint of <see cref="Rates"/>. It adds to <paramref name="byState"/> unless that is empty.
    /// </summary>
    public void RatesAdjoint(ReadOnlySpan<double> byRate, Span<double> byAcceleration, Span<double> byState)
    {
        Gather(byRate, Velocities, byAcceleration);
        int n = _dimension;
        for (int i = 0; i < Half; i++)
        {
            (int q, int v) = (Positions[i], Velocities[i]);
            for (int at = 0; at < byState.Length; at += n)
            {
                byState[at + v] += byRate[at + q];
            }
        }
    }

    /// <summary>(a, b) → sign·(b, −a): Hamilton's J, or its transpose.</summary>
    public void Rotate(ReadOnlySpan<double> source, double sign, Span<double> destination)
    {
        _conditions?.Clear(destination, _dimension);
        int n = _dimension;
        for (int i = 0; i < Half; i++)
        {
            (int q, int v) = (Positions[i], Velocities[i]);
            for (int at = 0; at < destination.Length; at += n)
            {
                destination[at + q] = sign * source[at + v];
                destination[at + v] = -sign * source[at + q];
            }
        }
    }
}
