"""The package's functions. Each runs one command."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from ._data import Workspace
from ._errors import FindeError, InputError, warn
from ._model import Model
from ._options import flags, settings
from ._progress import ProgressOption
from ._reading import Reading
from ._table import Table
from ._target import Outcome, Target
from ._verdict import Verdict

Result = TypeVar("Result", Table, Verdict)

# They change what a command prints, so there would be no result to return.
_UNAVAILABLE = ("format", "detach", "dry_run", "help")


def read(data: Any, **options: Any) -> Reading:
    """Says how Finde reads some data, as `finde inspect` does.

    Args:
        data: As for `discover`.
        **options: Those of `discover` that say how to read it. `plot="data.png"` also draws it.
    """
    Target.take_from(options)
    if options.get("plot") is not None:
        options["plot"] = _image_path(options["plot"])
    reading = Reading.from_json(_run_on_data("inspect", data, options, Target(), progress=False).json())
    for warning in reading.warnings:
        warn(warning)
    return reading


def discover(
    data: Any,
    *,
    time: Any = None,
    series: Any = None,
    check: Any = None,
    train: bool = True,
    progress: ProgressOption = True,
    **options: Any,
) -> Verdict:
    """Finds how many quantities some measurements conserve, and which.

    Args:
        data: A path, a DataFrame, an array, a dict of arrays or an xarray object. A list of them is several runs.
        time: The column of times. For arrays, the times themselves. Without any, give `dt`.
        series: The column that says which run a row belongs to.
        check: A formula to test, or a list of them. No other is then looked for.
        train: With False, it looks for formulas alone, and trains no network.
        progress: Whether to show progress, or a function that hears of it.
        **options: Any other flag of `finde discover`, with underscores, such as `dt`, `state`, `parameters`,
            `inputs`, `add_term`, `set`, `home` and `cluster`. `columns` names the columns of an array.

    Raises:
        InputError: The data or an option is at fault.
        FindeError: Something else failed, or a check did not pass under `strict=True`.
    """
    target = Target.take_from(options)
    options = {"time": time, "series": series, "check": check, "no_train": not train, **options}
    outcome = _run_on_data("discover", data, options, target, progress)
    return _concluded(Verdict.from_json(outcome.json(), target), outcome)


def run(sweep: str | os.PathLike[str] | Mapping[str, Any], *, progress: ProgressOption = True, **options: Any) -> Table:
    """Runs a sweep or a search, or resumes it. Trials that have finished before are reused.

    Args:
        sweep: A preset's name, the path of a sweep file, or the same settings as a dict. There, `dataset` may be
            anything that `discover` takes.
        progress: Whether to show progress, or a function that hears of it.
        **options: `home`, `cluster`, `keys`, `slots`, `gpus`, `libtorch`, `compare` and `set` are the flags of
            `finde run`. Any other overrides a setting, as in `seeds=5`.

    Raises:
        InputError: The data or a setting is at fault.
        FindeError: Something else failed. If trials did, its `result` is the table of the others.
    """
    _refuse_unavailable(options)
    target = Target.take_from(options)
    own_flags = flags({"compare": options.pop("compare", None), "set": options.pop("set", None)})
    with Workspace() as workspace:
        if isinstance(sweep, Mapping):
            text = json.dumps(settings(workspace.sweep(sweep, options)), indent=1, ensure_ascii=False)
            arguments = [workspace.write("sweep", text)]
        else:
            overrides = workspace.settings(options)
            arguments = [*flags({"set": overrides}), "--", workspace.path(sweep)]
        command = ["--format=json", *own_flags, *arguments]
        outcome = target.run("run", command, folder=workspace.folder, progress=progress)
    return _concluded(Table.from_json(outcome.json(), target), outcome)


def watch(sweep: str = "last", *, retry: bool = False, progress: ProgressOption = True, **options: Any) -> Any:
    """Follows a sweep to its end, and resumes it if it was interrupted. Returns its Table, or a discovery's Verdict.

    Args:
        sweep: Its id, the start of it, or "last".
        retry: Whether to run its failed and cancelled trials again.
        progress: Whether to show progress, or a function that hears of it.
        **options: `home`, `cluster`, and the other flags of `finde watch`.
    """
    _refuse_unavailable(options)
    target = Target.take_from(options)
    arguments = ["--format=json", *flags(options), "--", sweep]
    outcome = target.run("retry" if retry else "watch", arguments, progress=progress)
    result = outcome.json()
    if "cells" in result:
        return _concluded(Table.from_json(result, target), outcome)
    return _concluded(Verdict.from_json(result, target), outcome)


def load(model: str | os.PathLike[str] = "last", **options: Any) -> Model:
    """Opens a trained model.

    Args:
        model: A folder that `export` wrote. Or a trial's id, or a sweep's for its best model, or "last".
        **options: `home`, or `cluster` and `keys`.
    """
    target = Target.take_from(options)
    if options:
        raise InputError(f"load takes no option {next(iter(options))!r}.")
    name = os.path.expanduser(model)
    is_folder = not isinstance(model, str) or os.path.dirname(name) or os.path.exists(os.path.join(name, "model.json"))
    return Model(os.path.abspath(name) if is_folder else name, target)


def _run_on_data(command: str, data: Any, options: dict[str, Any], target: Target, progress: ProgressOption) -> Outcome:
    _refuse_unavailable(options)
    with Workspace() as workspace:
        files, options = workspace.add(data, options)
        arguments = ["--format=json", *flags(options), "--", *files]
        return target.run(command, arguments, folder=workspace.folder, progress=progress)


def _refuse_unavailable(options: Iterable[str]) -> None:
    for name in options:
        if name in _UNAVAILABLE:
            raise InputError(f"{name} is for the command line alone.")


def _image_path(plot: Any) -> str:
    """The command takes any other word after --plot for the data."""
    if not str(plot).lower().endswith((".png", ".svg", ".html")):
        raise InputError("plot must name a .png, .svg or .html file.")
    return os.path.abspath(plot)


def _concluded(result: Result, outcome: Outcome) -> Result:
    """Gives the warnings that the command has not, and raises with the result if the command failed."""
    for warning in getattr(result, "warnings", ()):
        if warning not in outcome.texts("warning"):
            warn(warning)
    if not outcome.error:
        return result

    failed_checks = [f"{check}: {check.reason}" for check in getattr(result, "checks", ()) if not check.passed]
    error = FindeError("\n".join(failed_checks or [*outcome.texts("notice")[-1:], *outcome.texts("message")[-1:]]))
    error.result = result
    raise error
