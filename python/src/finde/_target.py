"""Runs one command on a home or a cluster."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _process
from ._errors import FindeError, warn
from ._options import flags
from ._progress import ProgressOption, display_for

_FOLDER_OPTIONS = ("home", "keys", "libtorch")
_OPTIONS = (*_FOLDER_OPTIONS, "cluster", "slots", "gpus")
_FOLDER_VARIABLES = ("FINDE_HOME", "FINDE_KEYS", "FINDE_LIBTORCH")


@dataclass(frozen=True)
class Outcome:
    """What a command printed. One that fails part of the way, and still prints a result, has both."""

    output: str
    messages: list[dict[str, Any]]
    error: FindeError | None

    def json(self) -> Any:
        return json.loads(self.output)

    def texts(self, kind: str) -> list[str]:
        return [message["text"] for message in self.messages if message["type"] == kind]


@dataclass(frozen=True)
class Target:
    """Where the work is done. It is fixed at the first call, so a result outlasts a change of folder or variable."""

    flags: Sequence[str] = ()
    variables: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def take_from(cls, options: dict[str, Any]) -> Target:
        """Removes its own options from those of a call."""
        own = {name: options.pop(name, None) for name in _OPTIONS}
        own.update({name: _absolute(own[name]) for name in _FOLDER_OPTIONS})
        variables = {name: _absolute(os.environ.get(name, "")) for name in _FOLDER_VARIABLES}
        return cls(flags(own), {**variables, "FINDE_CLUSTER": os.environ.get("FINDE_CLUSTER", "")})

    def text(self, command: str, *arguments: str) -> str:
        """The output of a command that must succeed."""
        outcome = self.run(command, arguments)
        if outcome.error:
            raise outcome.error
        return outcome.output

    def json(self, command: str, *arguments: str) -> Any:
        return json.loads(self.text(command, "--format=json", *arguments))

    def run(
        self, command: str, arguments: Sequence[str], *, folder: Path | None = None, progress: ProgressOption = False
    ) -> Outcome:
        """Shows its progress and passes on its warnings as they come. Raises if it fails and prints nothing."""
        messages = []
        with tempfile.TemporaryFile() as output, closing(display_for(progress)) as display:
            process = _process.start([command, *self.flags, *arguments], self.variables, output=output, folder=folder)
            try:
                for message in map(_process.parse_message, process.stderr or ()):
                    display.receive(message)
                    if message["type"] == "warning":
                        warn(message["text"])
                    if message["type"] != "progress":
                        messages.append(message)
                exit_code = process.wait()
            finally:
                _process.stop(process)
            output.seek(0)
            text = output.read().decode()

        error = _process.failure(exit_code, messages) if exit_code else None
        has_result = exit_code == _process.FAILED and text and all(message["type"] != "error" for message in messages)
        if error and not has_result:
            raise error
        return Outcome(text, messages, error)


def _absolute(folder: Any) -> Any:
    """A command may run in a folder of its own. An empty name stays empty, and Finde refuses it."""
    return os.path.abspath(os.path.expanduser(folder)) if folder else folder
