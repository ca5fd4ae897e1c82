"""Writes a table as Parquet, which keeps every bit of a number and any name of a column.

It spares users pyarrow, and writes the simplest file that the format allows: one row group, with one plain page to a
column. The numbers in the dicts are the field ids of parquet.thrift.
"""

from __future__ import annotations

import struct
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

_MAGIC = b"PAR1"
_INT64, _DOUBLE, _BYTE_ARRAY = 2, 5, 6
_REQUIRED, _OPTIONAL = 0, 1
_PLAIN, _RLE = 0, 3
_DATA_PAGE = _UNCOMPRESSED = _UTF8 = 0
_MICROSECONDS, _NANOSECONDS = 2, 3


class _Long(int):
    """Thrift's i64. A plain int is its i32."""


def write_parquet(path: Path, columns: Mapping[str, NDArray[Any]]) -> None:
    """The columns hold float64, datetime64 or text, and are of one length."""
    rows = len(next(iter(columns.values())))
    schema: list[dict[int, Any]] = [{4: "schema", 5: len(columns)}]
    chunks = []
    with path.open("wb") as file:
        file.write(_MAGIC)
        for name, values in columns.items():
            element, page = _encode(values)
            header = {1: _DATA_PAGE, 2: len(page), 3: len(page), 5: {1: rows, 2: _PLAIN, 3: _RLE, 4: _RLE}}
            offset = _Long(file.tell())
            size = _Long(file.write(_thrift(header)) + file.write(page))
            about = {1: element[1], 2: [_PLAIN, _RLE], 3: [name], 4: _UNCOMPRESSED}
            chunks.append({2: offset, 3: about | {5: _Long(rows), 6: size, 7: size, 9: offset}})
            schema.append(element | {4: name})

        group = {1: chunks, 2: _Long(file.tell() - len(_MAGIC)), 3: _Long(rows)}
        footer = _thrift({1: 1, 2: schema, 3: _Long(rows), 4: [group]})
        file.write(footer + struct.pack("<I", len(footer)) + _MAGIC)


def _encode(values: NDArray[Any]) -> tuple[dict[int, Any], bytes]:
    """A column's type, as fields of a SchemaElement, and its page."""
    if values.dtype.kind == "f":
        return {1: _DOUBLE, 3: _REQUIRED}, values.astype("<f8").tobytes()
    if values.dtype.kind == "U":
        texts = (text.encode(errors="replace") for text in values.tolist())
        return {1: _BYTE_ARRAY, 3: _REQUIRED, 6: _UTF8}, b"".join(map(_with_length, texts))

    # Nanoseconds reach only from 1677 to 2262, so coarser dates are not made into them.
    is_fine = np.datetime_data(values.dtype)[0] == "ns"
    is_present = ~np.isnat(values)
    counts = values[is_present].astype("datetime64[ns]" if is_fine else "datetime64[us]").astype("<i8")
    bits = np.packbits(is_present, bitorder="little").tobytes()
    levels = _with_length(_varint(len(bits) << 1 | 1) + bits)
    timestamp = {1: True, 2: {_NANOSECONDS if is_fine else _MICROSECONDS: {}}}
    return {1: _INT64, 3: _OPTIONAL, 10: {8: timestamp}}, levels + counts.tobytes()


def _with_length(content: bytes) -> bytes:
    return struct.pack("<I", len(content)) + content


def _thrift(value: Any) -> bytes:
    """Thrift's compact protocol, for what Parquet's headers need. A dict is a struct."""
    if value is True:
        return b""  # Its type says it all.
    if isinstance(value, int):
        return _varint(value << 1)
    if isinstance(value, str):
        text = value.encode(errors="replace")
        return _varint(len(text)) + text
    if isinstance(value, list):
        kind = _thrift_type(value[0])
        header = bytes([len(value) << 4 | kind]) if len(value) < 15 else bytes([0xF0 | kind]) + _varint(len(value))
        return header + b"".join(map(_thrift, value))

    encoded, previous = b"", 0
    for field_id, item in sorted(value.items()):
        encoded += bytes([(field_id - previous) << 4 | _thrift_type(item)]) + _thrift(item)
        previous = field_id
    return encoded + b"\0"


def _thrift_type(value: Any) -> int:
    return {bool: 1, int: 5, _Long: 6, str: 8, list: 9, dict: 12}[type(value)]


def _varint(number: int) -> bytes:
    encoded = bytearray()
    while number > 0x7F:
        encoded.append(number & 0x7F | 0x80)
        number >>= 7
    return bytes([*encoded, number])
