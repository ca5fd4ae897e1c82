"""Finde's errors and warnings."""

from __future__ import annotations

import importlib
import inspect
import warnings
from typing import Any


class FindeError(Exception):
    """What the command line would print as an error.

    Attributes:
        result: The table or verdict so far, if trials failed or a strict check did not pass. Otherwise None.
    """

    result: Any = None


class InputError(FindeError, ValueError):
    """The data or an option is at fault."""


class FindeWarning(UserWarning):
    """Something to know about the data, or about a result."""


def warn(message: str) -> None:
    """Warns at the user's own line, however deep in the package the call is."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] == "finde":
        frame = frame.f_back
        level += 1
    warnings.warn(message, FindeWarning, stacklevel=level)


def optional_module(name: str) -> Any:
    """Imports a dependency that only some features need."""
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"This needs {name}. Install it with 'pip install {name}'.", name=name) from error
