"""When a population search with no limit ends. It counts work, so a seed gives one answer on any machine."""

import math
from enum import Enum

from kmedoids_core.model.result import relative_gap
from kmedoids_core.search.parameters import DEFAULT_BOUND_SHARE, STOP


class Phase(Enum):
    SEARCH, PROOF, OVER = range(3)


class DefaultStop:
    """A few descents' work, more while that gains, and then more while a proof comes quickly nearer.

    A `patient` one, for a caller who asked for a gap, only ends after a long stall. One that was `opened` on
    cores has waited for gains there.
    """

    def __init__(self, clients: int, sites: int, patient: bool, opened: bool = False) -> None:
        entries, self._patient = clients * sites, patient
        smallness = min(1.0, STOP.small_entries / entries) ** 1.5
        small = STOP.small_work * smallness
        self._long_stall = STOP.long_stall_a_client * clients
        self._least = STOP.least_work * entries
        self._stall = small if opened else max(STOP.stall_work * entries, small)
        self._most = max(STOP.most_work * entries, 3 * small)
        self._digit = max(STOP.digit_work * smallness, STOP.least_digit_work)
        self._milestone, self._work_at_milestone = math.inf, 0
        self._proof_began: int | None = None
        self.has_answer = True  # While a client is unserved there is none, and only a long stall ends it.

    @property
    def search_ends_at(self) -> float:
        """The work at which the search phase ends, unless it gains before."""
        if self._patient or not self.has_answer or self._proof_began is not None:
            return math.inf
        return min(max(self._least, self._work_at_milestone + self._stall), self._most)

    def phase(self, work: int, objective: float, bound: float | None) -> Phase:
        if objective < self._milestone * (1 - (STOP.long_stall_gain if self._patient else STOP.gain)):
            self._milestone, self._work_at_milestone = objective, work
        if work - self._work_at_milestone > max(self._long_stall, self._least):
            return Phase.OVER
        if self._proof_began is None:
            if work < self.search_ends_at:
                return Phase.SEARCH
            self._proof_began = work
        # The bound had its share of the search phase too.
        digits_due = (work - (1 - DEFAULT_BOUND_SHARE) * self._proof_began) / self._digit
        if bound is None:
            return Phase.OVER
        gap = relative_gap(objective, bound)
        is_near = digits_due <= STOP.most_digits and gap <= 0.1**digits_due
        return Phase.PROOF if is_near or (gap > STOP.wide_gap and work < self._most) else Phase.OVER
