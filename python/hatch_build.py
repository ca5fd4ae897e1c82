"""Puts a self-contained Finde into the wheel, and its C# source into the sdist.

FINDE_RUNTIME names another platform to build for, such as osx-arm64.
"""

from __future__ import annotations

import os
import platform
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# .NET 10 supports macOS 14 and later. A Linux tag gets its glibc from the libraries themselves.
PLATFORM_TAGS = {
    "linux-x64": "manylinux_{glibc}_x86_64",
    "linux-arm64": "manylinux_{glibc}_aarch64",
    "osx-x64": "macosx_14_0_x86_64",
    "osx-arm64": "macosx_14_0_arm64",
    "win-x64": "win_amd64",
    "win-arm64": "win_arm64",
}
PROGRAMS = ("finde", "finde-silo")

# What `dotnet publish Finde.Client` reads. The presets in examples/ are built in.
SOURCES = [
    *(f"Finde.{project}/**/*" for project in ("Client", "CommandLine", "Core", "Grains", "Reports", "Silo")),
    *("build/*", "examples/*.yaml", "Directory.*", "global.json", ".editorconfig", "README.md", "LICENSE"),
]
SOURCES_IN_SDIST = "dotnet"

# Only a tracer loads it, and it needs a library that few machines have.
TRACER = "libcoreclrtraceptprovider.so"


class FindeHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        solution = root / SOURCES_IN_SDIST if (root / SOURCES_IN_SDIST).is_dir() else root.parent
        included = build_data["force_include"]
        if self.target_name == "sdist":
            for file in source_files(solution):
                included[str(file)] = f"{SOURCES_IN_SDIST}/{file.relative_to(solution).as_posix()}"
        elif version != "editable":
            runtime = os.environ.get("FINDE_RUNTIME") or this_runtime()
            programs = publish(solution, runtime, root / "build")
            included[str(programs)] = "finde/_programs"
            build_data["extra_metadata"][str(solution / "LICENSE")] = "LICENSE"
            build_data["tag"] = f"py3-none-{platform_tag(runtime, programs)}"
            build_data["pure_python"] = False


def source_files(solution: Path) -> Iterator[Path]:
    for pattern in SOURCES:
        for file in solution.glob(pattern):
            if file.is_file() and not {"bin", "obj"} & set(file.relative_to(solution).parts):
                yield file


def this_runtime() -> str:
    system = {"darwin": "osx", "win32": "win"}.get(sys.platform, sys.platform)
    machine = platform.machine().lower()
    if system == "linux" and platform.libc_ver()[0] != "glibc":
        system = "linux-musl"
    architecture = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64"}.get(machine, machine)
    return f"{system}-{architecture}"


def publish(solution: Path, runtime: str, scratch: Path) -> Path:
    """It builds apart from the checkout's own bin/ and obj/, which are for a build with libtorch."""
    if runtime not in PLATFORM_TAGS:
        sys.exit(f"Finde has no wheel for {runtime}. It has them for {', '.join(PLATFORM_TAGS)}.")
    dotnet = shutil.which("dotnet")
    if dotnet is None:
        sys.exit(
            "Building Finde needs the .NET 10 SDK, from https://dotnet.microsoft.com/download. A wheel needs none."
        )

    programs = scratch / runtime
    shutil.rmtree(programs, ignore_errors=True)
    properties = ["Torch=none", "PublishReadyToRun=true", "DebugType=none", "PublishDocumentationFile=false"]
    properties += ["PublishReferencesDocumentationFiles=false", "RunAnalyzers=false"]
    command = [dotnet, "publish", "Finde.Client", "-c", "Release", "--self-contained", "--runtime", runtime]
    command += ["--artifacts-path", str(scratch), "--output", str(programs), "--disable-build-servers", "--nologo"]
    subprocess.run([*command, *(f"-p:{setting}" for setting in properties)], cwd=solution, check=True)

    (programs / TRACER).unlink(missing_ok=True)
    for file in programs.iterdir():
        if file.is_file():
            file.chmod(0o755 if file.name in (*PROGRAMS, "createdump") else 0o644)
    return programs


def platform_tag(runtime: str, programs: Path) -> str:
    """On Linux, for the newest glibc that any of the native files asks for."""
    contents = (file.read_bytes() for file in programs.iterdir() if file.suffix in ("", ".so") and file.is_file())
    minors = [int(minor) for content in contents for minor in re.findall(rb"\0GLIBC_2\.(\d+)", content)]
    return PLATFORM_TAGS[runtime].format(glibc=f"2_{max(minors, default=0)}")
