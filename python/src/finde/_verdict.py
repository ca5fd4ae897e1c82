"""What a discovery concludes. docs/discovery.md explains each part."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ._errors import optional_module
from ._formulas import Balance, Check, Formula, NearlyConserved, Quantity, Rejection
from ._model import Model
from ._records import record, records
from ._stored import Stored
from ._table import Table
from ._target import Target

if TYPE_CHECKING:
    import pandas

_LISTS = ("formulas", "balances", "checks", "nearly", "unproven", "rejected")
_COLUMNS = ("drift", "value", "exact", "rate", "passed", "decay_rate", "rule", "reason")


@dataclass(frozen=True)
class Evidence:
    """What the best model with K invariants shows: how many of them are steady, and how many have no formula."""

    k: int
    steady: int
    drift: float | None
    unexplained: int


@dataclass(frozen=True, kw_only=True, repr=False)
class Verdict(Stored):
    """What `finde discover` gives.

    Attributes:
        count: A lower bound on the number of conserved quantities, or None where the data cannot tell.
        formulas: The laws that have a formula.
        balances: Quantities that change only through the inputs or a loss. They are not counted.
        nearly: Quantities that change slowly. They are not counted.
        unproven: Formulas that are steady here, and not shown to be laws.
        rejected: The nearest misses, with `explain=True`.
        symbols: Each name that Finde gave to SymPy, and the column that it stands for.
        noise: The data's noise, as a share of how far the states travel.
        trial: The id of the model that predicts best, if any was trained.
        table: The models that were trained, if any were.
    """

    count: int | None
    reason: str
    formulas: list[Formula]
    balances: list[Balance]
    checks: list[Check]
    nearly: list[NearlyConserved]
    unproven: list[Rejection]
    rejected: list[Rejection]
    parameters: list[str]
    inputs: list[str]
    symbols: dict[str, str]
    noise: float
    evidence: list[Evidence]
    warnings: list[str]
    trial: str | None
    table: Table | None

    @classmethod
    def from_json(cls, json: Mapping[str, Any], target: Target) -> Verdict:
        symbols = json["symbols"]
        return record(
            cls,
            json,
            formulas=[record(Formula, item, _json=item, _symbols=symbols) for item in json["formulas"]],
            balances=[record(Balance, item, _json=item, _symbols=symbols) for item in json["balances"]],
            checks=records(Check, json["checks"]),
            nearly=records(NearlyConserved, json["nearly"]),
            unproven=records(Rejection, json["unproven"]),
            rejected=records(Rejection, json["rejected"]),
            evidence=records(Evidence, json["evidence"]),
            table=json["table"] and Table.from_json(json["table"], target),
            json=json,
            _target=target,
        )

    @cached_property
    def best(self) -> Model:
        """The model that predicts the validation series best. There is none after `train=False` or `check`."""
        return Model(self.trial or self.sweep, self._target)

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each quantity. The column `kind` names the list that it is in."""
        rows = []
        for kind, quantity in self._quantities():
            details = {name: getattr(quantity, name) for name in _COLUMNS if hasattr(quantity, name)}
            rows.append({"kind": kind, "expression": quantity.expression, **details})
        return optional_module("pandas").DataFrame(rows, columns=None if rows else ["kind", "expression", "drift"])

    def __repr__(self) -> str:
        lines = [f"Verdict {self.sweep}", f"count: {self.count}"]
        for kind in _LISTS:
            items = [f"  {quantity}{_outcome(quantity)}" for quantity in getattr(self, kind)]
            lines += [f"{kind}:", *items] if items else []
        return "\n".join(filter(None, [*lines, self.reason, self.reading]))

    def _quantities(self) -> Iterator[tuple[str, Quantity]]:
        return ((kind, quantity) for kind in _LISTS for quantity in getattr(self, kind))


def _outcome(quantity: Quantity) -> str:
    if isinstance(quantity, Check):
        return "    (passed)" if quantity.passed else f"    (failed: {quantity.reason})"
    if isinstance(quantity, Formula):
        return f"    (drift {quantity.drift:.1e}{'' if quantity.exact else ', approximate'})"
    return ""
