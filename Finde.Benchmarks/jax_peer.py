"""FINDE in JAX, as a peer for the benchmark `jax`, which starts this script.

A whole stretch of training is one compiled program: it draws the batches, takes one RK4 step, and updates with Adam.
Each line that it reads is JSON, a model to train. It answers with the mean seconds of an iteration and the last loss.
A model with a projection is timed with two ways of computing that, and the faster one counts.
"""

import json
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

# XLA sizes its thread pool by the cores that it may use, so this comes before its import.
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

Network = list[tuple[Array, Array]]
Weights = dict[str, Network]
Request = dict[str, Any]
Projection = Callable[[Array, Array], Array]
Progress = tuple[Weights, Weights, Weights]

# PyTorch's defaults for Adam, as in the paper.
MEAN_DECAY = 0.9
SQUARE_DECAY = 0.999
EPSILON = 1e-8

# Across a smaller change, the quotient of two tanh values is mostly rounding.
SHORT_SECANT = 1e-4

# What has been compiled, since each model is asked for several times.
programs: dict[str, Callable[[Weights, Array], Array]] = {}


def new_network(key: Array, sizes: list[int]) -> Network:
    orthogonal = jax.nn.initializers.orthogonal()
    layers = zip(jax.random.split(key, len(sizes) - 1), sizes, sizes[1:], strict=False)
    return [(orthogonal(part, (inputs, outputs)), jnp.zeros(outputs)) for part, inputs, outputs in layers]


def apply(network: Network, x: Array) -> Array:
    for weight, bias in network[:-1]:
        x = jnp.tanh(x @ weight + bias)
    weight, bias = network[-1]
    return x @ weight + bias


def jacobian(network: Network, u: Array) -> Array:
    """[batch, outputs, N]."""
    return jax.vmap(jax.jacrev(partial(apply, network)))(u)


def discrete_jacobian(network: Network, u: Array, after: Array) -> Array:
    """The same, with each slope of tanh replaced by that between the two points."""
    slopes = []
    for weight, bias in network[:-1]:
        change = (after - u) @ weight
        sums = u @ weight + bias
        u, after = jnp.tanh(sums), jnp.tanh(sums + change)
        is_close = jnp.abs(change) < SHORT_SECANT
        slopes.append(jnp.where(is_close, 1 - u * after, (after - u) / jnp.where(is_close, 1, change)))
    rows = network[-1][0].T
    for (weight, _), slope in zip(reversed(network[:-1]), reversed(slopes), strict=True):
        rows = (rows * slope[:, None]) @ weight.T
    return rows


def project_by_solving(m: Array, f: Array) -> Array:
    multipliers = jnp.linalg.solve(m @ m.mT, m @ f[..., None])
    return f - (m.mT @ multipliers)[..., 0]


def project_by_gram_schmidt(m: Array, f: Array) -> Array:
    """Written out row by row, so that XLA can fuse it and calls no LAPACK."""
    units: list[Array] = []
    for k in range(m.shape[1]):
        row = m[:, k]
        for unit in units:
            row -= unit * jnp.sum(unit * row, axis=1, keepdims=True)
        units.append(row / jnp.linalg.norm(row, axis=1, keepdims=True))
        f -= units[-1] * jnp.sum(units[-1] * f, axis=1, keepdims=True)
    return f


def field(request: Request, project: Projection, weights: Weights, u: Array) -> Array:
    if request["base"] == "hnn":
        by_position, by_momentum = jnp.split(jacobian(weights["base"], u)[:, 0], 2, axis=1)
        rate = jnp.concatenate([by_momentum, -by_position], axis=1)
    elif request["secondOrder"]:
        rate = jnp.concatenate([jnp.split(u, 2, axis=1)[1], apply(weights["base"], u)], axis=1)
    else:
        rate = apply(weights["base"], u)
    return project(jacobian(weights["invariants"], u), rate) if request["variant"] == "cfinde" else rate


def rk4(rate: Callable[[Array], Array], u: Array, dt: float) -> Array:
    first = rate(u)
    second = rate(u + dt / 2 * first)
    third = rate(u + dt / 2 * second)
    fourth = rate(u + dt * third)
    return dt / 6 * (first + 2 * (second + third) + fourth)


def loss(request: Request, project: Projection, weights: Weights, u: Array, after: Array) -> Array:
    step = rk4(partial(field, request, project, weights), u, request["dt"])
    if request["variant"] == "dfinde":
        step = project(discrete_jacobian(weights["invariants"], u, after), step)
    return jnp.mean(((step - (after - u)) / request["dt"]) ** 2)


def adam(request: Request, progress: Progress, gradient: Weights, iteration: Array) -> Progress:
    weights, means, squares = progress
    rate = request["learningRate"] * (1 + jnp.cos(jnp.pi * iteration / request["iterations"])) / 2
    mean_bias = 1 - MEAN_DECAY ** (iteration + 1)
    square_bias = 1 - SQUARE_DECAY ** (iteration + 1)

    def update(weight: Array, mean: Array, square: Array) -> Array:
        return weight - rate * (mean / mean_bias) / (jnp.sqrt(square / square_bias) + EPSILON)

    means = jax.tree.map(lambda old, new: MEAN_DECAY * old + (1 - MEAN_DECAY) * new, means, gradient)
    squares = jax.tree.map(lambda old, new: SQUARE_DECAY * old + (1 - SQUARE_DECAY) * new**2, squares, gradient)
    return jax.tree.map(update, weights, means, squares), means, squares


def run(request: Request, project: Projection, weights: Weights, states: Array) -> Array:
    """Trains for the timed iterations, and gives the last loss."""

    def iterate(progress: Progress, draw: tuple[Array, Array, Array]) -> tuple[Progress, Array]:
        iteration, series, rows = draw
        pair = states[series, rows], states[series, rows + 1]
        value, gradient = jax.value_and_grad(partial(loss, request, project))(progress[0], *pair)
        return adam(request, progress, gradient, iteration), value

    shape = request["timed"], request["batch"]
    series = jax.random.randint(jax.random.key(2), shape, 0, states.shape[0])
    rows = jax.random.randint(jax.random.key(3), shape, 0, states.shape[1] - 1)
    zeros = jax.tree.map(jnp.zeros_like, weights)
    _, losses = jax.lax.scan(iterate, (weights, zeros, zeros), (jnp.arange(request["timed"]), series, rows))
    return losses[-1]


def train(request: Request) -> list[float]:
    n = request["dimension"]
    hidden = [request["width"]] * 2
    outputs = 1 if request["base"] == "hnn" else n // 2 if request["secondOrder"] else n
    weights = {"base": new_network(jax.random.key(0), [n, *hidden, outputs])}
    if request["k"]:
        weights["invariants"] = new_network(jax.random.key(1), [n, *hidden, request["k"]])
    states = jnp.asarray(np.fromfile(request["states"]).reshape(request["series"], -1, n), jnp.float32)

    def time_with(project: Projection) -> list[float]:
        key = json.dumps({**request, "states": project.__name__})
        if key not in programs:
            programs[key] = jax.jit(partial(run, request, project)).lower(weights, states).compile()
        start = time.perf_counter()
        last = float(programs[key](weights, states))
        return [(time.perf_counter() - start) / request["timed"], last]

    projections = [project_by_solving, project_by_gram_schmidt] if request["k"] else [project_by_solving]
    return min(map(time_with, projections))


for line in sys.stdin:
    print(json.dumps(train(json.loads(line))), flush=True)
