"""An xarray object. Beside the time, each dimension counts runs, points of space, or columns."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Hashable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .._errors import InputError
from .._options import column_name
from .columns import as_array, as_seconds, table
from .layout import RUN, SPACE, TIME, Layout, unused_name

if TYPE_CHECKING:
    import xarray
    from numpy.typing import NDArray

_COLUMNS = re.compile(r"(variable|state|component|species|column|feature|body|bodie|particle|atom|coordinate)s?", re.I)

# Finde takes no shorter axis for a grid.
_MIN_POINTS = 8


def from_xarray(data: xarray.Dataset | xarray.DataArray, options: Mapping[str, Any]) -> Layout:
    dataset: Any = data
    if not hasattr(dataset, "data_vars"):
        dataset = dataset.to_dataset(name="u" if dataset.name is None else dataset.name)

    time = _time_name(dataset, options.get("time"))
    time_dimension = dataset[time].dims[-1]
    roles = _roles(dataset, time_dimension, options)
    runs = [dimension for dimension, role in roles.items() if role == "run"]
    space = [dimension for dimension, role in roles.items() if role == "space"]
    columns = [dimension for dimension, role in roles.items() if role == "column"]

    kept = [name for name in dataset.data_vars if name not in (time, options.get("series"))]
    kept += [name for name in dataset.coords if _is_parameter(dataset[name], runs, options)]
    kept = [name for name in kept if set(dataset[name].dims) <= {time_dimension, *roles}]
    for dimension in set(space) & set(dataset.coords):
        dataset = dataset.sortby(dimension)
    variables = dict(_split_columns(dataset, kept, columns))
    sizes = {dimension: dataset.sizes[dimension] for dimension in [*runs, time_dimension, *space]}
    times = {time: dataset[time].variable} if time in dataset.variables else {}
    if space:
        return _field(dataset, variables, times, sizes, space, options)

    flat = [(name, _spread(variable, sizes).ravel()) for name, variable in (times | variables).items()]
    series = unused_name("run", {str(name) for name, _ in flat}) if runs else None
    if series:
        flat.insert(0, (series, np.arange(math.prod(sizes.values())) // sizes[time_dimension]))
    return table(flat, {**options, "time": next(iter(times), None), "series": series})


def _time_name(dataset: xarray.Dataset, given: Hashable | None) -> Hashable:
    """A variable, or a dimension that has no coordinate."""
    names = [name for name in [*dataset.variables, *dataset.sizes] if dataset[name].ndim]
    if given is not None:
        found = [name for name in names if name == given]
    else:
        found = [name for name in names if TIME.fullmatch(str(name))]
        found += [name for name in names if dataset[name].dtype.kind in "mM"]
    if not found:
        raise InputError(f"Name the time with time=. It is one of {', '.join(map(str, dict.fromkeys(names)))}.")
    return found[0]


def _roles(
    dataset: xarray.Dataset, time: Hashable, options: Mapping[str, Any]
) -> dict[Hashable, Literal["run", "space", "column"]]:
    """By a dimension's name, or else by its place: runs come before the time, and space and columns after it."""
    series = options.get("series")
    if series is not None and series not in dataset.variables and series not in dataset.sizes:
        raise InputError(f"series={series!r} is no dimension or variable of the data.")
    of_runs = () if series is None else dataset[series].dims

    def role(dimension: Hashable, precedes_time: bool) -> Literal["run", "space", "column"]:
        name, labels = str(dimension), dataset[dimension]
        may_be_space = labels.size >= _MIN_POINTS and labels.dtype.kind in "iuf" and options.get("grid") != "none"
        if dimension in of_runs or RUN.fullmatch(name):
            return "run"
        if name in SPACE or _COLUMNS.fullmatch(name):
            return "space" if name in SPACE and may_be_space else "column"
        if precedes_time:
            return "run"
        return "space" if may_be_space and (labels.dtype.kind == "f" or options.get("grid")) else "column"

    roles: dict[Hashable, Literal["run", "space", "column"]] = {}
    for dimensions in (variable.dims for variable in dataset.data_vars.values() if time in variable.dims):
        for place, dimension in enumerate(dimensions):
            if dimension != time:
                roles.setdefault(dimension, role(dimension, place < dimensions.index(time)))
    return roles


def _is_parameter(coordinate: xarray.DataArray, runs: list[Hashable], options: Mapping[str, Any]) -> bool:
    labels_runs = coordinate.name == options.get("series") or RUN.fullmatch(str(coordinate.name))
    is_per_run = coordinate.ndim > 0 and set(coordinate.dims) <= set(runs)
    return is_per_run and coordinate.dtype.kind in "iuf" and not labels_runs


def _split_columns(
    dataset: xarray.Dataset, names: list[Hashable], columns: list[Hashable]
) -> Iterator[tuple[Hashable, xarray.Variable]]:
    """One variable for each label, such as q_Sun. The labels stand alone if they are words, and suffice."""
    is_alone = sum(bool(set(dataset[name].dims) & set(columns)) for name in names) == 1
    for name in names:
        own = [dimension for dimension in dataset[name].dims if dimension in columns]
        for places in itertools.product(*(range(dataset.sizes[dimension]) for dimension in own)):
            chosen = dict(zip(own, places, strict=True))
            labels = [dataset[dimension].values[place] for dimension, place in chosen.items()]
            stands_alone = is_alone and len(labels) == 1 and isinstance(labels[0], str)
            yield labels[0] if stands_alone else (name, *labels), dataset[name].variable.isel(chosen)


def _spread(variable: xarray.Variable, sizes: Mapping[Hashable, int]) -> NDArray[Any]:
    """Repeated along the dimensions that it lacks, and with all of them in this order."""
    return np.asarray(variable.set_dims(sizes).transpose(*sizes).values)


def _field(
    dataset: xarray.Dataset,
    variables: Mapping[Hashable, xarray.Variable],
    times: Mapping[Hashable, xarray.Variable],
    sizes: Mapping[Hashable, int],
    space: list[Hashable],
    options: Mapping[str, Any],
) -> Layout:
    """As docs/fields.md asks: t, x and y, and each component as (run, time, x, y)."""
    if len(space) > len(SPACE):
        raise InputError(f"A field has one or two dimensions of space, and this has {', '.join(map(str, space))}.")
    time_and_space = list(sizes)[-len(space) - 1 :]
    shape = [sizes[dimension] for dimension in time_and_space]
    runs = math.prod(sizes.values()) // math.prod(shape)

    arrays = {"t": as_seconds(*times.values())} if times else {}
    arrays |= {axis: as_array(dataset[dimension].values) for axis, dimension in zip(SPACE, space, strict=False)}
    for label, variable in variables.items():
        is_component = set(time_and_space) <= set(variable.dims)
        values = _spread(variable, sizes).reshape([runs, *shape] if runs > 1 else shape) if is_component else variable
        arrays[unused_name(column_name(label), arrays)] = as_array(values)
    implied = {"time": None, "series": None, "time_axis": 2 if runs > 1 else 1}
    return Layout(arrays, {**options, **implied}, is_table=False)
