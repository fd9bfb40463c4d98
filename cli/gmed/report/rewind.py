"""Tables as they stood some seconds into their runs, rebuilt from the traces."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from gmed.report.model import Experiment, Lack, ResultRow, ResultTable, Unanswered
from gmed.runs.record import Run, Trace

TraceOf = Callable[[Run], Trace]
# A trace holds the search's own sums, over costs in float32, while a run's objective is exact.
_SEARCH_ROUND_OFF = 1.2e-7


def experiments_at(
    experiments: list[Experiment], seconds: float, trace_of: TraceOf
) -> tuple[list[Experiment], list[ResultTable]]:
    """The experiments at that time, and apart from them the tables in which no run is left to count."""
    rewound, empty = [], []
    for experiment in experiments:
        tables = []
        for table in experiment.tables:
            then = table_at(table, seconds, trace_of)
            if then.rows:
                tables.append(then)
            else:
                empty.append(replace(then, rows=table.rows))  # The rows still say what the table is of.
        rewound += [Experiment(tables)] if tables else []
    return rewound, empty


def table_at(table: ResultTable, seconds: float, trace_of: TraceOf) -> ResultTable:
    finals = sorted({run.objective for run in table.runs})
    rows, unanswered = [], []
    for row in table.rows:
        runs = []
        lacking: dict[Lack, list[int]] = {lack: [] for lack in Lack}
        for run in row.runs:
            trace = trace_of(run)
            if _had_ended(run, seconds):
                runs.append(run)
                lacking[Lack.TRACE_BUT_ENDED] += [] if trace else [run.run]
            elif gains := [gain for gain in trace if gain[0] <= seconds]:
                found, value = min(gains, key=lambda gain: gain[1])
                ended = {"seconds": seconds, "seconds_to_best": found, "stop_reason": "budget"}
                runs.append(replace(run, objective=_exact(value, finals), medoids=None, **ended))  # type: ignore[arg-type]
            else:
                lacking[Lack.SOLUTION if trace else Lack.TRACE].append(run.run)
        rows += [ResultRow(row.label, runs)] if runs else []
        unanswered += [
            Unanswered(row.label, lack, numbers, len(row.runs))
            for lack, numbers in lacking.items()
            if numbers
        ]
    return replace(table, rows=rows, at=seconds, unanswered=unanswered)


def traces_until(seconds: float, trace_of: TraceOf) -> TraceOf:
    return lambda run: [gain for gain in trace_of(run) if gain[0] <= seconds or _past_budget(run, seconds)]


def _past_budget(run: Run, seconds: float) -> bool:
    return run.budget is not None and run.budget <= seconds


def _had_ended(run: Run, seconds: float) -> bool:
    """At its budget a run counts as stored, although its last step may have overrun."""
    return _past_budget(run, seconds) or (run.seconds is not None and run.seconds <= seconds)


def _exact(value: float, finals: Sequence[float]) -> float:
    """The final objective that a traced one stands for, if any, so that round-off breaks no tie."""
    if value.is_integer() and value < 1e9:
        return value  # Sums of whole costs have no round-off.
    nearest = min(finals, key=lambda final: abs(final - value))
    return nearest if math.isclose(nearest, value, rel_tol=_SEARCH_ROUND_OFF) else value
