"""Notes and progress on standard error, with users' text made harmless."""

import math
import sys
import time
from collections.abc import Callable
from typing import Any, Self

import click
from numba.core import event

from gmed.text import printable

_LOG_SECONDS = 10.0


def note(text: str) -> None:
    click.echo(printable(text), err=True)


class _CompileNotice(event.Listener):
    """Explains the wait of a first command, once."""

    def __init__(self, tell: Callable[[str], None]) -> None:
        self._tell, self._told = tell, False

    def on_start(self, _: event.Event) -> None:
        if not self._told:
            self._told = True
            self._tell("Note: compiling for this machine, which can take a minute. Later commands skip this.")

    def on_end(self, _: event.Event) -> None:
        pass


class Progress:
    """A live line on a terminal; in a log, a plain line now and then."""

    def __init__(self) -> None:
        self._stage = ""
        self._best = math.inf
        self._logged = time.monotonic()
        self._live: Any = None
        self._compile_notice = _CompileNotice(self.note)

    def __enter__(self) -> Self:
        event.register("numba:compile", self._compile_notice)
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
        event.unregister("numba:compile", self._compile_notice)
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
