"""Random choices and random measurements, and what a file of them should read as."""

from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]
T = TypeVar("T")

NAMES = ["q", "p", "angle", "rate", "θ", "mass flow"]
FLOATS = ["f8", "f8", "f4", "f2"]
INTEGERS = ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"]
TIME_NAMES = ["t", "time", "tt", "tspan", "T", "tau", "t_sim", "stamps"]

# How often a writer uses something that Finde is documented to refuse.
RARELY = 0.004


@dataclass
class Case:
    """What the library that wrote a file reads back from it."""

    runs: list[Array]
    """Each is rows × columns, with NaN for a missing value."""

    times: list[Array] | None
    """For each run. Dates and durations are in seconds."""

    names: list[str] | None = None
    """The columns' names, in any order. Without them, the order must match."""

    tolerance: float = 0
    """As a share of the largest value, where the library unpacks in lower precision."""

    refusal: str | None = None
    """A word that a refusal must have. Without it, the file must be read."""


class Draw:
    """A seeded source of choices."""

    def __init__(self, *seed: int) -> None:
        self.rng = np.random.default_rng(seed)

    def pick(self, *options: T) -> T:
        return options[self.between(0, len(options) - 1)]

    def chance(self, share: float = 0.5) -> bool:
        return bool(self.rng.random() < share)

    def between(self, low: int, high: int) -> int:
        return int(self.rng.integers(low, high + 1))

    def names(self) -> list[str]:
        return [str(name) for name in self.rng.permutation(NAMES)[: self.between(2, 4)]]

    def dtype(self, *kinds: str) -> np.dtype[Any]:
        return np.dtype(self.pick("<", "<", ">") + self.pick(*(kinds or FLOATS * 3 + INTEGERS)))

    def times(self, rows: int, *, even: bool = True) -> Array:
        steps = np.full(rows, self.pick(0.02, 0.25, 3.0)) if even else self.rng.uniform(0.05, 0.15, rows)
        return np.cumsum(steps) - steps[0]

    def waves(self, rows: int, *shape: int, dtype: DTypeLike = "f8") -> Array:
        """Lines that are smooth along the first axis, and use most of an integer type's range."""
        kind = np.dtype(dtype)
        if kind.kind == "c":
            return (self.waves(rows, *shape) + 1j * self.waves(rows, *shape)).astype(kind)
        phase = np.multiply.outer(np.linspace(0, 1, rows), self.rng.uniform(7, 12, shape))
        values: Array = np.sin(phase + self.rng.uniform(0, 7, shape)) * self.rng.uniform(0.5, 0.95, shape)
        if kind.kind == "f":
            return (5 * values + self.rng.uniform(-20, 20, shape)).astype(kind)
        half = 2.0 ** min(8 * kind.itemsize - 1, 52)
        return (half * (values + (kind.kind == "u"))).astype(kind)

    def field(self, rows: int, points: int) -> Array:
        """A travelling wave on a ring, as time × space."""
        phase = np.add.outer(np.linspace(0, self.rng.uniform(1, 2), rows), np.arange(points) * 2 * np.pi / points)
        return np.asarray(np.sin(phase) + 0.3 * np.cos(2 * phase + self.rng.uniform(0, 7)))

    def gaps(self, rows: int) -> Array:
        """A few rows to leave without a value."""
        return np.isin(np.arange(rows), self.rng.integers(0, rows, self.pick(0, 0, 1, 3)))


def table(*columns: Array) -> Array:
    """Side by side as float64, with each complex column as its two parts."""
    wide = [np.ma.asarray(column).reshape(len(column), -1) for column in columns]
    parts = [np.ma.stack([a.real, a.imag], axis=-1).reshape(len(a), -1) if a.dtype.kind == "c" else a for a in wide]
    return np.hstack([np.ma.filled(part.astype("f8"), np.nan) for part in parts])


def seconds(times: Array) -> Array:
    """Numbers as they are, and dates or durations from the first."""
    return np.asarray((times - times[0]) / np.timedelta64(1, "s") if times.dtype.kind in "mM" else times, dtype="f8")


def clock(draw: Draw, rows: int) -> Array:
    """Dates or durations in one of NumPy's units."""
    unit = draw.pick("D", "h", "m", "s", "ms", "us", "ns")
    spans = (np.arange(rows) * draw.between(1, 900)).astype(f"m8[{unit}]")
    return spans + np.datetime64("2024-02-27") if draw.chance() else spans


def records(draw: Draw, times: Array) -> Array:
    """A structured array with fields of several types, some of them small arrays, with or without padding."""
    fields = {"t": times}
    for name in draw.names():
        dtype = draw.dtype("c8", "c16") if draw.chance(0.1) else draw.dtype()
        fields[name] = draw.waves(len(times), *draw.pick((), (), (3,), (2, 2)), dtype=dtype)
    if draw.chance(0.3):
        fields["note"] = np.full(len(times), b"fine")
    order = draw.rng.permutation(list(fields))
    layout = np.dtype([(str(name), fields[name].dtype, fields[name].shape[1:]) for name in order], align=draw.chance())
    array = np.zeros(len(times), layout)
    for name, values in fields.items():
        array[name] = values
    return array


def of_records(array: Array) -> Case:
    state = [array[name] for name in array.dtype.names or () if name not in ("t", "note")]
    return Case([table(*state)], [seconds(array["t"])])
