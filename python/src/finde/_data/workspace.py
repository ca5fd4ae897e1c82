"""The folder in which a command runs."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .kinds import lay_out

# These go with a dataset into each block of a sweep, since writing it may change them.
_OF_A_DATASET = ("dataset", "columns", "time", "series")


class Workspace:
    """A temporary folder, made only if there is something to write.

    The command then runs in it, and its files have fixed names. So no temporary path reaches a sweep's id or a
    message, and the same data resumes the same sweep.
    """

    def __init__(self) -> None:
        self._temporary: tempfile.TemporaryDirectory[str] | None = None
        self._names: dict[Any, str] = {}

    def __enter__(self) -> Workspace:
        return self

    def __exit__(self, *_: object) -> None:
        if self._temporary is not None:
            self._temporary.cleanup()

    @property
    def folder(self) -> Path | None:
        return Path(self._temporary.name) if self._temporary else None

    def add(self, data: Any, options: Mapping[str, Any]) -> tuple[list[str], dict[str, Any]]:
        """The files that hold the data, and the options with which to read them."""
        paths = data if isinstance(data, list | tuple) else [data]
        if paths and all(isinstance(path, str | os.PathLike) for path in paths):
            return [self.path(path) for path in paths], dict(options)

        layout = lay_out(data, options)
        key = layout.digest()
        if key not in self._names:
            self._names[key] = self._unused_name("data")
            layout.write(self._made() / self._names[key])
        return [self._names[key]], {name: value for name, value in layout.options.items() if name != "columns"}

    def write(self, name: str, text: str) -> str:
        name = self._unused_name(name)
        (self._made() / name).write_text(text, encoding="utf-8")
        return name

    def path(self, given: str | os.PathLike[str]) -> str:
        """A user's path as the command must have it. Through a link, a relative one stays as it was written."""
        path = os.path.expanduser(given)
        parts = Path(path).parts
        is_pattern = any(mark in path for mark in "*?")
        if self.folder is None or os.path.isabs(path) or not parts or not (os.path.exists(parts[0]) or is_pattern):
            return path

        link, source = self.folder / parts[0], Path(parts[0]).absolute()
        try:
            if link.resolve() != source.resolve(strict=True):
                link.symlink_to(source, target_is_directory=source.is_dir())
        except OSError:  # The name is taken, the path begins with a pattern or "..", or Windows allows no links.
            return os.path.abspath(path)
        return path

    def settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The same settings of a sweep, with files for their dataset."""
        if given.get("dataset") is None:
            return dict(given)
        files, settings = self.add(given["dataset"], given)
        return settings | {"dataset": files[0] if len(files) == 1 else files}

    def sweep(self, given: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
        """The same sweep, for a file in this folder."""
        self._made()
        top = {**given, **overrides}
        grid = top.get("grid")
        blocks = [grid] if isinstance(grid, Mapping) else grid
        if not isinstance(blocks, list | tuple) or not all(isinstance(block, Mapping) for block in blocks):
            return self.settings(top)

        shared = {name: top.pop(name) for name in _OF_A_DATASET if name in top}
        shared |= {"dt": top.get("dt")}
        forced = {name: value for name, value in overrides.items() if name not in ("name", "grid", "search")}
        return top | {"grid": [self.settings({**shared, **block, **forced}) for block in blocks]}

    def _made(self) -> Path:
        self._temporary = self._temporary or tempfile.TemporaryDirectory(prefix="finde-")
        return Path(self._temporary.name)

    def _unused_name(self, stem: str) -> str:
        name, count = stem, 1
        while os.path.lexists(self._made() / name):
            count += 1
            name = f"{stem}-{count}"
        return name
