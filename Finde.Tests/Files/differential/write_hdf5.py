"""HDF5 files, written by h5py."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np
from cases import RARELY, TIME_NAMES, Array, Case, Draw, of_records, records, table


def write_hdf5(draw: Draw, path: Path) -> Case:
    # Thousands of small chunks need deep trees and paged arrays.
    rows = draw.between(1100, 3000) if draw.chance(0.06) else draw.between(20, 90)
    times = draw.times(rows)
    layout = draw.pick(write_array, write_array, write_columns, write_runs, write_records)
    with h5py.File(
        path,
        "w",
        libver=draw.pick("earliest", "v108", "latest", "latest"),
        userblock_size=draw.pick(0, 0, 512, 4096),
        track_order=draw.chance(0.3),
    ) as file:
        group = file.create_group("results/first", track_order=draw.chance()) if draw.chance(0.3) else file
        for index in range(draw.pick(0, 0, 3, 40, 40, 700) if draw.chance(0.3) else 0):
            group[f"setting {index}"] = draw.pick(1.5, "a word")
        return layout(draw, group, times)


def write_array(draw: Draw, group: h5py.Group, times: Array) -> Case:
    """One array of time × state, or of run × time × state."""
    dtype = draw.dtype("c8", "c16") if draw.chance(0.1) else draw.dtype()
    values = draw.waves(len(times), draw.between(2, 6), *draw.pick((), (3,)), dtype=dtype)
    store(draw, group, draw.pick(*TIME_NAMES[:-1]), times, exact=True)
    refusal = None
    if draw.chance(RARELY):
        layout = h5py.VirtualLayout(values.shape, dtype)
        layout[...] = h5py.VirtualSource("elsewhere.h5", "u", values.shape)
        group.create_virtual_dataset("u", layout)
        refusal = "virtual"
    elif draw.chance(RARELY):
        group.create_dataset("u", data=values.real.astype("f8"), compression="szip")
        refusal = "szip"
    else:
        store(draw, group, "u", np.moveaxis(values, 2, 0) if values.ndim == 3 else values)
    read = group["u"][...]
    runs = [table(run) for run in read] if read.ndim == 3 else [table(read)]
    return Case(runs, [times] * len(runs), refusal=refusal)


def write_columns(draw: Draw, group: h5py.Group, times: Array) -> Case:
    """A vector for each column, with marks for missing values, beside flags that are no part of the state."""
    store(draw, group, "t", times, exact=True)
    if draw.chance(0.3):
        store(draw, group, "valid", times > 1)
    names, columns = draw.names(), []
    for name in names:
        values = draw.waves(len(times), dtype=draw.dtype("f8", "f4", "i2", "i4"))
        mark = draw.pick(None, None, "_FillValue", "missing_value")
        if mark:
            values[draw.gaps(len(times))] = -9999
        dataset = store(draw, group, name, values, exact=mark is not None)
        if mark:
            dataset.attrs[mark] = -9999
        columns.append(np.ma.masked_equal(dataset[...], -9999) if mark else dataset[...])
    return Case([table(*columns)], [times], names)


def write_runs(draw: Draw, group: h5py.Group, times: Array) -> Case:
    """A group for each run. The later ones link to the first one's times."""
    runs = []
    for index in range(draw.pick(2, 3, 12)):
        run = group.create_group(f"run{index}")
        if index == 0:
            first = store(draw, run, "t", times, exact=True)
        else:
            run["t"] = draw.pick(first, h5py.SoftLink(first.name))
        runs.append(table(store(draw, run, "u", draw.waves(len(times), 2))[...]))
    return Case(runs, [times] * len(runs))


def write_records(draw: Draw, group: h5py.Group, times: Array) -> Case:
    return of_records(store(draw, group, "log", records(draw, times), exact=True)[...])


def store(draw: Draw, group: h5py.Group, name: str, values: Array, *, exact: bool = False) -> h5py.Dataset:
    """With a random layout. Unless it must be exact, it may be rounded or partly unwritten."""
    options: dict[str, Any] = {"shape": values.shape, "dtype": values.dtype, "track_order": draw.chance(0.2)}
    properties = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    if draw.chance(0.1):
        group[f"type of {name}"] = values.dtype
        options["dtype"] = group[f"type of {name}"]
    if draw.chance(0.8):
        options |= chunking(draw, values, exact=exact)
        if "scaleoffset" in options and values.dtype.kind != "f":
            # HDF5 cannot always read back integers that need all of their bits.
            values = values // 16
        if draw.chance(0.25):
            properties.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    elif values.nbytes < 30_000 and draw.chance():
        properties.set_layout(h5py.h5d.COMPACT)
    is_partial = not exact and values.dtype.kind in "fi" and draw.chance(0.25)
    if is_partial:
        options["fillvalue"] = draw.pick(None, 7)
    dataset = group.create_dataset(name, dcpl=properties, **options)

    axis = int(np.argmax(values.shape))
    start = draw.between(0, values.shape[axis] // 2)
    length = values.shape[axis] // 3 if is_partial else 0
    for part in (slice(start + length, None), slice(0, start)):
        where = (slice(None),) * axis + (part,)
        if values[where].size:
            dataset[where] = values[where]
    for index in range(draw.pick(0, 0, 0, 2, 30)):
        dataset.attrs[f"note {index}"] = draw.pick(2.5, "some words", np.arange(draw.pick(3, 3, 900)))

    # While it is open, its cache has the values as they were before a filter rounded them.
    dataset.id.close()
    return group[name]


def chunking(draw: Draw, values: Array, *, exact: bool) -> dict[str, Any]:
    """Chunks, limits and filters. The limits decide which kind of index HDF5 uses."""
    shape = values.shape
    limits = tuple(draw.pick(size, size, size + draw.between(1, 30), None) for size in shape)
    chunks = tuple(draw.pick(size, draw.between(1, size), draw.between(1, min(size, 3))) for size in shape)
    options: dict[str, Any] = {"chunks": chunks, "maxshape": limits}
    if draw.chance(0.6):
        options |= {"compression": draw.pick(None, "gzip", "lzf"), "shuffle": draw.chance()}
        can_round = not exact and values.dtype.kind in "fiu" and values.dtype.itemsize >= 4
        if can_round and draw.chance(0.2):
            options["scaleoffset"] = draw.between(1, 4) if values.dtype.kind == "f" else 0
        else:
            options["fletcher32"] = draw.chance(0.3)
    return options
