"""A wheel takes minutes to build, so check-wheel.sh does that. These test what decides its contents."""

import re
from pathlib import Path

import hatch_build

SOLUTION = Path(__file__).parents[2]


def test_a_linux_tag_has_the_newest_glibc_of_any_native_file(tmp_path):
    (tmp_path / "finde").write_bytes(b"\0GLIBC_2.16\0GLIBC_2.2.5\0")
    (tmp_path / "libone.so").write_bytes(b"\0GLIBC_2.4\0GLIBC_2.34\0GLIBCXX_3.4.40\0")
    (tmp_path / "Finde.Core.dll").write_bytes(b"\0GLIBC_2.99\0")

    assert hatch_build.platform_tag("linux-arm64", tmp_path) == "manylinux_2_34_aarch64"


def test_the_sdist_has_every_project_and_file_that_the_projects_name():
    files = set(hatch_build.source_files(SOLUTION))
    projects = [file for file in files if file.suffix == ".csproj"]
    named = {
        file.resolve()
        for project in projects
        for pattern in re.findall(r'(?:Include|Project)="(\.\./[^"]+)"', project.read_text(encoding="utf-8"))
        for file in project.parent.glob(pattern)
    }

    assert SOLUTION / "Finde.Client/Finde.Client.csproj" in projects
    assert SOLUTION / "examples/quickstart.yaml" in named
    assert named <= files
