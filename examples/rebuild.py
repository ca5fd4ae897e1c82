"""Rebuilds any model that `finde export` wrote, in PyTorch, and prints one step from a state.

    python rebuild.py MODEL_FOLDER 0.9,0.6,0.5
"""
import ast
import json
import operator
import struct
import sys
from pathlib import Path

import torch
from torch.autograd.functional import jacobian

# Row i weighs the rates so far to reach the next stage, and the last row gives the step.
TABLEAUS = {
    "midpoint": [[1 / 2], [0, 1]],
    "rk4": [[1 / 2], [0, 1 / 2], [0, 0, 1], [1 / 6, 1 / 3, 1 / 3, 1 / 6]],
    "leapfrog": [[1 / 2], [0, 1], [0, 1, 0]],
}
LEAPFROG_SECOND_HALF = [[1 / 2], [1, 0], [1 / 2, 0, 1 / 2]]
ADAPTIVE_STEPS = 32  # RK4 steps that stand in for dopri5
FIXED_POINT_ROUNDS = 30
NPM_ROUNDS = 5
NPM_SOFTENING = 1e-7
OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv, ast.Pow: operator.pow}
ACTIVATIONS = {"tanh": torch.tanh, "softplus": lambda x: torch.logaddexp(x, torch.zeros_like(x)), "silu": torch.nn.functional.silu, "sine": torch.sin}
SHORT_SECANT = 1e-5  # across less, the slope at the middle is nearer than the quotient
FUNCTIONS = {name: getattr(torch, name) for name in "sin cos tan tanh exp log sqrt abs sign atan2".split()}


def as_tensor(values):
    return torch.tensor(values, dtype=torch.float64)


def read_safetensors(path):
    """The same as safetensors.torch.load_file, for float64."""
    raw = path.read_bytes()
    start = 8 + struct.unpack("<Q", raw[:8])[0]
    tensors = {}
    for name, entry in json.loads(raw[8:start]).items():
        first, end = entry["data_offsets"]
        tensors[name] = torch.frombuffer(bytearray(raw[start + first:start + end]), dtype=torch.float64).view(entry["shape"])
    return tensors


def evaluate(node, u):
    """A parsed formula, in which u1 is the state's first element."""
    if isinstance(node, ast.BinOp):
        return OPERATORS[type(node.op)](evaluate(node.left, u), evaluate(node.right, u))
    if isinstance(node, ast.UnaryOp):
        return -evaluate(node.operand, u)
    if isinstance(node, ast.Call):
        return FUNCTIONS[node.func.id](*(evaluate(argument, u) for argument in node.args))
    return u[int(node.id[1:]) - 1] if isinstance(node, ast.Name) else as_tensor(node.value)


def formulas(texts):
    """A function from a state in the data's units to the formulas' values."""
    trees = [ast.parse(text.replace("^", "**"), mode="eval").body for text in texts]
    return lambda u: torch.stack([evaluate(tree, u) for tree in trees]) if trees else u[:0]


def project(gradients, vector):
    return vector - gradients.T @ torch.linalg.solve(gradients @ gradients.T, gradients @ vector)


class Model:
    """It works on z = (u - centre) / spread."""

    def __init__(self, folder):
        self.info = json.loads((folder / "model.json").read_text(encoding="utf-8"))
        self.shape = self.info["shape"]
        self.weights = read_safetensors(folder / "model.safetensors")
        self.scaling = {name: as_tensor(value) for name, value in self.info["scaling"].items()}
        self.size = self.shape["dimension"]
        self.activation = ACTIVATIONS[self.shape.get("activation", "tanh")]
        self.hidden = range(0, 2 * self.shape.get("depth", 2), 2)
        self.linear = as_tensor(self.shape["linearInvariants"]).view(-1, self.size)
        self.known = formulas(self.shape.get("known", []))
        self.constraints = formulas(self.shape.get("constraints", []))
        self.learned_count = self.shape["k"] - len(self.linear) - len(self.shape.get("known", []))
        conditions = self.shape.get("conditions", {"parameters": [], "inputs": []})
        held = conditions["parameters"] + conditions["inputs"]
        state = [i for i in range(self.size) if i not in held]
        order = [state[int(i)] for i in self.shape["order"].split(",")] if "order" in self.shape else state
        self.q, self.v = order[:len(state) // 2], order[len(state) // 2:]
        self.configuration = self.q + held
        self.unordered = torch.tensor(order + held).argsort()
        self.is_state = as_tensor([i in state for i in range(self.size)])
        self.is_not_input = as_tensor([i not in conditions["inputs"] for i in range(self.size)])

    def decode(self, z):
        return self.scaling["centre"] + self.scaling["spread"] * z

    def join(self, of_positions, of_velocities):
        """Parameters and inputs get zeros."""
        both = torch.cat([of_positions, of_velocities], -1)
        return torch.nn.functional.pad(both, (0, self.size - both.shape[-1]))[..., self.unordered]

    def layer(self, name, index, x):
        """A convolution gives [channels, positions]."""
        weight, bias = self.weights[f"{name}.{index}.weight"], self.weights[f"{name}.{index}.bias"]
        if weight.dim() == 2:
            return weight @ x + bias
        ring = torch.nn.functional.pad(x.view(1, -1, self.size), (1, 1), mode="circular")
        return torch.conv1d(ring, weight, bias)[0]

    def network(self, name, z, slopes=None):
        """With slopes, each activation is replaced by a straight line of that slope."""
        for index in self.hidden:
            z = self.layer(name, index, z)
            z = slopes[index] * z if slopes else self.activation(z)
        return self.layer(name, self.hidden.stop, z)

    def secant(self, a, b):
        at_middle = jacobian(lambda x: self.activation(x).sum(), (a + b) / 2)
        return torch.where((a - b).abs() < SHORT_SECANT, at_middle, (self.activation(a) - self.activation(b)) / (a - b))

    def invariants(self, z):
        """The linear ones, the known ones, and then the learned ones."""
        learned = self.network("invariants", z * self.is_not_input).view(self.learned_count, -1).sum(1) if self.learned_count else z[:0]
        return torch.cat([self.linear @ z, self.known(self.decode(z)), learned])

    def gradients(self, z):
        """Of the invariants, along the state alone."""
        return jacobian(self.invariants, z) * self.is_state

    def raw_field(self, z):
        kind = self.shape["base"]
        if kind == "hnn":
            gradient = jacobian(lambda x: self.network("base", x)[0], z)
            return self.join(gradient[self.v], -gradient[self.q])
        if kind == "chnn":
            gradient = jacobian(lambda x: self.network("base", x)[0], z[self.configuration])[:len(self.q)]
            return self.join(z[self.v], -gradient / self.weights["log_masses"].exp())
        if kind == "mechanical":
            half, size = len(self.q), len(self.configuration)
            whitening = [torch.eye(size).double(), torch.eye(half).double()]
            if "whitening" in self.scaling:
                whitening = [self.scaling["whitening"][:size**2].view(size, size), self.scaling["whitening"][size**2:].view(half, half)]
            y = whitening[1] @ z[self.v]
            i, j = torch.triu_indices(half, half)
            terms = torch.cat([as_tensor([1]), y[i] * y[j]])
            return self.join(z[self.v], terms @ self.network("base", whitening[0] @ z[self.configuration]).view(-1, half))
        output = self.network("base", z).flatten()
        return self.join(z[self.v], output) if self.shape["secondOrder"] else output

    def constrain(self, z, rate):
        """Adds the forces that keep a CHNN's constraints, and their rates, unchanged."""
        def with_rates(x):
            u = self.decode(x)
            return torch.cat([self.constraints(u), jacobian(self.constraints, u, create_graph=True)[:, self.q] @ u[self.v]])

        gradients = jacobian(with_rates, z)
        weights = self.scaling["rateScale"][self.v] / self.weights["log_masses"].exp()
        turned = self.join(weights * gradients[:, self.v], -weights * gradients[:, self.q])
        return rate - turned.T @ torch.linalg.solve(gradients @ turned.T, gradients @ rate)

    def field(self, z):
        rate = self.scaling["rateScale"] * self.raw_field(z) + self.scaling["rateOffset"]
        rate = self.constrain(z, rate) if self.shape["base"] == "chnn" else rate
        return project(self.gradients(z), rate) if self.shape["variant"] == "cfinde" else rate

    def discrete_jacobian(self, z, z_next):
        """Its product with z_next - z is the change in the invariants."""
        rows = [self.linear]
        if self.shape.get("known"):
            known = lambda x: self.known(self.decode(x))
            step, middle = z_next - z, jacobian(known, (z + z_next) / 2)
            rows.append(middle + torch.outer(known(z_next) - known(z) - middle @ step, step / (step @ step + 1e-300)))
        if self.learned_count:
            slopes, points = {}, [z * self.is_not_input, z_next * self.is_not_input]
            for index in self.hidden:
                a, b = (self.layer("invariants", index, x) for x in points)
                slopes[index] = self.secant(a, b)
                points = [self.activation(a), self.activation(b)]
            straight = lambda x: self.network("invariants", x, slopes).view(self.learned_count, -1).sum(1)
            rows.append(jacobian(straight, z))
        return torch.cat(rows) * self.is_state

    def integrate(self, z):
        solver, steps = self.info["solver"], self.info["substeps"]
        if solver not in TABLEAUS:
            solver, steps = "rk4", ADAPTIVE_STEPS
        rows = TABLEAUS[solver]
        h = self.info["dt"] / self.scaling["timeUnit"] / steps
        half = self.size // 2
        for _ in range(steps):
            start, rates = z, []
            for first, second in zip(rows, LEAPFROG_SECOND_HALF if solver == "leapfrog" else rows):
                rates.append(self.field(z))
                stages = torch.stack(rates)
                z = start + h * torch.cat([as_tensor(first) @ stages[:, :half], as_tensor(second) @ stages[:, half:]])
        return z

    def step(self, u):
        """The state one sample later. The inputs in u are their means over that step."""
        z = (u - self.scaling["centre"]) / self.scaling["spread"]
        end = self.integrate(z)
        base_step = end - z
        for _ in range(FIXED_POINT_ROUNDS if self.shape["variant"] == "dfinde" else 0):
            end = z + project(self.discrete_jacobian(z, end), base_step)
        for turn in range(NPM_ROUNDS * self.shape["k"] if self.shape["variant"] == "npm" else 0):
            k = turn % self.shape["k"]
            gradient = self.gradients(end)[k]
            end = end - gradient * (self.invariants(end) - self.invariants(z))[k] / (gradient @ gradient + NPM_SOFTENING)
        return self.decode(end)


if __name__ == "__main__":
    state = as_tensor([float(value) for value in sys.argv[2].split(",")])
    print(",".join(repr(value) for value in Model(Path(sys.argv[1])).step(state).tolist()))
