"""A trained model."""

from __future__ import annotations

import operator
import os
import shutil
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ._columns import Columns, listed
from ._errors import InputError
from ._evaluator import Evaluator
from ._options import flags
from ._target import Target

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Model:
    """A trained model, which computes in float64 and in the data's own units. `finde.load` opens one.

    A state is an array with a number for each name in `state`, and an array of more axes holds several. A DataFrame,
    one of its rows or a dict gives states by name, and may bring their parameters and inputs along.

    One process of Finde's serves all calls. It ends with the model, or with `close`.

    Attributes:
        columns: The data's columns, in its order.
        state: Those that the model predicts.
        parameters: Those that are constant in each series.
        inputs: Those that drive the system.
        k: How many invariants it preserves.
        dt: The usual time between the samples that it was trained on.
        trial: Its trial's id, or None if it comes from a folder.
    """

    def __init__(self, source: str, target: Target) -> None:
        self._evaluator = Evaluator(source, target)
        greeting = self._evaluator.describe()
        self._columns = Columns(greeting)
        self.columns = list(self._columns.all)
        self.state = list(self._columns.state)
        self.parameters = list(self._columns.parameters)
        self.inputs = list(self._columns.inputs)
        self.k: int = greeting["k"]
        self.dt: float = greeting["dt"]
        self.trial: str | None = greeting["trial"]

    def field(self, u: Any, *, parameters: Any = None, inputs: Any = None) -> NDArray[np.float64]:
        """du/dt, in the shape of `u`. It is projected so that the invariants stay constant along it.

        >>> solve_ivp(lambda t, u: model.field(u), (0, 10), start)
        """
        rows = self._columns.rows(u, parameters, inputs)
        return self._evaluator.ask(field=rows).reshape(rows.shape)[..., self._columns.state_places]

    def invariants(self, u: Any, *, parameters: Any = None, inputs: Any = None) -> NDArray[np.float64]:
        """The K invariants of each state. Learned ones are mixtures of the system's own, on no particular scale."""
        rows = self._columns.rows(u, parameters, inputs, needs_inputs=False)  # No invariant depends on one.
        return self._evaluator.ask(invariants=rows).reshape(*rows.shape[:-1], self.k)

    def predict(
        self, start: Any, steps: int, *, dt: float | None = None, parameters: Any = None, inputs: Any = None
    ) -> NDArray[np.float64]:
        """The start, and then the state after each step, as (steps + 1, state). Several starts add axes in front.

        If the model breaks down, as it may far from its data, the rest is NaN and there is a warning.

        Args:
            dt: The length of a step. By default the data's.
            parameters: Each parameter's value, as in `{"k": 2}`.
            inputs: For each input, a number, a function of the time since the start, or its `steps + 1` values.
        """
        steps, dt = operator.index(steps), self.dt if dt is None else float(dt)
        if not 0 < dt < np.inf:
            raise InputError("dt must be a number above zero.")
        courses = self._columns.courses(inputs, max(1, steps) + 1, dt)
        starts = self._columns.rows(start, parameters, {name: course[0] for name, course in courses.items()})
        samples = np.stack(list(courses.values()), axis=-1) if courses else None
        paths = self._evaluator.ask(predict=starts, steps=steps, dt=dt, inputs=samples)
        return paths.reshape(*starts.shape[:-1], steps + 1, -1)[..., self._columns.state_places]

    def export(self, path: str | os.PathLike[str]) -> Path:
        """Writes model.json and model.safetensors into a folder, which `finde.load` opens."""
        if self.trial is None:
            shutil.copytree(self._evaluator.model, path, dirs_exist_ok=True)
        else:
            self._evaluator.target.text("export", *flags({"output": path}), self.trial)
        return Path(path)

    def close(self) -> None:
        """Ends its process. A later call starts another."""
        self._evaluator.close()

    def __enter__(self) -> Model:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        name = self.trial[:8] if self.trial else self._evaluator.model
        return f"<Model {name} of {listed(self.state)}, with K = {self.k}>"
