"""A running `finde` that cannot outlive Python. docs/protocol.md describes what passes between them."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import weakref
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO, Any

from ._errors import FindeError, InputError
from ._program import environment, find_program

PROTOCOL = 1
FAILED = 1
BAD_INPUT = 2

# Finde gives itself 28 seconds to save its checkpoints.
_PATIENCE_SECONDS = 35

_started: weakref.WeakSet[subprocess.Popen[bytes]] = weakref.WeakSet()


def start(
    arguments: Sequence[str],
    variables: Mapping[str, str],
    *,
    output: IO[bytes] | int = subprocess.PIPE,
    messages: IO[bytes] | int = subprocess.PIPE,
    folder: Path | None = None,
) -> subprocess.Popen[bytes]:
    """It works for as long as its standard input is open, and the system closes that if Python dies.

    It has a process group of its own, so that Ctrl-C reaches only Python, and spares the models that are in use.
    """
    process = subprocess.Popen(
        [find_program("finde"), *arguments],
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=messages,
        cwd=folder,
        env={**environment(), **variables, "FINDE_PROTOCOL": str(PROTOCOL)},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    _started.add(process)
    return process


def stop(process: subprocess.Popen[bytes]) -> None:
    """Closes its input, and waits while it saves its work. A second Ctrl-C kills it."""
    try:
        if process.poll() is None:
            process.communicate(timeout=_PATIENCE_SECONDS)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()
        process.wait()
        _close_pipes(process)


def parse_message(line: bytes) -> dict[str, Any]:
    """A line that is not JSON comes from the runtime or from native code, as when they crash."""
    text = line.decode(errors="replace").strip()
    try:
        message = json.loads(text)
    except ValueError:
        message = None
    return message if isinstance(message, dict) and "type" in message else {"type": "raw", "text": text}


def failure(exit_code: int, messages: Sequence[Mapping[str, Any]]) -> FindeError:
    """The exception for a command that did not succeed, in Finde's own words."""

    def texts(kind: str) -> list[str]:
        return [message["text"] for message in messages if message["type"] == kind]

    if errors := texts("error"):
        return InputError(errors[-1]) if exit_code == BAD_INPUT else FindeError(errors[-1])
    if crash := texts("raw"):
        return FindeError("\n".join([f"finde ended with exit code {exit_code}:", *crash]))
    return FindeError("\n".join([f"finde ended with exit code {exit_code}.", *texts("message")[-1:]]))


def _close_pipes(process: subprocess.Popen[bytes]) -> None:
    for pipe in (process.stdin, process.stdout, process.stderr):
        try:
            if pipe is not None:
                pipe.close()
        except BrokenPipeError:
            pass  # Part of a request was still unsent.


def _let_go_after_fork() -> None:
    """A forked Python would hold each input open, and so keep the processes alive after their owner."""
    with open(os.devnull, "wb") as nowhere:
        for process in _started:
            if process.stdin is not None and not process.stdin.closed:
                os.dup2(nowhere.fileno(), process.stdin.fileno(), inheritable=False)


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_let_go_after_fork)
