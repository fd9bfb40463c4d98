"""When a search must stop."""

import math
import numbers
import time
from collections.abc import Callable

from kmedoids_core.model.tracker import Tracker

_IDLE_ITERATIONS = 50


class Budget:
    """Limits one search by time, by iterations, or with neither by a count of iterations without a gain.

    An algorithm asks `exhausted()` every few milliseconds, calls `tick()` after each iteration, and
    passes `record()` the objective of each complete solution. What it reaches is kept by the `tracker`.
    """

    def __init__(
        self,
        seconds: float | None = None,
        iterations: int | None = None,
        *,
        clock: Callable[[], float] = time.perf_counter,
        tracker: Tracker | None = None,
    ) -> None:
        if seconds is not None and not (_is_a(seconds, numbers.Real) and 0 < seconds < math.inf):
            raise ValueError(f"the budget must be a positive number of seconds, not {seconds!r}")
        if iterations is not None and not (_is_a(iterations, numbers.Integral) and iterations > 0):
            raise ValueError(f"iterations must be a positive whole number, not {iterations!r}")
        self.seconds = seconds
        self.iteration_limit = iterations
        self.iterations = 0
        self.tracker = tracker or Tracker()
        # An algorithm that has its own rule for stalling sets this to infinity.
        self.patience: float = _IDLE_ITERATIONS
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
        return self.stop_reason in ("budget", "optimal", "gap", "infeasible")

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
        """Tell the tracker of a complete solution's objective. True if it is the best so far."""
        improved = self.tracker.record(self.elapsed, objective)
        if improved:
            self._last_gain = self.iterations
        return improved

    def finish(self, reason: str) -> None:
        self.tracker.finish(reason)

    @property
    def best(self) -> float:
        return self.tracker.best

    @property
    def trace(self) -> list[tuple[float, float]]:
        return self.tracker.trace

    @property
    def stop_reason(self) -> str | None:
        return self.tracker.stop_reason


def _is_a(value: object, kind: type) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)
