"""Parquet files, written by pyarrow and pandas."""

from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from cases import FLOATS, INTEGERS, RARELY, Array, Case, Draw, table

SPLIT = "BYTE_STREAM_SPLIT"
TICKS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


def write_parquet(draw: Draw, path: Path) -> Case:
    rows = draw.between(1000, 4000) if draw.chance(0.1) else draw.between(30, 200)
    return draw.pick(write_table, write_table, write_frame)(draw, path, rows)


def write_table(draw: Draw, path: Path, rows: int) -> Case:
    time, times = time_column(draw, rows)
    names = draw.names()
    columns = {"t": time} | {name: number_column(draw, rows) for name in names}
    if draw.chance(0.3):
        columns |= {"note": pa.array(["fine"] * rows), "valid": pa.array(np.arange(rows) % 3 > 0)}
    runs = draw.pick(1, 1, 2)
    if runs > 1:
        columns = {name: pa.concat_arrays([column] * runs) for name, column in columns.items()}
        columns["run"] = pa.array(np.repeat(["first", "second"], rows))
    fields = [pa.field(name, column.type, column.null_count > 0 or draw.chance()) for name, column in columns.items()]
    written = pa.table(list(columns.values()), pa.schema(fields))
    chosen = options(draw, written)
    pq.write_table(written, path, **chosen)

    read = pq.read_table(path)
    values = table(*(np.array([np.nan if v is None else float(v) for v in read[name].to_pylist()]) for name in names))
    encodings = [used for name, used in chosen.get("column_encoding", {}).items() if is_bytes(written[name].type)]
    return Case(np.split(values, runs), [times] * runs, names, refusal=SPLIT if SPLIT in encodings else None)


def time_column(draw: Draw, rows: int) -> tuple[pa.Array, Array]:
    """In each of Arrow's types for time, and as seconds."""
    unit = draw.pick(*TICKS)
    ticks = np.arange(rows) * draw.between(1, 20 if unit == "s" else 5000)
    kind = draw.pick("number", "date", "timestamp", "timestamp", "time", "duration")
    if kind == "number":
        return pa.array(ticks / 8), ticks / 8
    if kind == "date":
        days = pa.array(np.arange(rows, dtype="i4") + draw.between(-9000, 20_000), pa.date32())
        return days.cast(draw.pick(pa.date32(), pa.date64())), np.arange(rows) * 86400.0
    if kind == "timestamp":
        zone = draw.pick(None, "UTC", "Europe/Oslo")
        column = pa.array(ticks + draw.pick(1_711_846_000, -86_400) * TICKS[unit], pa.timestamp(unit, zone))
    elif kind == "duration":
        column = pa.array(ticks, pa.duration(unit))
    elif unit in ("s", "ms"):
        column = pa.array(ticks.astype("i4"), pa.time32(unit))
    else:
        column = pa.array(ticks, pa.time64(unit))
    return column, ticks / TICKS[unit]


def number_column(draw: Draw, rows: int) -> pa.Array:
    gaps = draw.gaps(rows)
    if draw.chance(0.15):
        digits, places = draw.pick((7, 3), (15, 9), (30, 12), (45, 20))
        values = [Decimal(f"{value:.{places}f}") for value in draw.waves(rows)]
        return pa.array(values, (pa.decimal256 if digits > 38 else pa.decimal128)(digits, places), mask=gaps)
    column = pa.array(draw.waves(rows, dtype=draw.pick(*FLOATS * 2, *INTEGERS)), mask=gaps)
    return column.dictionary_encode() if column.type == pa.int32() and draw.chance() else column


def options(draw: Draw, written: pa.Table) -> dict[str, Any]:
    chosen: dict[str, Any] = {
        "compression": draw.pick("none", "snappy", "gzip", "brotli", "zstd", "lz4"),
        "data_page_version": draw.pick("1.0", "2.0"),
        "row_group_size": draw.pick(None, draw.between(7, len(written))),
        "data_page_size": draw.pick(None, 64),
        "write_batch_size": draw.pick(None, 13),
        "dictionary_pagesize_limit": draw.pick(None, 100),
        "use_dictionary": draw.chance(),
        "write_statistics": draw.chance(),
        "write_page_checksum": draw.chance(0.2),
        "write_page_index": draw.chance(0.2),
        "store_decimal_as_integer": draw.chance(),
    }
    kind = written.schema.field("t").type
    is_old = pa.types.is_timestamp(kind) and draw.chance(0.2)
    chosen["use_deprecated_int96_timestamps"] = is_old
    if not chosen["use_dictionary"] and not is_old:
        chosen["column_encoding"] = {field.name: encoding(draw, field.type) for field in written.schema}
    return chosen


def is_bytes(kind: pa.DataType) -> bool:
    """Whether its numbers may be stored as bytes of a fixed length."""
    return bool(pa.types.is_float16(kind) or pa.types.is_decimal(kind))


def encoding(draw: Draw, kind: pa.DataType) -> str:
    if pa.types.is_string(kind):
        return draw.pick("PLAIN", "DELTA_LENGTH_BYTE_ARRAY", "DELTA_BYTE_ARRAY")
    if pa.types.is_boolean(kind):
        return draw.pick("PLAIN", "RLE")
    if is_bytes(kind):
        return SPLIT if draw.chance(10 * RARELY) else "PLAIN"
    return draw.pick("PLAIN", SPLIT, *([] if pa.types.is_floating(kind) else ["DELTA_BINARY_PACKED"]))


def write_frame(draw: Draw, path: Path, rows: int) -> Case:
    """The time is the frame's index, of any kind."""
    names = draw.names()
    step = draw.between(2, 50)
    index, scale = draw.pick(
        (pd.RangeIndex(0, rows * step, step, name="t"), 1),
        (pd.Index(np.arange(rows) * step / 8, name=draw.pick("time", "tau")), 1 / 8),
        (pd.date_range("2024-03-31", periods=rows, freq=f"{step}min", tz=draw.pick(None, "Europe/Oslo")), 60),
        (pd.timedelta_range(0, periods=rows, freq=f"{step}ms", name=draw.pick(None, "elapsed")), 1e-3),
    )
    is_periods = draw.chance(RARELY)
    index = pd.period_range("2024-01", periods=rows, freq="M") if is_periods else index
    frame = pd.DataFrame({name: draw.waves(rows) for name in names}, index)
    frame[names[0]] = frame[names[0]].mask(draw.gaps(rows)).astype(draw.pick("float64", "float32", "Float64"))
    frame.to_parquet(path, compression=draw.pick("snappy", "zstd"))
    values = pd.read_parquet(path).to_numpy("f8", na_value=np.nan)
    return Case([values], [np.arange(rows) * step * scale], names, refusal="period" if is_periods else None)
