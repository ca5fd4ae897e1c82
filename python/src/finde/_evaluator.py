"""The long-lived `finde evaluate` behind a model. docs/protocol.md describes its lines."""

from __future__ import annotations

import base64
import json
import subprocess
import tempfile
import threading
import weakref
from typing import IO, TYPE_CHECKING, Any, cast

import numpy as np

from . import _process
from ._errors import InputError, warn
from ._target import Target

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Evaluator:
    """Starts its process again whenever that has ended: after `close`, an interruption, a fork or unpickling."""

    def __init__(self, model: str, target: Target) -> None:
        self.model = model
        self.target = target
        self._lock = threading.Lock()
        self._connection: _Connection | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Evaluator, (self.model, self.target)

    def describe(self) -> dict[str, Any]:
        with self._lock:
            return self._connected().greeting

    def ask(self, **request: Any) -> NDArray[np.float64]:
        """The reply's numbers, as one flat array."""
        line = json.dumps(request, default=_encode).encode() + b"\n"
        with self._lock:
            reply = self._connected().exchange(line)
        if reply["error"] is not None:
            raise InputError(reply["error"])
        for warning in reply["warnings"]:
            warn(warning)
        return np.frombuffer(base64.b64decode(reply["values"]), dtype="<f8").astype(np.float64)

    def close(self) -> None:
        with self._lock:
            if self._connection is not None:
                self._connection.close()

    def _connected(self) -> _Connection:
        if self._connection is None or not self._connection.is_open:
            self._connection = _Connection(self.model, self.target)
            # A name such as "last" may come to mean another model.
            self.model = self._connection.greeting["trial"] or self.model
        return self._connection


class _Connection:
    def __init__(self, model: str, target: Target) -> None:
        self._messages = tempfile.TemporaryFile()  # noqa: SIM115, since it lives as long as the process
        arguments = ["evaluate", *target.flags, "--", model]
        self._child = _process.start(arguments, target.variables, messages=self._messages)
        self.close = weakref.finalize(self, _end, self._child, self._messages)
        self.greeting = self.exchange(b"")

    @property
    def is_open(self) -> bool:
        return self._child.poll() is None

    def exchange(self, request: bytes) -> dict[str, Any]:
        try:
            return self._reply_to(request)
        except BaseException:
            # The reply may yet come, and would be taken for that of the next request.
            self.close()
            raise

    def _reply_to(self, request: bytes) -> dict[str, Any]:
        requests, replies = cast(IO[bytes], self._child.stdin), cast(IO[bytes], self._child.stdout)
        try:
            requests.write(request)
            requests.flush()
            line = replies.readline()
        except BrokenPipeError:
            line = b""
        if line.endswith(b"\n"):
            return dict(json.loads(line))

        exit_code = self._child.wait()
        self._messages.seek(0)
        raise _process.failure(exit_code, [_process.parse_message(message) for message in self._messages])


def _end(child: subprocess.Popen[bytes], messages: IO[bytes]) -> None:
    with messages:
        _process.stop(child)


def _encode(rows: NDArray[Any]) -> str:
    return base64.b64encode(rows.astype("<f8", copy=False).tobytes()).decode()
