"""Finds the programs `finde` and `finde-silo`, and gives them their environment."""

from __future__ import annotations

import importlib.util
import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import NoReturn

from ._errors import FindeError


def find_program(name: str) -> str:
    """The wheel's own, unless FINDE_PROGRAMS names the folder of another build."""
    folder = Path(os.environ.get("FINDE_PROGRAMS") or Path(__file__).parent / "_programs")
    program = folder / (f"{name}.exe" if sys.platform == "win32" else name)
    if not program.is_file():
        raise FindeError(f"{program} is missing. Install Finde's wheel, or name a build's folder in FINDE_PROGRAMS.")
    return os.path.abspath(program)


def environment() -> dict[str, str]:
    """This process's, with any PyTorch on offer. Finde checks its version, and nothing imports it."""
    try:
        torch = importlib.util.find_spec("torch")
    except ValueError:  # Something that is no package stands for it in sys.modules.
        torch = None
    offer = {"FINDE_PYTORCH": os.path.dirname(torch.origin)} if torch and torch.origin else {}
    return {**offer, **os.environ}


def run_client() -> NoReturn:
    _become("finde")


def run_silo() -> NoReturn:
    _become("finde-silo")


def _become(name: str) -> NoReturn:
    """The program takes over this process's id, so that systemd's and Slurm's signals reach it."""
    try:
        command = [find_program(name), *sys.argv[1:]]
    except FindeError as error:
        sys.exit(f"{name}: {error}")

    if sys.platform == "win32":
        # Windows cannot replace a process. Ctrl-C reaches both, and the program decides when to end.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command, env=environment()))
    os.execve(command[0], command, environment())
