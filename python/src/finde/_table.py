"""A sweep's results. docs/sweeps.md explains the scores."""

from __future__ import annotations

import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ._errors import optional_module
from ._model import Model
from ._records import record
from ._stored import Stored
from ._target import Target

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class Score:
    """One measure on the test series, over a cell's seeds.

    Attributes:
        low: With `high`, the 95% interval.
        best: Whether the cell is the best on the validation series, among those with the same data.
        beats_base: Whether a paired comparison shows it to be better than its base model.
    """

    median: float | None
    std: float | None
    low: float | None = field(repr=False)
    high: float | None = field(repr=False)
    best: bool = field(repr=False)
    beats_base: bool = field(repr=False)


@dataclass(frozen=True)
class Scores:
    """The error one step ahead, and the valid prediction time as a share of a series."""

    one_step: float | None
    vpt: float | None


@dataclass(frozen=True)
class Trial:
    """One model, trained and measured."""

    id: str
    seed: int
    state: str
    one_step: float | None
    vpt: float | None
    validation: Scores | None = field(repr=False)
    reused: bool = field(repr=False, compare=False)
    train_seconds: float | None = field(repr=False, compare=False)
    error: str | None = field(repr=False)
    _target: Target = field(repr=False, compare=False)

    @cached_property
    def model(self) -> Model:
        return Model(self.id, self._target)


@dataclass(frozen=True)
class Search:
    """A cell's search.

    Attributes:
        best: The winner's settings, or None if there is no winner.
        no_winner: Why a search that has ended has none, and what to try.
        importance: Each setting's share of the variance of the scores.
    """

    metric: str
    trials: int
    has_ended: bool
    best: dict[str, Any] | None
    no_winner: str | None
    importance: dict[str, float] | None


@dataclass(frozen=True)
class Cell:
    """The trials that differ only in their seed.

    Attributes:
        axes: The further settings that set it apart, as text.
        settings: Every setting, under its name in a sweep file.
        successful: How many seeds finished.
        not_applicable: Why the model cannot apply to the data, if it cannot.
    """

    dataset: str
    base: str
    variant: str
    k: int
    axes: dict[str, str]
    one_step: Score
    vpt: Score
    validation: Scores | None = field(repr=False)
    settings: dict[str, Any] = field(repr=False)
    trials: list[Trial] = field(repr=False)
    successful: int = field(repr=False)
    not_applicable: str | None = field(repr=False)
    search: Search | None = field(repr=False)


@dataclass(frozen=True, kw_only=True, repr=False)
class Table(Stored):
    """What `finde run` gives. `print(table)` shows it as the command line does."""

    name: str
    state: str
    cells: list[Cell]

    @classmethod
    def from_json(cls, json: Mapping[str, Any], target: Target) -> Table:
        return record(cls, json, cells=[_cell(cell, target) for cell in json["cells"]], json=json, _target=target)

    @cached_property
    def best(self) -> Model:
        """The FINDE model that validates best, or the best base model if there is none. Of the first dataset."""
        return Model(self.sweep, self._target)

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each cell."""
        return self._frame("table")

    def trials(self) -> pandas.DataFrame:
        """A row for each trial, with every setting and score."""
        return self._frame("table", "--trials")

    def candidates(self) -> pandas.DataFrame:
        """A row for each candidate of a search."""
        return self._frame("table", "--candidates")

    def losses(self) -> pandas.DataFrame:
        """A row for each point of each trial's loss curve."""
        return self._frame("losses")

    def to_latex(self) -> str:
        return self._target.text("table", "--format=latex", self.sweep)

    def to_markdown(self) -> str:
        return self._target.text("table", "--format=markdown", self.sweep)

    def __str__(self) -> str:
        return self._target.text("table", self.sweep).rstrip()

    def __repr__(self) -> str:
        return f"<Table {self.sweep}: {len(self.cells)} cells, {self.state}>"

    def _frame(self, *command: str) -> pandas.DataFrame:
        text = io.StringIO(self._target.text(*command, "--format=csv", self.sweep))
        return optional_module("pandas").read_csv(text, float_precision="round_trip", dtype={"trial": str})


def _validation(json: Mapping[str, Any]) -> Scores | None:
    return record(Scores, json["validation"]) if json.get("validation") else None


def _cell(json: Mapping[str, Any], target: Target) -> Cell:
    return record(
        Cell,
        json,
        one_step=record(Score, json["oneStep"]),
        vpt=record(Score, json["vpt"]),
        validation=_validation(json),
        trials=[record(Trial, trial, validation=_validation(trial), _target=target) for trial in json["trials"]],
        search=record(Search, json["search"]) if json.get("search") else None,
    )
