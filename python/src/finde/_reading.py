"""How Finde reads some data."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from ._errors import optional_module
from ._records import record, records

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class Step:
    """The time between rows."""

    median: float
    min: float
    max: float


@dataclass(frozen=True)
class Column:
    """One column's range. Its noise is a share of its standard deviation."""

    name: str
    min: float
    max: float
    mean: float
    std: float
    noise: float


@dataclass(frozen=True)
class Reading:
    """What `finde inspect` gives.

    Attributes:
        series: How many series there are.
        time: The column that the time came from, if any did.
        guesses: What Finde had to guess, each with its choice and its evidence.
        grid: The grid of a field, or None.
        json: All that the command printed.
    """

    series: int
    rows: int
    time: str | None
    state: list[str]
    step: Step
    columns: list[Column] = field(repr=False)
    layout: str = field(repr=False)
    warnings: list[str] = field(repr=False)
    grid: dict[str, Any] | None
    json: Mapping[str, Any] = field(repr=False, compare=False)
    parameters: list[str] = field(default_factory=list)
    inputs: list[str] = field(default_factory=list)
    guesses: list[dict[str, str]] = field(default_factory=list, repr=False)

    @classmethod
    def from_json(cls, json: Mapping[str, Any]) -> Reading:
        return record(cls, json, step=record(Step, json["step"]), columns=records(Column, json["columns"]), json=json)

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each column."""
        return optional_module("pandas").DataFrame(map(asdict, self.columns)).set_index("name")
