"""Notes and progress on standard error, with users' text made harmless."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Self

import click
from numba.core import event

from gmed.text import printable
from kmedoids_core.solver import Tracker

_LOG_SECONDS = 10.0


def note(text: str) -> None:
    click.echo(printable(text), err=True)


class _CompileNotice(event.Listener):
    """Explains the wait of a first command."""

    def __init__(self, tell: Callable[[str], None]) -> None:
        self._tell = tell

    def on_start(self, _: event.Event) -> None:
        self._tell("Note: compiling for this machine, which takes a while. Later commands skip this.")

    def on_end(self, _: event.Event) -> None:
        pass


class ProgressLine:
    """A live line on a terminal; in a log, a plain line now and then."""

    def __init__(self) -> None:
        self._stage = "preparing"
        self._tracker = Tracker()
        self._said: set[str] = set()
        self._logged = time.monotonic()
        self._live: Any = None
        self._compile_notice = _CompileNotice(self.note)

    def __enter__(self) -> Self:
        event.register("numba:compile", self._compile_notice)
        if sys.stderr.isatty():
            from rich import progress
            from rich.console import Console
            from rich.table import Column

            self._live = progress.Progress(
                progress.SpinnerColumn("line"),
                progress.TimeElapsedColumn(),
                # Formatted at each refresh, so the search itself spends nothing on it.
                progress.TextColumn("{task.fields[state]}", markup=False, table_column=Column()),
                console=Console(stderr=True),
                transient=True,
                redirect_stdout=False,
                refresh_per_second=5,
            )
            self._live.add_task("", total=None, state=self)
            self._live.start()
        return self

    def __exit__(self, *exception: object) -> None:
        event.unregister("numba:compile", self._compile_notice)
        if self._live:
            self._live.stop()

    def __str__(self) -> str:
        tracker, parts = self._tracker, [self._stage]
        if tracker.trace:  # Until then, the objective and the bound may hold penalties for forbidden pairs.
            parts.append(f"best objective {tracker.best:.10g}")
            if proof := tracker.proof:
                parts.append(f"lower bound {proof.value:.10g}, gap {100 * (tracker.gap or 0):.3g}%")
                parts.append(f"{proof.nodes:,} node{'s' * (proof.nodes != 1)}")
        return ", ".join(parts)

    def stage(self, description: str) -> None:
        self._stage = description
        self._update()

    @contextmanager
    def following(self, stage: str) -> Iterator[Tracker]:
        """The tracker for one search."""
        self._tracker = Tracker(lambda seconds, tracker: self._update())
        self.stage(stage)
        try:
            yield self._tracker
        finally:
            self._pass_on_notes()

    def note(self, text: str) -> None:
        """Say something, once."""
        if text in self._said:
            return
        self._said.add(text)
        if self._live:
            self._live.console.out(printable(text), highlight=False)
        else:
            note(text)

    def _pass_on_notes(self) -> None:
        for text in self._tracker.notes:
            self.note(f"Note: {text}")

    def _update(self) -> None:
        self._pass_on_notes()
        if not self._live and time.monotonic() - self._logged >= _LOG_SECONDS:
            self._logged = time.monotonic()
            note(str(self))
