"""What a search has reached so far, and why it stopped."""

import math
import threading
from collections.abc import Callable

from kmedoids_core.model.proof import OPTIMAL_GAP, Proof
from kmedoids_core.model.result import relative_gap

RELATIVE_TOLERANCE = 1e-9  # Objectives this close count as equal.


class Tracker:
    """The best objective, the best proof, the trace and the reason for stopping. Threads may share it.

    `on_progress(seconds, tracker)` is called often, and only on the thread that made the tracker.
    """

    def __init__(self, on_progress: Callable[[float, "Tracker"], None] | None = None) -> None:
        self.best = math.inf
        self.proof: Proof | None = None
        self.trace: list[tuple[float, float]] = []
        self.stop_reason: str | None = None
        self.target_gap = 0.0
        self.bound_share = 0.0  # For a search that can bound beside itself, but has no `bound` parameter.
        self.ceiling = math.inf  # A higher objective holds a penalty, so it is never traced or shown.
        self.notes: list[str] = []  # What the caller should be told, such as why there is no bound.
        self._on_progress = on_progress
        self._owner = threading.get_ident()
        self._lock = threading.RLock()

    @property
    def gap(self) -> float | None:
        return relative_gap(self.best, self.proof.value) if self.proof and self.trace else None

    def record(self, seconds: float, objective: float) -> bool:
        """Note a complete solution's objective. True if it is the best so far."""
        with self._lock:
            improved = objective < self.best * (1 - RELATIVE_TOLERANCE)
            if improved:
                self.best = float(objective)
                if objective <= self.ceiling:
                    self.trace.append((seconds, self.best))
                self._stop_on_proof()
        self.show_progress(seconds)
        return improved

    def record_proof(self, proof: Proof) -> None:
        with self._lock:
            if self.proof is None or (proof.value, proof.nodes) > (self.proof.value, self.proof.nodes):
                self.proof = proof
                self._stop_on_proof()

    def show_progress(self, seconds: float) -> None:
        if self._on_progress and self.trace and threading.get_ident() == self._owner:
            self._on_progress(seconds, self)

    def finish(self, reason: str) -> None:
        """End the search. The first reason given stands."""
        with self._lock:
            self.stop_reason = self.stop_reason or reason

    def _stop_on_proof(self) -> None:
        # Half of OPTIMAL_GAP is left for the difference between a search's objective and the exact one.
        gap = self.gap
        if self.proof and self.proof.value > self.ceiling:
            self.finish("infeasible")
        elif gap is not None and gap <= OPTIMAL_GAP / 2:
            self.finish("optimal")
        elif gap is not None and gap <= self.target_gap - OPTIMAL_GAP / 2:
            self.finish("gap")
