"""What a table is of: its title, problem, budget and number of runs."""

from collections.abc import Sequence

from gmed.report.model import Table
from gmed.runs.record import Run
from gmed.text import counted


def title(run: Run) -> str:
    if not run.title or run.title == run.experiment:
        return run.experiment
    return f"{run.title} [{run.experiment}]"


def budget(run: Run) -> str:
    limits = [f"{run.budget:g} s"] if run.budget else []
    limits += [] if run.iteration_limit is None else [counted(run.iteration_limit, "iteration")]
    return f"budget {' or '.join(limits)}" if limits else "budget not stated"


def setting(run: Run) -> str:
    return budget(run) + ("" if run.spec_seed is None else f", seed {run.spec_seed}")


def run_counts(tables: Sequence[Table]) -> str:
    counts = [len(row.runs) for table in tables for row in table.rows]
    fewest, most = min(counts), max(counts)
    return counted(most, "run") if fewest == most else f"{fewest} to {most} runs"


def protocol(tables: Sequence[Table]) -> str:
    return f"{run_counts(tables)}, {setting(tables[0].latest)}"


def subtitle(table: Table) -> str:
    run = table.latest
    size = "" if run.n is None else f"n = {run.n}, "
    return f"{table.dataset}, {size}k = {run.k}, {run.metric}; {protocol([table])}"
