"""FINDE in PyTorch with torchdiffeq, as a peer for the benchmark `pytorch`, which starts this script.

It is written as a user of those libraries would: autograd gives the Jacobians, and `odeint` takes the steps. Each line
that it reads is JSON, a model to train. It answers with the mean seconds of an iteration and the last loss.
"""

import json
import sys
import time

import numpy as np
import torch
from torch import nn
from torchdiffeq import odeint

torch.set_num_threads(1)
torch.manual_seed(0)


def network(inputs, width, outputs):
    layers = [nn.Linear(inputs, width), nn.Linear(width, width), nn.Linear(width, outputs)]
    for layer in layers:
        nn.init.orthogonal_(layer.weight)
        nn.init.zeros_(layer.bias)
    return nn.Sequential(layers[0], nn.Tanh(), layers[1], nn.Tanh(), layers[2])


def jacobian(function, u):
    """[batch, outputs, N]."""
    u = u if u.requires_grad else u.detach().requires_grad_()
    totals = function(u).sum(0)
    return torch.stack([torch.autograd.grad(total, u, create_graph=True)[0] for total in totals], 1)


def discrete_jacobian(function, u, after):
    """The same, with each tanh' replaced by the slope between the two points."""
    slopes = []
    for layer in function[0], function[2]:
        z, z_after = layer(u), layer(after)
        u, after = z.tanh(), z_after.tanh()
        is_close = (z_after - z).abs() < 1e-4
        secant = (after - u) / torch.where(is_close, 1.0, z_after - z)
        slopes.append(torch.where(is_close, 1 - u * after, secant).unsqueeze(1))
    return (((function[4].weight * slopes[1]) @ function[2].weight) * slopes[0]) @ function[0].weight


def project(m, f):
    multipliers = torch.linalg.solve(m @ m.mT, m @ f.unsqueeze(2))
    return f - (m.mT @ multipliers).squeeze(2)


class Finde(nn.Module):
    def __init__(self, request):
        super().__init__()
        n, width = request["dimension"], request["width"]
        self.is_hnn = request["base"] == "hnn"
        self.is_second_order = request["secondOrder"]
        self.variant = request["variant"]
        self.base = network(n, width, 1 if self.is_hnn else n // 2 if self.is_second_order else n)
        self.invariants = network(n, width, request["k"]) if request["k"] else None

    def base_field(self, u):
        if self.is_hnn:
            by_position, by_momentum = jacobian(self.base, u).squeeze(1).chunk(2, 1)
            return torch.cat([by_momentum, -by_position], 1)
        return torch.cat([u.chunk(2, 1)[1], self.base(u)], 1) if self.is_second_order else self.base(u)

    def forward(self, _time, u):
        f = self.base_field(u)
        return project(jacobian(self.invariants, u), f) if self.variant == "cfinde" else f


def train(request):
    shape = request["series"], -1, request["dimension"]
    states = torch.from_numpy(np.fromfile(request["states"]).reshape(shape)).float()
    model = Finde(request)
    optimizer = torch.optim.Adam(model.parameters(), request["learningRate"])
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimizer, request["iterations"])
    times = torch.tensor([0, request["dt"]])

    def iterate():
        series = torch.randint(states.shape[0], [request["batch"]])
        rows = torch.randint(states.shape[1] - 1, [request["batch"]])
        u, after = states[series, rows], states[series, rows + 1]
        step = odeint(model, u, times, rtol=request["rtol"], atol=request["atol"], method="dopri5")[1] - u
        if model.variant == "dfinde":
            step = project(discrete_jacobian(model.invariants, u, after), step)
        loss = ((step - (after - u)) / request["dt"]).square().mean()
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()
        schedule.step()
        return loss

    iterate()
    start = time.perf_counter()
    for _ in range(request["timed"]):
        loss = iterate()
    return [(time.perf_counter() - start) / request["timed"], loss.item()]


for line in sys.stdin:
    print(json.dumps(train(json.loads(line))), flush=True)
