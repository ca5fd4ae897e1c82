"""Gives a table's columns the three types that Finde knows: numbers, dates and text."""

from __future__ import annotations

import datetime
import numbers
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import InputError
from .._options import column_name
from .layout import Layout

if TYPE_CHECKING:
    from numpy.typing import NDArray


def table(columns: Iterable[tuple[Any, Any]], options: Mapping[str, Any]) -> Layout:
    """From each column's label and values. A single value fills its column, and a complex column becomes two."""
    typed: dict[str, NDArray[Any]] = {}
    for label, values in columns:
        for name, part in _real_parts(column_name(label), as_array(values)):
            if name in typed:
                raise InputError(f"Two columns are named {name!r}. Rename one.")
            typed[name] = part

    lengths = {name: len(values) for name, values in typed.items() if values.ndim}
    if len(set(lengths.values())) > 1:
        raise InputError(f"The columns differ in length: {lengths}.")
    rows = max(lengths.values(), default=0)
    if not rows:
        raise InputError("The data has no rows.")
    return Layout({name: np.broadcast_to(values, rows) for name, values in typed.items()}, options)


def as_array(values: Any) -> NDArray[Any]:
    """A missing value becomes NaN, NaT or empty text, and a duration becomes seconds."""
    if np.ma.isMaskedArray(values) and values.dtype.kind in "iufc":
        return as_array(np.ma.filled(values * 1.0, np.nan))
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError("The data's rows differ in length. Give a list with one array for each run.") from None

    if array.dtype.kind == "O":
        array = _from_objects(array)
    if array.dtype.kind == "m":
        return np.asarray(array / np.timedelta64(1, "s"))
    if array.dtype.kind in "iuf":
        return array.astype(np.float64, copy=False)
    return array if array.dtype.kind in "cM" else array.astype(str)


def as_seconds(times: Any) -> NDArray[Any]:
    """Dates count from the first."""
    array = as_array(times)
    return as_array(array - array.flat[0]) if array.dtype.kind == "M" and array.size else array


def _from_objects(array: NDArray[Any]) -> NDArray[Any]:
    items = [None if isinstance(item, float) and np.isnan(item) else item for item in array.flat]
    present = [item for item in items if item is not None]
    if all(isinstance(item, numbers.Number) and not isinstance(item, bool) for item in present):
        kind: Any = complex if any(isinstance(item, complex) for item in present) else float
    elif all(isinstance(item, datetime.date) for item in present):
        kind = "datetime64[us]"
    elif all(isinstance(item, datetime.timedelta) for item in present):
        kind = "timedelta64[us]"
    else:
        items, kind = ["" if item is None else str(item) for item in items], str
    return np.array(items, dtype=kind).reshape(array.shape)


def _real_parts(name: str, values: NDArray[Any]) -> list[tuple[str, NDArray[Any]]]:
    if values.dtype.kind != "c":
        return [(name, values)]
    return [(f"{name}_re", as_array(values.real)), (f"{name}_im", as_array(values.imag))]
