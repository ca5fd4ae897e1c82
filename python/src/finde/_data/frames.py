"""A pandas DataFrame, as the table that pandas would save, with its index in front."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._options import column_name
from .columns import as_array, table
from .layout import TIME, Layout, unused_name

if TYPE_CHECKING:
    import pandas
    from numpy.typing import NDArray


def from_frame(frame: pandas.DataFrame, options: Mapping[str, Any]) -> Layout:
    columns = [(column_name(label), _values(column)) for label, column in frame.items()]
    names = {name for name, _ in columns}
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]

    time = options.get("time")
    front = []
    for level in levels:
        values = _values(level)
        may_be_time = time is None and _holds_times(level, values)
        if level.name is not None:
            name = column_name(level.name)
        elif level is not levels[-1] and not may_be_time:
            name = unused_name("series", names)
        elif may_be_time and not any(map(TIME.fullmatch, names)):
            name = unused_name("time", names)
        else:
            continue  # It only numbers the rows.

        if name not in names:
            front.append((name, values))
        names.add(name)
        if may_be_time and not any(map(TIME.fullmatch, names - {name})):
            time = name
    return table(front + columns, {**options, "time": time})


def _holds_times(level: pandas.Index, values: NDArray[Any]) -> bool:
    """Dates, durations or real numbers that mostly rise. Whole numbers may be labels, so Finde judges those."""
    is_continuous = level.dtype.kind in "fm" or values.dtype.kind == "M"
    return is_continuous and 2 * int(np.sum(values[1:] > values[:-1])) >= len(values)


def _values(column: Any) -> NDArray[Any]:
    """Of a Series or an Index, whichever of pandas' types it has."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind != "O":
        return as_array(column.to_numpy())
    if hasattr(column.array, "to_timestamp"):
        return as_array(column.array.to_timestamp())
    if getattr(column.dtype, "tz", None) is not None:
        return as_array(column.array.tz_convert(None))
    return as_array(np.where(column.isna(), np.array(None), column.to_numpy(dtype=object)))
