"""Noticing compilation that happens inside a timed run, as a plug-in's own numba kernels may cause."""

import time
from collections.abc import Callable

from numba.core import event


class CompileWatch(event.Listener):
    """Adds up numba's time compiling or loading code, and tells `notify` when that starts and stops."""

    KIND = "numba:compiler_lock"

    def __init__(self, notify: Callable[[bool], None]) -> None:
        self.seconds = 0.0
        self._notify = notify
        self._depth = 0
        self._since = 0.0

    def on_start(self, _: event.Event) -> None:
        self._depth += 1
        if self._depth == 1:
            self._since = time.perf_counter()
            self._notify(True)

    def on_end(self, _: event.Event) -> None:
        self._depth -= 1
        if self._depth == 0:
            self.seconds += time.perf_counter() - self._since
            self._notify(False)
