"""Compares a dataset that Finde stored with what its file should read as."""

import io
import struct

import numpy as np
from cases import Array, Case

# Steps are differences of times, which each side rounds in its own way.
STEP_TOLERANCE = 1e-7

Piece = tuple[Array, Array]


def fault(case: Case, stored: bytes) -> str | None:
    """What is wrong with the reading, if anything."""
    names, found = parse(stored)
    expected = pieces(case)
    if case.names is not None and sorted(case.names) != sorted(names):
        return f"its columns are {names}, not {case.names}"
    order = [names.index(name) for name in case.names] if case.names else list(range(len(names)))
    shapes = [[states.shape for states, _ in side] for side in (found, expected)]
    if shapes[0] != shapes[1]:
        return f"its series are {shapes[0]}, not {shapes[1]}"
    for (states, steps), (right_states, right_steps) in zip(found, expected, strict=True):
        error = np.abs(states[:, order] - right_states).max()
        if not error <= case.tolerance * np.abs(right_states).max():
            return f"a value is off by {error}"
        if not np.allclose(steps, right_steps, rtol=STEP_TOLERANCE, atol=0):
            return f"its steps are {steps[:3]}, not {right_steps[:3]}"
    return None


def pieces(case: Case) -> list[Piece]:
    """A missing value splits its run, and a row with no neighbour is left out."""
    found = []
    for index, run in enumerate(case.runs):
        times = case.times[index] if case.times else np.arange(len(run))
        whole = np.flatnonzero(np.isfinite(run).all(axis=1))
        for rows in np.split(whole, np.flatnonzero(np.diff(whole) > 1) + 1):
            if len(rows) > 1:
                found.append((run[rows], np.diff(times[rows])))
    return found


def parse(stored: bytes) -> tuple[list[str], list[Piece]]:
    """The format FINDEDAT, as docs/architecture.md gives it. The names here are all shorter than 128 bytes."""
    stream = io.BytesIO(stored.removeprefix(b"FINDEDAT"))

    def integer() -> int:
        return int(struct.unpack("<i", stream.read(4))[0])

    def numbers(count: int) -> Array:
        return np.frombuffer(stream.read(8 * count), "<f8")

    has_gaps = integer() > 1
    names = [stream.read(stream.read(1)[0]).decode() for _ in range(integer())]
    series = []
    for _ in range(integer()):
        steps = integer()
        numbers(int(has_gaps))
        series.append((numbers((steps + 1) * len(names)).reshape(steps + 1, -1), numbers(steps)))
    return names, series
