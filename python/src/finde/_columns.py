"""Puts the states, parameters and inputs that a user gives into a model's columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import InputError
from ._options import column_name

if TYPE_CHECKING:
    from numpy.typing import NDArray

_MAX_LISTED = 12


class Columns:
    """A model's columns, in the order of its data. A name may be given without its unit."""

    def __init__(self, greeting: Mapping[str, Any]) -> None:
        self.all: list[str] = greeting["columns"]
        self.parameters: list[str] = greeting["parameters"]
        self.inputs: list[str] = greeting["inputs"]
        is_state = [name not in self.parameters and name not in self.inputs for name in self.all]
        self.state_places = np.flatnonzero(is_state)
        self.state = [self.all[place] for place in self.state_places]
        self._spellings = dict(zip(greeting["symbols"], self.all, strict=True)) | {name: name for name in self.all}

    def rows(self, u: Any, parameters: Any, inputs: Any, *, needs_inputs: bool = True) -> NDArray[np.float64]:
        """States with a number for every column, as Finde takes them."""
        values = self._named(u) if hasattr(u, "items") else {}
        if not values:
            states = _floats(u, "the state")
            is_whole = states.shape[-1:] == (len(self.all),)
            if is_whole and parameters is None and inputs is None:
                return states
            if not is_whole and states.shape[-1:] != (len(self.state),):
                raise InputError(f"A state is the last axis, of {listed(self.state)}. This has shape {states.shape}.")
            values = dict(zip(self.all if is_whole else self.state, np.moveaxis(states, -1, 0), strict=True))

        values |= self._conditions(parameters, self.parameters, "parameter")
        values |= self._conditions(inputs, self.inputs, "input")
        if not needs_inputs:
            values = dict.fromkeys(self.inputs, 0) | values
        columns = [_floats(self._required(values, name), repr(name)) for name in self.all]
        try:
            return np.stack(np.broadcast_arrays(*columns), axis=-1)
        except ValueError:
            raise InputError("The states, parameters and inputs have shapes that do not fit together.") from None

    def courses(self, inputs: Any, rows: int, dt: float) -> dict[str, NDArray[np.float64]]:
        """Every input at so many times, dt apart. Empty if none is given."""
        given = self._conditions(inputs, self.inputs, "input")
        courses = {}
        for name in self.inputs if given else ():
            course = self._required(given, name)
            values = _floats([course(row * dt) for row in range(rows)] if callable(course) else course, repr(name))
            if values.ndim > 1 or (values.ndim == 1 and len(values) < rows):
                raise InputError(f"The input {name!r} needs {rows} values, and has the shape {values.shape}.")
            courses[name] = values[:rows] if values.ndim else np.full(rows, values)
        return courses

    def _named(self, given: Any) -> dict[str, Any]:
        """Those of its items that are columns."""
        items = ((column_name(label), value) for label, value in given.items())
        return {self._spellings[name]: value for name, value in items if name in self._spellings}

    def _conditions(self, given: Any, names: Sequence[str], noun: str) -> dict[str, Any]:
        """From a dict or a DataFrame. The value of a model's only parameter or input needs no name."""
        if given is None:
            return {}
        if isinstance(given, Mapping):
            for label in given:
                if self._spellings.get(column_name(label)) not in names:
                    raise InputError(f"The model has no {noun} {label!r}. It has {listed(names)}.")
        if hasattr(given, "items") and (named := self._named(given)):
            return {name: value for name, value in named.items() if name in names}
        if isinstance(given, Mapping):
            return {}
        if len(names) != 1:
            raise InputError(f"Give each {noun} by name, in a dict. The model has {listed(names)}.")
        return {names[0]: given}

    def _required(self, values: Mapping[str, Any], name: str) -> Any:
        if name not in values:
            place = "parameters=" if name in self.parameters else "inputs=" if name in self.inputs else "the state"
            raise InputError(f"The model needs a value for {name!r}. Give it in {place}.")
        return values[name]


def listed(names: Sequence[str]) -> str:
    shown = [*names[:_MAX_LISTED], "…"] if len(names) > _MAX_LISTED else names
    return ", ".join(shown) or "none"


def _floats(values: Any, name: str) -> NDArray[np.float64]:
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"The values of {name} are not an array of numbers.") from None
