"""The quantities that a verdict lists."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import FindeError, InputError, optional_module

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from sympy import Expr


@dataclass(frozen=True)
class Quantity:
    """An expression in the data's columns. It can be given as `check`, `add_term` or `known`."""

    expression: str

    def __str__(self) -> str:
        return self.expression


@dataclass(frozen=True)
class _Typeset(Quantity):
    drift: float
    latex: str | None = field(repr=False, kw_only=True)
    _json: Mapping[str, Any] = field(repr=False, compare=False, kw_only=True)
    _symbols: Mapping[str, str] = field(repr=False, compare=False, kw_only=True)

    @property
    def sympy(self) -> Expr:
        """The quantity, with a plain Symbol named after each column. For a field, it is the density."""
        return self._parse("sympy")

    def __call__(self, data: Any) -> NDArray[np.float64]:
        """Its value on each row of a DataFrame, or of anything else that has its columns by name. Needs SymPy."""
        expression = self.sympy
        symbols = list(expression.free_symbols)
        try:
            columns = [np.asarray(data[symbol.name], dtype=float) for symbol in symbols]
        except KeyError as error:
            raise InputError(f"The data has no column {error}.") from None
        return np.asarray(optional_module("sympy").lambdify(symbols, expression, dummify=True)(*columns))

    def _parse(self, key: str) -> Expr:
        if self._json.get(key) is None:
            raise FindeError(f"Finde gave no SymPy form of {self.expression}.")
        sympy = optional_module("sympy")

        # A column that is labelled 0 stays x0, since a symbol named 0 would print as a number.
        names = {name: name if _is_number(column) else column for name, column in self._symbols.items()}
        return sympy.parse_expr(self._json[key], {name: sympy.Symbol(shown) for name, shown in names.items()})

    def _repr_latex_(self) -> str | None:
        return self.latex and rf"$\displaystyle {self.latex}$"


@dataclass(frozen=True)
class Formula(_Typeset):
    """A conserved quantity.

    Attributes:
        drift: How far held-out states stray from it, as a share of how far they travel.
        value: Its value, if that is the same in every series.
        exact: Whether the data shows it to be the law itself, and not an approximation.
        density: For a field, what is integrated over the grid.
    """

    value: float | None
    exact: bool
    density: str | None = field(repr=False)


@dataclass(frozen=True)
class Balance(_Typeset):
    """A quantity that changes only through the inputs or through a loss: d/dt expression = rate."""

    rate: str

    @property
    def rate_sympy(self) -> Expr:
        return self._parse("rateSympy")

    def __str__(self) -> str:
        return f"d/dt ({self.expression}) = {self.rate}"


@dataclass(frozen=True)
class Check(Quantity):
    """The answer to one `check`. Its expression has the constants that were fitted.

    Attributes:
        rule: The rule that it breaks, or None if it passed.
    """

    passed: bool
    drift: float | None
    rule: str | None
    reason: str


@dataclass(frozen=True)
class NearlyConserved(Quantity):
    """A quantity that changes slowly, as energy does under friction."""

    decay_rate: float


@dataclass(frozen=True)
class Rejection(Quantity):
    """A formula that was not shown to be a law, and the first rule that stopped it."""

    rule: str
    reason: str


def _is_number(text: str) -> bool:
    return text.lstrip("-").replace(".", "", 1).isdigit()
