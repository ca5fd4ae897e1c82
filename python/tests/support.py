import json
import subprocess
import time

import numpy as np
import pandas as pd

from finde._program import find_program

# Only a guard against hanging.
LIMIT_SECONDS = 150

TINY = {"recipe": "paper", "width": 8, "batch": 8, "iterations": 30, "seeds": 1, "solver": "rk4"}


def eventually(condition):
    deadline = time.monotonic() + LIMIT_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, "Gave up waiting."
        time.sleep(0.05)
    return value


def command_line(*arguments):
    return subprocess.run([find_program("finde"), *arguments], capture_output=True, check=True).stdout.decode()


def command_json(*arguments):
    return json.loads(command_line(*arguments, "--format", "json"))


def springs(runs=8, rows=60, names=("x", "v"), stiffness=1.0):
    """Oscillators, which conserve stiffness * x^2 + v^2."""
    rng = np.random.default_rng(0)
    t = np.arange(rows) / 8
    amplitude, phase = rng.uniform(0.5, 2, (runs, 1)), rng.uniform(0, 6, (runs, 1))
    rate = np.sqrt(np.reshape(stiffness, (-1, 1)))
    x, v = amplitude * np.cos(rate * t + phase), -amplitude * rate * np.sin(rate * t + phase)
    columns = {"run": np.repeat(np.arange(runs), rows), "t": np.tile(t, runs), names[0]: x.ravel(), names[1]: v.ravel()}
    return pd.DataFrame(columns)
