"""The paper's comparison: the best new algorithm against the best known one."""

from dataclasses import dataclass

from gmed.report.model import ResultRow, ResultTable
from gmed.report.stats.equality import equal
from gmed.report.stats.significance import Significance, fewest_differences, signed_rank, welch

T_ARROWS = {-1: "↑", 1: "↓", 0: "↕"}
RANK_ARROWS = {-1: "↗", 1: "↘", 0: "↔"}
_FAIR_TIME_RATIO = 2


@dataclass(frozen=True)
class Comparison:
    new: ResultRow  # Carries the marker.
    known: ResultRow
    t_test: Significance
    rank_test: Significance | None  # None if the two share no run number.
    alpha: float

    @property
    def marker(self) -> str:
        return marker_of(self.t_test, self.rank_test, self.alpha)

    @property
    def directions(self) -> list[int]:
        """Of each test made: -1 if the new algorithm is significantly better, 1 if worse, else 0."""
        return [test.verdict(self.alpha) for test in (self.t_test, self.rank_test) if test]

    @property
    def times_differ(self) -> bool:
        first, second = self.new.median_seconds, self.known.median_seconds
        if first is None or second is None:
            return False
        return max(first, second) > _FAIR_TIME_RATIO * min(first, second)

    @property
    def too_few_differences(self) -> bool:
        return self.rank_test is not None and 0 < self.rank_test.used < fewest_differences(self.alpha)


def marker_of(t_test: Significance | None, rank_test: Significance | None, alpha: float) -> str:
    tests = ((T_ARROWS, t_test), (RANK_ARROWS, rank_test))
    return "".join(arrows[test.verdict(alpha)] for arrows, test in tests if test)


def marked_pair(table: ResultTable, alpha: float) -> Comparison | None:
    new, known = ([row for row in table.rows if row.latest.role == role] for role in ("new", "known"))
    return best_against_best(new, known, alpha)


def best_against_best(
    new_rows: list[ResultRow], known_rows: list[ResultRow], alpha: float
) -> Comparison | None:
    """None if a side has no algorithm, or if one of the two with the lowest means has a single run."""
    new, known = _lowest_mean(new_rows), _lowest_mean(known_rows)
    if not (new and known and (t_test := welch(new.objectives, known.objectives))):
        return None
    return Comparison(new, known, t_test, signed_rank(new.by_run_number, known.by_run_number), alpha)


def _lowest_mean(rows: list[ResultRow]) -> ResultRow | None:
    lowest = min((row.summary.mean for row in rows), default=0.0)
    best = [row for row in rows if equal(row.summary.mean, lowest)]
    return min(best, key=lambda row: (row.label.casefold(), row.label), default=None)
