"""Shows how far a command has come: in a notebook, on a terminal or in a log."""

from __future__ import annotations

import html
import importlib.util
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from ._errors import optional_module

# A search for formulas is usually over by then, and a bar would only flash.
_QUIET_SECONDS = 3


@dataclass(frozen=True)
class Progress:
    """What a function that is given as `progress` hears, a few times a second.

    Attributes:
        done: Trials and candidates that have ended, and the shares of those that are running.
        total: All of them. It is 0 while formulas are tested, and may grow.
        text: The same in words.
    """

    done: float
    total: int
    text: str


ProgressOption: TypeAlias = bool | Callable[[Progress], object]


class Display:
    """Shows nothing."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self.page: str | None = None

    def receive(self, message: Mapping[str, Any]) -> None:
        if message["type"] == "page":
            self.page = message["text"]
        elif message["type"] == "notice":
            self.tell(message["text"])
        elif message["type"] == "progress" and (message["total"] or time.monotonic() - self._began > _QUIET_SECONDS):
            self.show(Progress(message["done"], message["total"], message["text"]))

    def show(self, progress: Progress) -> None: ...

    def tell(self, notice: str) -> None:
        """A trial diverged or failed, or the sweep waits for something."""

    def close(self) -> None: ...


class _Callback(Display):
    def __init__(self, function: Callable[[Progress], object]) -> None:
        super().__init__()
        self._function = function

    def show(self, progress: Progress) -> None:
        self._function(progress)


class _Lines(Display):
    """A line whenever a trial ends."""

    _ended: int | None = None

    def show(self, progress: Progress) -> None:
        if self._ended != int(progress.done):
            self._ended = int(progress.done)
            self.tell(progress.text)

    def tell(self, notice: str) -> None:
        print(notice, file=sys.stderr, flush=True)


class _Bar(Display):
    def __init__(self) -> None:
        super().__init__()
        self._tqdm = optional_module("tqdm").tqdm
        self._bar: Any = None

    def show(self, progress: Progress) -> None:
        if self._bar is None:
            self._bar = self._tqdm(total=1, bar_format="{percentage:3.0f}%|{bar:20}| {desc}", leave=False)
        self._bar.n = progress.done / max(1, progress.total)
        self._bar.set_description_str(progress.text)

    def tell(self, notice: str) -> None:
        self._tqdm.write(notice, file=sys.stderr)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


class _Notebook(Display):
    """Plain HTML, which needs no widgets. It is emptied at the end, since the live page's link holds a token."""

    def __init__(self) -> None:
        super().__init__()
        self._handle = optional_module("IPython.display").DisplayHandle()
        self._is_shown = False
        self._notice = ""

    def show(self, progress: Progress) -> None:
        value = f' value="{progress.done}" max="{progress.total}"' if progress.total else ""
        link = f' · <a href="{html.escape(self.page)}" target="_blank">live page</a>' if self.page else ""
        markup = f"<progress{value}></progress> {html.escape(progress.text)}{link}<div>{self._notice}</div>"
        draw = self._handle.update if self._is_shown else self._handle.display
        draw({"text/html": markup, "text/plain": progress.text}, raw=True)
        self._is_shown = True

    def tell(self, notice: str) -> None:
        self._notice = html.escape(notice)

    def close(self) -> None:
        if self._is_shown:
            self._handle.update({"text/html": "", "text/plain": ""}, raw=True)


def display_for(progress: ProgressOption) -> Display:
    if callable(progress):
        return _Callback(progress)
    if not progress or sys.stderr is None:
        return Display()
    if _is_notebook():
        return _Notebook()
    return _Bar() if sys.stderr.isatty() and importlib.util.find_spec("tqdm") else _Lines()


def _is_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")
