"""Progress, notes and warnings, all on standard error."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from gmed.text import counted, printable, printable_lines

_SECONDS_BETWEEN_LINES = 15.0


def rough_duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.2g} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:,.1f} h"


class Terminal:
    """A progress bar on a terminal. In a log, a line now and then."""

    def __init__(self) -> None:
        self._bar: Progress | None = None
        self._said: set[str] = set()
        self._done = self._total = 0
        self._last_line = time.monotonic()

    def note(self, message: str) -> None:
        """Say something, once."""
        if message not in self._said:
            self._said.add(message)
            print(printable_lines(message), file=sys.stderr, flush=True)

    def warn(self, message: str) -> None:
        self.note(f"Warning: {message}")

    @contextmanager
    def progress(self, total: int) -> Iterator[None]:
        self._total = total
        console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
        if not total or not console.is_interactive:
            yield
            return
        columns = (TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn())
        # Redrawn rarely, as every core may be timing a run.
        with Progress(
            *columns, TimeElapsedColumn(), console=console, refresh_per_second=2, redirect_stdout=False
        ) as self._bar:
            self._bar.add_task("preparing", total=total)
            yield

    def advance(self, description: str) -> None:
        self._done += 1
        if self._bar:
            self._bar.update(self._bar.task_ids[0], completed=self._done, description=printable(description))
        elif time.monotonic() - self._last_line > _SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            self.note(f"{self._done} of {counted(self._total, 'run')} done ({description})")
