"""When a search must stop, and what it reached on the way."""

import math
import numbers
import time
from collections.abc import Callable

from kmedoids_core.result import OPTIMAL_GAP, Bound

RELATIVE_TOLERANCE = 1e-9  # Objectives this close count as equal.
_FRUITLESS_ITERATIONS = 50


class Budget:
    """Limits one search by time, by iterations, or with neither by a count of fruitless iterations.

    An algorithm asks `exhausted()` every few milliseconds, calls `tick()` after each iteration, and
    passes `record()` the objective of each complete solution.
    """

    def __init__(
        self,
        seconds: float | None = None,
        iterations: int | None = None,
        *,
        clock: Callable[[], float] = time.perf_counter,
    ) -> None:
        if seconds is not None and not (_is_a(seconds, numbers.Real) and 0 < seconds < math.inf):
            raise ValueError(f"the budget must be a positive number of seconds, not {seconds!r}")
        if iterations is not None and not (_is_a(iterations, numbers.Integral) and iterations > 0):
            raise ValueError(f"iterations must be a positive whole number, not {iterations!r}")
        self.seconds = seconds
        self.iteration_limit = iterations
        self.iterations = 0
        self.best = math.inf
        self.trace: list[tuple[float, float]] = []
        self.stop_reason: str | None = None
        # An algorithm that measures fruitless work in its own way sets this to infinity.
        self.patience: float = _FRUITLESS_ITERATIONS
        self.on_record: Callable[[float, float], None] | None = None
        self.bound: Bound | None = None
        self._last_gain = 0
        self._clock = clock
        self._started = clock()

    def start(self) -> None:
        self._started = self._clock()

    @property
    def elapsed(self) -> float:
        return self._clock() - self._started

    @property
    def remaining(self) -> float:
        """Seconds left; infinite without a time limit."""
        return math.inf if self.seconds is None else self.seconds - self.elapsed

    @property
    def open_ended(self) -> bool:
        return self.seconds is None and self.iteration_limit is None

    def out_of_time(self) -> bool:
        """Whether even an iteration in progress must be abandoned."""
        if self.remaining <= 0:
            self.finish("budget")
        return self.stop_reason in ("budget", "optimal")

    def exhausted(self) -> bool:
        """Whether the search must stop, for any reason."""
        if self.iteration_limit is not None and self.iterations >= self.iteration_limit:
            self.finish("iterations")
        elif self.open_ended and self.iterations - self._last_gain >= self.patience:
            self.finish("stalled")
        return self.out_of_time() or self.stop_reason is not None

    def tick(self, iterations: int = 1) -> None:
        self.iterations += iterations

    def record(self, objective: float) -> bool:
        """Note a complete solution's objective. True if it is the best so far."""
        improved = objective < self.best * (1 - RELATIVE_TOLERANCE)
        if improved:
            self.best = float(objective)
            self._last_gain = self.iterations
            self.trace.append((self.elapsed, self.best))
            self._stop_on_proof()
        if self.on_record:
            self.on_record(self.elapsed, self.best)
        return improved

    def record_bound(self, bound: Bound) -> None:
        """Note a proven lower bound. The search ends when an objective meets it."""
        if self.bound is None or bound.value > self.bound.value:
            self.bound = bound
            self._stop_on_proof()

    def _stop_on_proof(self) -> None:
        # Half the gap is left for the difference between a search's objective and the exact one.
        if self.bound and self.best * (1 - OPTIMAL_GAP / 2) <= self.bound.value:
            self.finish("optimal")

    def finish(self, reason: str) -> None:
        """End the search. The first reason given stands."""
        self.stop_reason = self.stop_reason or reason


def _is_a(value: object, kind: type) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)
