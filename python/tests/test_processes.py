"""Finde's processes end with Python, and find what lies beside the package."""

import os
import select
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import LIMIT_SECONDS, TINY, command_line, eventually, springs

import finde
from finde import _process

ENDLESS = {**TINY, "iterations": 10**9}


def python(code, **variables):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=os.environ | variables)
    return done.stdout + done.stderr


def test_an_interrupted_call_ends_its_process_and_the_same_call_resumes(tmp_path):
    heard = []

    def interrupt(progress):
        heard.append(progress)
        if progress.done > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        finde.run({**ENDLESS, "dataset": springs()}, home="home", progress=interrupt)
    assert not (tmp_path / "home/holder").exists()
    assert all(process.poll() is not None for process in _process._started if "run" in process.args)
    reached = heard[-1].done

    with pytest.raises(KeyboardInterrupt):
        finde.run({**ENDLESS, "dataset": springs()}, home="home", progress=interrupt)
    assert heard[-1].done >= reached
    assert command_line("list", "--home", "home").count("interrupted") == 1


@pytest.mark.skipif(sys.platform == "win32", reason="It sends SIGKILL, and forks.")
def test_training_stops_if_python_is_killed_though_a_fork_of_it_lives(tmp_path):
    code = f"""
import os, sys, finde
def fork(progress):
    if os.fork() == 0:
        print("training", flush=True)
        sys.stdin.read()
        os._exit(0)
    os.wait()
finde.run({ENDLESS} | {{"dataset": "fhn", "train_series": 3, "test_steps": 9}}, home="home", progress=fork)
"""
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", code], stdin=-1, stdout=-1, env=environment) as owner:
        assert select.select([owner.stdout], [], [], LIMIT_SECONDS)[0]
        assert (tmp_path / "home/holder").exists()
        owner.send_signal(signal.SIGKILL)

        eventually(lambda: not (tmp_path / "home/holder").exists())


def test_importing_it_imports_nothing_optional():
    loaded = python("import sys, finde; print(*sys.modules)").split()

    assert "numpy" in loaded
    assert not {"pandas", "sympy", "xarray", "tqdm", "torch", "IPython"} & set(loaded)


def test_the_package_has_the_programs_version():
    assert command_line("--version").split("+")[0].strip() == finde.__version__


def pytorch(folder, version):
    """Enough of one for Finde to judge. Importing it would raise."""
    package = Path(folder, "torch")
    (package / "lib").mkdir(parents=True)
    (package / "__init__.py").write_text("raise SystemExit('torch was imported')")
    (package / "version.py").write_text(f"__version__ = '{version}'")
    (package / "lib/libtorch_cpu.so").touch()
    (package / "lib/libtorch_cuda.so").touch()
    return package


def test_a_pytorch_of_another_version_is_named_only_where_libtorch_is_needed(tmp_path, monkeypatch):
    pytorch(tmp_path, "2.5.1+cu124")
    monkeypatch.syspath_prepend(tmp_path)

    with pytest.raises(
        finde.InputError, match=r"needs a GPU.* The PyTorch in .*torch is version 2\.5, and Finde needs"
    ):
        finde.run("quickstart", device="cuda")
    with pytest.raises(finde.InputError, match=r"^(?!.*PyTorch).*no file or preset"):
        finde.run("quickstrat")


@pytest.mark.skipif(sys.platform != "linux", reason="It has Linux's names for libraries.")
def test_a_pytorch_of_the_right_version_is_loaded_from_where_its_links_lead(tmp_path, monkeypatch):
    links = pytorch(tmp_path, "2.10.0+cu128") / "lib"
    libraries = links.rename(tmp_path / "libraries")
    (tmp_path / "conda-meta").mkdir()
    links.mkdir()
    for library in libraries.iterdir():
        (links / library.name).symlink_to(f"../../libraries/{library.name}")
    monkeypatch.syspath_prepend(tmp_path)

    with pytest.raises(finde.InputError, match=r"libtorch does not load.*libraries/libtorch_cpu"):
        finde.run("quickstart", device="cuda")
