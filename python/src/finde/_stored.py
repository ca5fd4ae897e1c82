"""What a table and a verdict share: both stand for a sweep that Finde keeps."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._errors import FindeError
from ._options import flags
from ._target import Target


@dataclass(frozen=True, kw_only=True)
class Stored:
    """A result in a home or a cluster.

    Attributes:
        sweep: Its id, which the command line and `finde.watch` take.
        reading: How its data was read, in a sentence.
        json: All that the command printed.
    """

    sweep: str
    reading: str | None = field(repr=False)
    json: Mapping[str, Any] = field(repr=False, compare=False)
    _target: Target = field(repr=False, compare=False)

    def report(self, path: str | os.PathLike[str], *, figures: str | os.PathLike[str] | None = None) -> Path:
        """Writes it as one page. With `figures`, also saves each figure in that folder, as SVG and PNG."""
        written = self._target.json("report", *flags({"output": path, "figures": figures}), self.sweep)
        return Path(written["report"])

    def _repr_html_(self) -> str | None:
        try:
            return self._target.text("summary", self.sweep)
        except FindeError:
            return None  # The sweep has been deleted, or its cluster has gone. The notebook then shows text.
