"""`dotnet test` runs these against its own build. Alone, pytest takes that of `dotnet build Finde.Client`."""

import os
import subprocess
from pathlib import Path

import pytest
from support import eventually

from finde._program import find_program

PACKAGE = Path(__file__).parents[1]
os.environ.setdefault("FINDE_PROGRAMS", str(PACKAGE.parent / "Finde.Client/bin/Debug/net10.0"))
os.environ["PYTHONPATH"] = os.pathsep.join([str(PACKAGE / "src"), str(PACKAGE / "tests")])


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    """A home that `finde serve` holds, which spares each call the start of a silo."""
    folder = tmp_path_factory.mktemp("a home")
    command = [find_program("finde"), "serve", "--home", folder, "--slots", "2"]
    environment = {**os.environ, "FINDE_PROTOCOL": "1"}
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, env=environment) as server:
        eventually(lambda: (folder / "served").exists() or server.poll() is not None)
        yield folder


@pytest.fixture(autouse=True)
def _apart(tmp_path, monkeypatch):
    """No test touches the user's own home, or writes into the checkout."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FINDE_HOME", str(tmp_path / "default home"))
    monkeypatch.delenv("FINDE_CLUSTER", raising=False)
