"""NumPy's .npy and .npz files."""

import gzip
from pathlib import Path

import numpy as np
from cases import RARELY, TIME_NAMES, Array, Case, Draw, clock, of_records, records, seconds, table


def write_numpy(draw: Draw, path: Path) -> Case:
    rows = draw.between(30, 90)
    times = clock(draw, rows) if draw.chance(0.3) else draw.times(rows)
    return draw.pick(write_array, write_records, write_archive, write_columns)(draw, path, times)


def stored_as(draw: Draw, array: Array) -> Array:
    return np.asfortranarray(array) if draw.chance(0.4) else np.ascontiguousarray(array)


def states(draw: Draw, rows: int) -> tuple[Array, list[Array]]:
    """Time × state, or run × time × state with the first two axes in either order; and its runs."""
    dtype = draw.dtype("c8", "c16") if draw.chance(0.2) else draw.dtype()
    if draw.chance():
        values = draw.waves(rows, draw.between(2, 6), dtype=dtype)
        return stored_as(draw, draw.pick(values, values.T)), [table(values)]
    values = draw.waves(rows, draw.between(2, 5), draw.between(2, 4), dtype=dtype)
    runs = values.swapaxes(0, 1)
    return stored_as(draw, draw.pick(values, runs)), [table(run) for run in runs]


def save(draw: Draw, path: Path, array: Array) -> None:
    with gzip.open(path, "wb") if draw.chance(0.2) else path.open("wb") as stream:
        np.lib.format.write_array(stream, array, version=draw.pick(None, (3, 0)))


def save_archive(draw: Draw, path: Path, arrays: dict[str, Array]) -> None:
    if draw.chance():
        arrays |= {"mass": np.array(2.0), "title": np.array("a run"), "settings": np.array({"a": 1})}
    with path.open("wb") as stream:
        draw.pick(np.savez, np.savez_compressed)(stream, allow_pickle=True, **arrays)


def write_array(draw: Draw, path: Path, times: Array) -> Case:
    array, runs = states(draw, len(times))
    is_extended = draw.chance(RARELY) and np.dtype(np.longdouble).itemsize > 8
    save(draw, path, array.real.astype(np.longdouble) if is_extended else array)
    return Case(runs, None, refusal="f16" if is_extended else None)


def write_records(draw: Draw, path: Path, times: Array) -> Case:
    array = records(draw, times)
    if draw.chance():
        save(draw, path, array)
    else:
        save_archive(draw, path, {"log": array})
    return of_records(array)


def write_archive(draw: Draw, path: Path, times: Array) -> Case:
    array, runs = states(draw, len(times))
    save_archive(draw, path, {"y": array, draw.pick(*TIME_NAMES): times})
    return Case(runs, [seconds(times)] * len(runs))


def write_columns(draw: Draw, path: Path, times: Array) -> Case:
    """An array for each column: a vector, or run × time."""
    count = draw.pick(1, 3)
    columns = {name: draw.waves(len(times), count, dtype=draw.dtype()).T for name in draw.names()}
    arrays = {name: stored_as(draw, values.squeeze()) for name, values in columns.items()}
    save_archive(draw, path, arrays | {draw.pick(*TIME_NAMES): times})
    runs = [table(*(values[run] for values in columns.values())) for run in range(count)]
    return Case(runs, [seconds(times)] * count, list(columns))
