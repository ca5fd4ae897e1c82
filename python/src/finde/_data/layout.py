"""Data that is ready to be written, and the names by which its axes are known."""

from __future__ import annotations

import hashlib
import re
import zipfile
from collections.abc import Container, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .parquet import write_parquet

if TYPE_CHECKING:
    from numpy.typing import NDArray

TIME = re.compile(r"t|(?i:times?)|(t|(?i:time))\W.*")
RUN = re.compile(r"(run|series|trial|traj|trajectory|experiment|episode|member|seed|sample|batch)s?(_?id)?", re.I)
SPACE = ("x", "y")


@dataclass(frozen=True)
class Layout:
    """A table's columns, or else arrays whose axes Finde tells apart.

    Attributes:
        options: The user's, with what the data itself says of its time and its series.
    """

    arrays: Mapping[str, NDArray[Any]]
    options: Mapping[str, Any]
    is_table: bool = True

    def write(self, path: Path) -> None:
        if self.is_table:
            write_parquet(path, self.arrays)
            return

        with zipfile.ZipFile(path, "w") as archive:
            for name, array in self.arrays.items():
                # In an archive, a slash would make a folder of the name's first part.
                with archive.open(name.replace("/", "∕") + ".npy", "w", force_zip64=True) as entry:
                    np.save(entry, array, allow_pickle=False)

    def digest(self) -> bytes:
        """Equal for equal contents."""
        content = hashlib.sha256(repr([(name, a.shape, a.dtype) for name, a in self.arrays.items()]).encode())
        for array in self.arrays.values():
            content.update(array.tobytes())
        return content.digest()


def unused_name(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "_"
    return name
