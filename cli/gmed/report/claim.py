"""The paper's claim, that PAM-VNS beats PAM and the genetic algorithms, put to one table's runs."""

from enum import StrEnum

from gmed.report.markers import Comparison, best_against_best
from gmed.report.model import Lack, ResultTable
from gmed.report.names import is_paper_vns


class Holds(StrEnum):
    YES = "yes"
    IN_ONE_TEST = "in one test"
    NO = "no"
    NO_WORSE = "no, worse"
    TOO_EARLY = "too early"
    UNTESTED = "untested"
    UNKNOWN = "unknown"  # On a stand-in, whatever its runs show.


def claim_pair(table: ResultTable, alpha: float, rival: str | None = None) -> Comparison | None:
    """The best PAM-VNS against the best of the paper's other algorithms, or the one named.

    Other algorithms take no part, and neither do the roles that a spec gave.
    """
    rows = table.paper_algorithms
    rivals = [row for name, row in rows.items() if not is_paper_vns(name) and rival in (None, name)]
    return best_against_best([row for name, row in rows.items() if is_paper_vns(name)], rivals, alpha)


def is_too_early(table: ResultTable, pair: Comparison | None) -> bool:
    """A mean over the runs that have a solution flatters an algorithm whose other runs have none."""
    waiting = {each.label for each in table.unanswered if each.lack is Lack.SOLUTION}
    return bool(waiting if pair is None else waiting & {pair.new.label, pair.known.label})


def holds(table: ResultTable, pair: Comparison | None) -> Holds:
    if table.latest.stand_in:
        return Holds.UNKNOWN
    if is_too_early(table, pair):
        return Holds.TOO_EARLY
    if pair is None:
        return Holds.UNTESTED
    if 1 in pair.directions:
        return Holds.NO if -1 in pair.directions else Holds.NO_WORSE
    return (Holds.NO, Holds.IN_ONE_TEST, Holds.YES)[pair.directions.count(-1)]


def had_equal_time(pair: Comparison) -> bool:
    stalled = sum(run.stop_reason == "stalled" for run in pair.new.runs)
    return not pair.times_differ and 2 * stalled <= len(pair.new.runs)


def main_reproductions(tables: list[ResultTable]) -> list[ResultTable]:
    """One for each of the paper's tables that was run, in order: the nearest to the paper's protocol."""

    def nearness(table: ResultTable) -> tuple[bool, int, bool, float, int, str]:
        rows, printed = table.paper_algorithms.values(), table.reproduces.rows if table.reproduces else []
        return (
            not table.latest.stand_in,
            sum(row.algorithm in table.paper_algorithms for row in printed),
            any(row.restarts for row in rows),
            table.latest.budget or 0,
            sum(len(row.runs) for row in rows),
            table.latest.finished or "",
        )

    ranked = sorted((table for table in tables if table.paper_algorithms), key=nearness)
    by_number = {table.reproduces.number: table for table in ranked if table.reproduces}
    return [by_number[number] for number in sorted(by_number)]
