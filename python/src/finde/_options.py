"""Writes Python's options as Finde's flags and settings. Finde judges their names and values."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._formulas import Quantity

_COLUMN_LISTS = ("state", "parameters", "inputs", "by", "array")
_REPEATED = ("check", "add_term", "set")


def flags(options: Mapping[str, Any]) -> list[str]:
    """None and False leave a flag out."""
    words = []
    for name, given in options.items():
        flag = "--" + name.replace("_", "-")
        value = _overrides(given) if name == "set" and isinstance(given, Mapping) else setting(name, given)
        if value is True:
            words.append(flag)
        elif name in _REPEATED and isinstance(value, list):
            words.extend(f"{flag}={item}" for item in value)
        elif isinstance(value, list):
            words.append(f"{flag}={','.join(map(str, value)) or 'none'}")
        elif value is not None and value is not False:
            words.append(f"{flag}={value}")
    return words


def setting(name: str, value: Any) -> Any:
    """A value as JSON can hold it. Several columns become one text, so that a name may have commas or quotes."""
    if name in ("time", "series") and value is not None:
        return column_name(value)
    if name not in _COLUMN_LISTS or value is None or isinstance(value, str):
        return _plain(value)

    labels = list(value) if isinstance(value, Iterable) else [value]
    if not labels:
        return "none" if name == "parameters" else None
    return ",".join('"{}"'.format(column_name(label).replace('"', '""')) for label in labels)


def settings(given: Mapping[str, Any]) -> dict[str, Any]:
    """The part of a sweep file that they stand for. None leaves a setting out."""
    values = {name: setting(name, value) for name, value in given.items()}
    return {name: value for name, value in values.items() if value is not None}


def column_name(label: Any) -> str:
    """The levels of a MultiIndex are joined, so ("pos", "x") is pos_x."""
    return "_".join(str(level) for level in label if level != "") if isinstance(label, tuple) else str(label)


def _overrides(given: Mapping[str, Any]) -> list[str]:
    overrides = []
    for name, value in settings(given).items():
        is_bare = isinstance(value, str) and name not in _COLUMN_LISTS
        overrides.append(f"{name}={value if is_bare else json.dumps(value, ensure_ascii=False)}")
    return overrides


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Quantity):
        return value.expression
    if isinstance(value, Mapping):
        return settings(value)
    if isinstance(value, set | frozenset):
        return sorted(map(_plain, value))
    if isinstance(value, Iterable):
        return [_plain(item) for item in value]
    if hasattr(value, "free_symbols"):
        return str(value).replace("**", "^").replace("Abs(", "abs(")
    return str(value)
