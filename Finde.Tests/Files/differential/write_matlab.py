"""MATLAB files: level 5 by SciPy, and version 7.3 by h5py in MATLAB's layout."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np
from cases import INTEGERS, TIME_NAMES, Array, Case, Draw, table
from scipy.io import savemat

CLASSES = {"float64": "double", "float32": "single", "bool": "logical"}

Variables = dict[str, Any]


def write_matlab(draw: Draw, path: Path) -> Case:
    layout = draw.pick(matrix, matrix, vectors, pages, cells, structures, field)
    variables, case = layout(draw, draw.between(20, 60))
    if draw.chance():
        variables |= {"g": 9.81, "title": "a run", "nothing": np.zeros((0, 0))}
    if draw.chance(0.2):
        variables = {"out": variables}
    if draw.chance(0.3):
        save_version_73(draw, path, variables)
    else:
        savemat(path, variables, appendmat=False, do_compression=draw.chance(), oned_as=draw.pick("row", "column"))
    return case


def numbers(draw: Draw, rows: int, *shape: int) -> Array:
    return draw.waves(rows, *shape, dtype=draw.pick("f8", "f8", "f4", "c16", "c8", draw.pick(*INTEGERS)))


def matrix(draw: Draw, rows: int) -> tuple[Variables, Case]:
    """As ode45 gives it, or transposed."""
    times, values = draw.times(rows, even=draw.chance()), numbers(draw, rows, draw.between(2, 6))
    variables = {"tspan": times[[0, -1]]} if draw.chance(0.3) else {}
    variables |= {draw.pick(*TIME_NAMES): times if draw.chance() else times + 0.5, "Y": draw.pick(values, values.T)}
    return variables, Case([table(values)], [times])


def vectors(draw: Draw, rows: int) -> tuple[Variables, Case]:
    times = draw.times(rows)
    columns = {name: draw.waves(rows, dtype=draw.pick("f8", "f4", "i2")) for name in ("q", "p")}
    columns |= {"contact": draw.waves(rows, dtype="i2") > 0} if draw.chance(0.2) else {}
    variables = columns | {draw.pick(*TIME_NAMES): times}
    return variables, Case([table(*columns.values())], [times], list(columns))


def pages(draw: Draw, rows: int) -> tuple[Variables, Case]:
    times, values = draw.times(rows), numbers(draw, rows, 3, draw.between(2, 5))
    runs = [table(values[:, :, run]) for run in range(values.shape[2])]
    return {"t": times, "y": draw.pick(values, values.swapaxes(0, 1))}, Case(runs, [times] * len(runs))


def uneven_runs(draw: Draw, rows: int) -> tuple[list[Array], list[Array]]:
    lengths = [rows + draw.pick(0, draw.between(1, 9)) for _ in range(draw.pick(2, 3, 11))]
    return [draw.times(length, even=draw.chance()) for length in lengths], [draw.waves(n, 3) for n in lengths]


def cells(draw: Draw, rows: int) -> tuple[Variables, Case]:
    """The runs in one cell array, and their times in another."""

    def cell(arrays: list[Array]) -> Array:
        return np.array([*arrays, None], dtype=object)[:-1]

    times, runs = uneven_runs(draw, rows)
    return {draw.pick(*TIME_NAMES): cell(times), "X": cell(runs)}, Case(runs, times)


def structures(draw: Draw, rows: int) -> tuple[Variables, Case]:
    times, runs = uneven_runs(draw, rows)
    array = np.array(list(zip(times, runs, strict=True)), dtype=[("t", object), ("y", object)])
    return {"sol": array}, Case(runs, times)


def field(draw: Draw, rows: int) -> tuple[Variables, Case]:
    points = draw.pick(16, 64, 100)
    times, values = draw.times(rows), draw.field(rows, points)
    expected = values
    if draw.chance(0.3):
        imaginary = draw.field(rows, points)
        values, expected = values + 1j * imaginary, np.hstack([values, imaginary])
    variables = {"x": 0.1 * np.arange(points), draw.pick(*TIME_NAMES): times, "u": draw.pick(values, values.T)}
    return variables, Case([expected], [times])


def save_version_73(draw: Draw, path: Path, variables: Variables) -> None:
    """HDF5 after a header, with the axes in reverse. The elements of cells and structure arrays are references."""

    def references(group: h5py.Group, name: str, elements: Array) -> h5py.Dataset:
        hidden = group.file.require_group("#refs#")
        stored = [[save(hidden, str(len(hidden)), element).ref] for element in elements]
        return group.create_dataset(name, data=stored, dtype=h5py.ref_dtype)

    def save(group: h5py.Group, name: str, value: object) -> h5py.Group | h5py.Dataset:
        array = np.asarray(value)
        if isinstance(value, dict) or array.dtype.names:
            stored, kind = group.create_group(name), "struct"
            for key, member in value.items() if isinstance(value, dict) else ():
                save(stored, key, member)
            for key in array.dtype.names or ():
                references(stored, key, array[key])
        elif isinstance(value, str):
            stored, kind = group.create_dataset(name, data=[[ord(letter)] for letter in value], dtype="u2"), "char"
        elif array.dtype == object:
            stored, kind = references(group, name, array), "cell"
        elif array.size == 0:
            stored, kind = group.create_dataset(name, data=array.shape, dtype="u8"), "double"
            stored.attrs["MATLAB_empty"] = np.uint8(1)
        else:
            part = array.real.dtype
            plain = np.atleast_2d(array.astype("u1") if part.kind == "b" else array).T.copy()
            plain = plain.view([("real", part), ("imag", part)]) if array.dtype.kind == "c" else plain
            stored = group.create_dataset(name, data=plain, compression=draw.pick(None, "gzip"))
            kind = CLASSES.get(part.name, part.name)
        stored.attrs["MATLAB_class"] = np.bytes_(kind)
        return stored

    with h5py.File(path, "w", userblock_size=512, track_order=True) as file:
        for name, value in variables.items():
            save(file, name, value)
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
