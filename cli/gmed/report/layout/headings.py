"""What a table is of: its title, problem, budget and number of runs."""

import math
from collections.abc import Sequence
from dataclasses import replace

from gmed.report.model import ResultTable
from gmed.runs.record import Run
from gmed.text import counted


def title(run: Run) -> str:
    if not run.title or run.title == run.experiment:
        return run.experiment
    return f"{run.title} [{run.experiment}]"


def effort(table: ResultTable) -> str:
    """What each run was allowed, up to the time asked for."""
    run = table.latest
    seconds = table.at if _is_rewound(table) else run.budget
    limits = [f"{seconds:g} s"] if seconds else []
    limits += [] if run.iteration_limit is None else [counted(run.iteration_limit, "iteration")]
    limits += [] if run.target_gap is None else [f"gap {100 * run.target_gap:g}%"]
    return " or ".join(limits) or "unstated length"


def has_limit(run: Run) -> bool:
    return any(limit is not None for limit in (run.budget, run.iteration_limit, run.target_gap))


def _is_rewound(table: ResultTable) -> bool:
    return table.at is not None and table.at < (table.latest.budget or math.inf)


def budget(table: ResultTable) -> str:
    run = table.latest
    missing = "budget not stated" if run.format_version is None else "no budget"
    stored = f"budget {effort(replace(table, at=None))}" if has_limit(run) else missing
    return f"at {table.at:g} s ({stored})" if _is_rewound(table) else stored


def setting(table: ResultTable) -> str:
    seed = table.latest.spec_seed
    return budget(table) + ("" if seed is None else f", seed {seed}")


def subject(table: ResultTable) -> str:
    """Names a table in a line that stands apart from it."""
    return f"{table.latest.experiment}: {table.problem}; {setting(table)}"


def run_counts(tables: Sequence[ResultTable]) -> str:
    counts = [len(row.runs) for table in tables for row in table.rows]
    fewest, most = min(counts), max(counts)
    return counted(most, "run") if fewest == most else f"{fewest} to {most} runs"


def protocol(tables: Sequence[ResultTable]) -> str:
    return f"{run_counts(tables)}, {setting(tables[0])}"


def subtitle(table: ResultTable) -> str:
    run = table.latest
    size = "" if run.n is None else f"n = {run.n}, "
    size += "" if run.n_sites is None else f"{counted(run.n_sites, 'site')}, "
    return f"{table.dataset}, {size}k = {table.k_and_fixed}, {run.metric}; {protocol([table])}"
