"""Rebuilds a model that `finde export` wrote, in PyTorch, and prints one step from a state.

    python rebuild.py MODEL_FOLDER 0.9,0.6,0.5
"""
import functools
import json
import struct
import sys
from pathlib import Path

import torch

# Row i weighs the rates so far to reach the next stage, and the last row gives the step.
TABLEAUS = {
    "midpoint": [[1 / 2], [0, 1]],
    "rk4": [[1 / 2], [0, 1 / 2], [0, 0, 1], [1 / 6, 1 / 3, 1 / 3, 1 / 6]],
}


def read_safetensors(path):
    """The same as safetensors.torch.load_file, for float64."""
    raw = path.read_bytes()
    start = 8 + struct.unpack("<Q", raw[:8])[0]
    return {
        name: torch.frombuffer(bytearray(raw[start + entry["data_offsets"][0]:start + entry["data_offsets"][1]]), dtype=torch.float64).view(entry["shape"])
        for name, entry in json.loads(raw[8:start]).items()
    }


class Model:
    def __init__(self, folder):
        self.info = json.loads((folder / "model.json").read_text(encoding="utf-8"))
        self.shape, self.weights = self.info["shape"], read_safetensors(folder / "model.safetensors")
        if self.shape.get("known") or self.shape["base"] == "chnn" or self.shape["variant"] == "npm":
            sys.exit("This example rebuilds a NODE or an HNN, alone or with cFINDE or dFINDE, without known formulas.")
        self.scaling = {name: torch.tensor(value, dtype=torch.float64) for name, value in self.info["scaling"].items()}
        self.linear = torch.tensor(self.shape["linearInvariants"], dtype=torch.float64).view(-1, self.shape["dimension"])

    def layer(self, name, index, x):
        """A convolution gives [channels, positions]."""
        weight, bias = self.weights[f"{name}.{index}.weight"], self.weights[f"{name}.{index}.bias"]
        if weight.dim() == 2:
            return weight @ x + bias
        return torch.conv1d(torch.nn.functional.pad(x.view(1, -1, self.shape["dimension"]), (1, 1), mode="circular"), weight, bias)[0]

    def network(self, name, z):
        return self.layer(name, 4, self.layer(name, 2, self.layer(name, 0, z).tanh()).tanh())

    def invariants(self, z):
        """The fixed linear ones, and then the learned ones."""
        learned = self.shape["k"] - len(self.linear)
        return torch.cat([self.linear @ z, self.network("invariants", z).view(learned, -1).sum(1) if learned else z[:0]])

    def field(self, z):
        half = len(z) // 2
        if self.shape["base"] == "hnn":
            gradient = torch.autograd.functional.jacobian(lambda x: self.network("base", x)[0], z)
            raw = torch.cat([gradient[half:], -gradient[:half]])
        else:
            raw = self.network("base", z).flatten()
            raw = torch.cat([z[half:], raw]) if self.shape["secondOrder"] else raw
        rate = self.scaling["rateScale"] * raw + self.scaling["rateOffset"]
        return project(torch.autograd.functional.jacobian(self.invariants, z), rate) if self.shape["variant"] == "cfinde" else rate

    def discrete_jacobian(self, z, z_next):
        """The Jacobian with each tanh replaced by the straight line through its two points."""
        slopes, points, layer = [], [z, z_next], functools.partial(self.layer, "invariants")
        learned = self.shape["k"] - len(self.linear)
        if not learned:
            return self.linear
        for index in (0, 2):
            a, b = (layer(index, x) for x in points)
            slopes.append((1 - a.tanh() * b.tanh()) * torch.where(a == b, torch.ones_like(a), (a - b).tanh() / (a - b)))
            points = [a.tanh(), b.tanh()]
        straight = lambda x: layer(4, slopes[1] * layer(2, slopes[0] * layer(0, x))).view(learned, -1).sum(1)
        return torch.cat([self.linear, torch.autograd.functional.jacobian(straight, z)])

    def step(self, u):
        """The state one sample later. A model of another solver is followed with 32 RK4 steps."""
        z = (u - self.scaling["centre"]) / self.scaling["spread"]
        rows, steps = (TABLEAUS[self.info["solver"]], self.info["substeps"]) if self.info["solver"] in TABLEAUS else (TABLEAUS["rk4"], 32)
        h, end = self.info["dt"] / self.scaling["timeUnit"] / steps, z
        for _ in range(steps):
            start, rates = end, []
            for row in rows:
                rates.append(self.field(end))
                end = start + h * sum(weight * rate for weight, rate in zip(row, rates))
        base_step = end - z
        for _ in range(30 if self.shape["variant"] == "dfinde" else 0):
            end = z + project(self.discrete_jacobian(z, end), base_step)
        return self.scaling["centre"] + self.scaling["spread"] * end


def project(jacobian, vector):
    return vector - jacobian.T @ torch.linalg.solve(jacobian @ jacobian.T, jacobian @ vector)


if __name__ == "__main__":
    state = torch.tensor([float(value) for value in sys.argv[2].split(",")], dtype=torch.float64)
    print(",".join(repr(value) for value in Model(Path(sys.argv[1])).step(state).tolist()))
