"""Lays out each kind of data in memory. Whatever its labels leave open, Finde decides as it does for a file."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import InputError
from .._options import column_name
from .columns import as_array, as_seconds, table
from .frames import from_frame
from .labelled import from_xarray
from .layout import RUN, SPACE, TIME, Layout, unused_name

if TYPE_CHECKING:
    from numpy.typing import NDArray


def lay_out(data: Any, options: Mapping[str, Any], *, is_run: bool = False) -> Layout:
    """With `is_run`, the data is one of several, which only tables can join."""
    if _is_instance(data, "xarray", "Dataset", "DataArray"):
        return from_xarray(data, _without_array_options(options))
    if _is_instance(data, "pandas", "Series"):
        data = data.to_frame()
    elif hasattr(data, "to_pandas"):  # Polars and Arrow, whose names np.asarray would drop.
        data = data.to_pandas()

    if _is_instance(data, "pandas", "DataFrame"):
        return from_frame(data, _without_array_options(options))
    if isinstance(data, np.ndarray) and data.dtype.names:
        data = {name: data[name] for name in data.dtype.names}
    if isinstance(data, Mapping):
        return _from_mapping(data, options)
    if isinstance(data, list | tuple) and data and all(map(_is_a_run, data)):
        return _from_runs(data, options)
    return _from_array(_numbers(data), options, is_run)


def _is_instance(data: Any, module: str, *classes: str) -> bool:
    """Without importing the module, which the user has done if the answer is yes."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(data, tuple(getattr(loaded, name) for name in classes))


def _is_a_run(item: Any) -> bool:
    return isinstance(item, Mapping) or hasattr(item, "columns") or as_array(item).ndim > 1


def _given_times(options: Mapping[str, Any]) -> Any:
    """The option `time`, if it holds the times and not their column's label."""
    time = options.get("time")
    return time if hasattr(time, "__len__") and not isinstance(time, str | tuple) else None


def _has_own_times(options: Mapping[str, Any]) -> bool:
    """Whether `time` holds an array for each run."""
    times = _given_times(options)
    return times is not None and np.ndim(next(iter(times), 0)) > 0


def _without_array_options(options: Mapping[str, Any]) -> Mapping[str, Any]:
    if options.get("columns") is not None or _given_times(options) is not None:
        raise InputError("This data has names of its own. Name its time with time=, and choose columns with state=.")
    return options


def _numbers(data: Any) -> NDArray[Any]:
    array = as_array(data)
    if array.dtype.kind not in "fc" or array.ndim == 0 or array.size == 0:
        kinds = "a path, a DataFrame, an array of numbers, a dict of arrays or an xarray object"
        raise InputError(f"The data must be {kinds}, with some rows. This {type(data).__name__} is not.")
    return array


def _from_array(array: NDArray[Any], options: Mapping[str, Any], is_run: bool) -> Layout:
    times, labels = _given_times(options), options.get("columns")
    if array.ndim == 3 and (labels is not None or _has_own_times(options)):
        return _from_runs(list(array), options)
    if array.ndim > 1 and labels is None and not is_run:
        return _as_arrays({"u": array}, options)
    if array.ndim > 2:
        raise InputError(f"A run is an array of (time, state), and this has the shape {array.shape}.")

    rows = array.reshape(len(array), -1)

    def fits(shape: tuple[int, ...]) -> bool:
        return (times is None or len(times) == shape[0]) and (labels is None or len(labels) == shape[1])

    if not fits(rows.shape):
        rows = rows.T  # As solve_ivp gives them.
    if not fits(rows.shape):
        raise InputError(f"An array of shape {array.shape} does not fit the lengths of time= and columns=.")
    names = [f"x{place + 1}" for place in range(rows.shape[1])] if labels is None else labels
    return _from_mapping(dict(zip(names, rows.T, strict=True)), {**options, "columns": None})


def _as_arrays(arrays: Mapping[str, NDArray[Any]], options: Mapping[str, Any]) -> Layout:
    if (times := _given_times(options)) is not None:
        arrays, options = {"t": as_seconds(times), **arrays}, {**options, "time": None}
    return Layout(arrays, options, is_table=False)


def _from_mapping(data: Mapping[Any, Any], options: Mapping[str, Any]) -> Layout:
    arrays = {column_name(label): as_array(values) for label, values in data.items() if values is not None}
    if (times := _given_times(options)) is not None:
        name = unused_name("t", arrays)
        arrays, options = {name: as_array(times), **arrays}, {**options, "time": name}
    _without_array_options(options)

    if "dt" in arrays and arrays["dt"].ndim == 0:
        step = arrays.pop("dt").item()
        options = {**options, "dt": options.get("dt") or step}
    if all(array.ndim < 2 for array in arrays.values()):
        return table(arrays.items(), options)
    if not options.get("transpose") and (runs := _rows_as_runs(arrays, options.get("time"))):
        return _from_runs(runs, options)
    return _as_arrays({name: as_seconds(array) for name, array in arrays.items() if array.dtype.kind != "U"}, options)


def _rows_as_runs(arrays: Mapping[str, NDArray[Any]], time: Any) -> list[dict[str, Any]] | None:
    """Where several variables are (run, time), each of the others is the time or has one value to a run."""
    shapes = [array.shape for array in arrays.values() if array.ndim > 1]
    is_field = any(arrays[axis].ndim == 1 for axis in SPACE if axis in arrays)
    if len(shapes) < 2 or len(set(shapes)) > 1 or len(shapes[0]) > 2 or is_field:
        return None

    runs, steps = shapes[0]
    times = [name for name in arrays if (TIME.fullmatch(name) if time is None else name == column_name(time))]
    is_time_last = arrays[times[0]].shape[-1:] == (steps,) if times else steps > runs
    if runs == steps or not is_time_last:
        return None
    return [{name: a[run] if a.shape[:1] == (runs,) else a for name, a in arrays.items()} for run in range(runs)]


def _from_runs(runs: Sequence[Any], options: Mapping[str, Any]) -> Layout:
    has_own_times = _has_own_times(options)
    are_bare = not any(isinstance(run, Mapping) or hasattr(run, "columns") or hasattr(run, "dims") for run in runs)
    if are_bare and options.get("columns") is None and not has_own_times:
        return _as_arrays({f"run{place + 1}": _numbers(run) for place, run in enumerate(runs)}, options)

    each_time = list(options["time"]) if has_own_times else [options.get("time")] * len(runs)
    if len(each_time) != len(runs):
        raise InputError(f"There are {len(runs)} runs, and time= has the times of {len(each_time)}.")
    tables = [lay_out(run, {**options, "time": time}, is_run=True) for run, time in zip(runs, each_time, strict=True)]
    return _stacked(tables)


def _stacked(runs: Sequence[Layout]) -> Layout:
    first = runs[0]
    for number, run in enumerate(runs, start=1):
        if not run.is_table:
            raise InputError(f"Run {number} is not a table of columns. Give runs of a field as one array.")
        if set(run.arrays) != set(first.arrays):
            raise InputError(f"Run {number} has the columns {list(run.arrays)}, and run 1 has {list(first.arrays)}.")

    columns = {name: np.concatenate([run.arrays[name] for run in runs]) for name in first.arrays}
    if first.options.get("series") is not None or any(map(RUN.fullmatch, columns)):
        return Layout(columns, first.options)
    lengths = [len(next(iter(run.arrays.values()))) for run in runs]
    numbers = np.repeat(np.arange(1.0, len(runs) + 1), lengths)
    return Layout({"run": numbers, **columns}, {**first.options, "series": "run"})
