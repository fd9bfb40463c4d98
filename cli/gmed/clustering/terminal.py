"""Notes and progress on standard error, with users' text made harmless."""

import math
import sys
import time
import unicodedata
from typing import Any, Self

import click

_LOG_SECONDS = 10.0
# Control characters and line separators move the cursor; the bidirectional controls reorder what follows.
_UNSAFE_CATEGORIES = ("Cc", "Cs", "Zl", "Zp")
_BIDIRECTIONAL = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def printable(text: str, width: int | None = None) -> str:
    """One line that cannot drive a terminal, cut to `width` characters."""
    line = "".join(
        ascii(char)[1:-1]
        if unicodedata.category(char) in _UNSAFE_CATEGORIES or char in _BIDIRECTIONAL
        else char
        for char in text
    )
    return line if width is None or len(line) <= width else line[: width - 3] + "..."


def note(text: str) -> None:
    click.echo(printable(text), err=True)


class Progress:
    """A live line on a terminal; in a log, a plain line now and then."""

    def __init__(self) -> None:
        self._stage = ""
        self._best = math.inf
        self._logged = time.monotonic()
        self._live: Any = None

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            from rich import progress
            from rich.console import Console

            self._live = progress.Progress(
                progress.SpinnerColumn("line"),
                progress.TimeElapsedColumn(),
                progress.TextColumn("{task.description}", markup=False),
                console=Console(stderr=True),
                transient=True,
                redirect_stdout=False,
                refresh_per_second=5,
            )
            self._task = self._live.add_task("", total=None)
            self._live.start()
        return self

    def __exit__(self, *exception: object) -> None:
        if self._live:
            self._live.stop()

    def __str__(self) -> str:
        return self._stage + (f", best objective {self._best:.10g}" if self._best < math.inf else "")

    def stage(self, description: str) -> None:
        self._stage, self._best = description, math.inf
        self._show(changed=True)

    def update(self, seconds: float, best: float) -> None:
        """The search's callback."""
        changed, self._best = best < self._best, min(best, self._best)
        self._show(changed)

    def note(self, text: str) -> None:
        if self._live:
            self._live.console.out(printable(text), highlight=False)
        else:
            note(text)

    def _show(self, changed: bool) -> None:
        if self._live:
            if changed:
                self._live.update(self._task, description=str(self))
        elif time.monotonic() - self._logged >= _LOG_SECONDS:
            self._logged = time.monotonic()
            note(str(self))
