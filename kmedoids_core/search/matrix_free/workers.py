"""Threads, the clock and progress, for work that comes in pieces of a few milliseconds."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from kmedoids_core.model.budget import Budget

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")
_PULSE_SECONDS = 0.1


class OutOfTimeError(Exception):
    """Unwinds a search from any depth. A solution changes only between two checks, so it stays whole."""


class Workers:
    """The pieces never depend on the number of threads, so neither does any result."""

    def __init__(self, budget: Budget, threads: int = 1) -> None:
        self.budget = budget
        self.threads = threads
        self._pool = ThreadPoolExecutor(threads) if threads > 1 else None
        self._owner = threading.get_ident()
        self._closed = False
        self._last_pulse = 0.0
        self._lock = threading.Lock()
        self.work = 0

    def count(self, work: float) -> None:
        """Add to `work`, in rough nanoseconds that are the same on every machine."""
        with self._lock:
            self.work += int(work)

    def stopped(self) -> bool:
        """Whether to abandon the work in hand. On the caller's thread it also keeps progress alive."""
        budget = self.budget
        if threading.get_ident() == self._owner and budget.elapsed > self._last_pulse + _PULSE_SECONDS:
            self._last_pulse = budget.elapsed
            budget.tracker.show_progress(self._last_pulse)
        return self._closed or budget.out_of_time()

    def check(self) -> None:
        if self.stopped():
            raise OutOfTimeError

    def map(
        self, function: Callable[[_Item], _Answer], items: Iterable[_Item], at_once: int | None = None
    ) -> list[_Answer]:
        """`function` of each item, in order. Within another `map` it stays on its thread."""
        pieces = list(items)
        answers: dict[int, _Answer] = {}
        queue = enumerate(pieces)  # Shared: taking the next item is atomic.

        def drain() -> None:
            for number, piece in queue:
                self.check()
                answers[number] = function(piece)

        lanes = min(self.threads, len(pieces), at_once or self.threads)
        if self._pool is None or lanes < 2 or threading.get_ident() != self._owner:
            drain()
        else:
            running = [self._pool.submit(drain) for _ in range(lanes)]
            while wait(running, _PULSE_SECONDS).not_done:
                self.stopped()
            for lane in running:
                lane.result()
        return [answers[number] for number in range(len(pieces))]

    def close(self) -> None:
        self._closed = True
        if self._pool:
            self._pool.shutdown()


def spans(count: int, step: int) -> list[slice]:
    step = max(1, step)
    return [slice(start, min(start + step, count)) for start in range(0, count, step)]


@cache
def _native_pools() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def working(budget: Budget, threads: int) -> Iterator[Workers]:
    """Workers for one search, which ends quietly when its time is up."""
    workers = Workers(budget, threads)
    # BLAS's own threads would exceed `threads`, and change how its sums round.
    with _native_pools().limit(limits=1, user_api="blas"):
        try:
            yield workers
        except OutOfTimeError:
            pass
        finally:
            workers.close()
