"""Sorts runs into experiments, tables and rows, and puts them in the order of the report."""

import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from gmed.data import published
from gmed.report.model import BOUND, Experiment, ResultRow, ResultTable, Target, known_target
from gmed.report.names import is_from_paper, is_paper_vns, natural_key
from gmed.report.wording import site_list
from gmed.runs.reading import Results
from gmed.runs.record import Run

_REFERENCE_FOLDER = "reference"
_DIGEST_SHOWN = 6


def group_runs(results: Results) -> list[Experiment]:
    """Reference results first, by name; then the others, newest last, where a terminal shows them."""
    shown_names = _dataset_names(results.runs)
    experiments = []
    for runs in _split(results.runs, lambda run: (run.experiment, run.setting_id)):
        labels = _labels(runs)
        problems = sorted(_split(runs, lambda run: run.problem_id), key=_place_in_spec)
        experiments.append(Experiment([_table(each, labels, shown_names, results) for each in problems]))
    return sorted(experiments, key=_place_in_report)


def _split(runs: Iterable[Run], key: Callable[[Run], Hashable]) -> list[list[Run]]:
    groups = defaultdict(list)
    for run in runs:
        groups[key(run)].append(run)
    return list(groups.values())


def _table(
    runs: list[Run], labels: dict[str, str], shown_names: dict[tuple[str, str, str], str], results: Results
) -> ResultTable:
    configurations = sorted(_split(runs, lambda run: run.config_id), key=_place_in_spec)
    rows = [
        ResultRow(labels[each[0].config_id], sorted(each, key=lambda run: run.run)) for each in configurations
    ]
    run = max(runs, key=lambda run: run.finished or "")
    stand_in = any(each.stand_in for each in runs)
    known = paper = None
    if not run.fixed:  # Known figures are for a free choice of medoids.
        # A stand-in is found by its name. No two of the paper's tables are on one problem.
        papers = published.paper_tables(None if stand_in else run.data_digest, run.k, run.metric, run.dataset)
        paper = papers[0] if papers else None
        known = None if stand_in else published.known_value(run.data_digest, run.k, run.metric, run.dataset)
    bound = results.lower_bound(run)
    shown_name = shown_names[_data_key(run)]
    return ResultTable(
        rows=rows,
        dataset=f"{shown_name} (stand-in)" if stand_in else shown_name,
        known=known_target(known) if known else None,
        bound=None if bound is None else Target(bound, BOUND),
        paper=None if stand_in else paper,
        reproduces=paper if _is_the_papers_comparison(rows) else None,
    )


def _is_the_papers_comparison(rows: list[ResultRow]) -> bool:
    """The paper's algorithms alone, or else both its PAM-VNS and a rival that it tested."""
    sides = [is_paper_vns(row.name) for row in rows if is_from_paper(row.name)]
    return len(sides) == len(rows) or len(set(sides)) == 2


def _data_key(run: Run) -> tuple[str, str, str]:
    return run.experiment, run.dataset, run.data_digest or ""


def _dataset_names(runs: list[Run]) -> dict[tuple[str, str, str], str]:
    """A name gets the start of its digest where one experiment has used it for different data."""
    names = {}
    for namesakes in _split(runs, lambda run: (run.experiment, run.dataset, run.stand_in)):
        keys = set(map(_data_key, namesakes))
        for key in keys:
            _, name, digest = key
            ambiguous = len(keys) > 1 and digest
            names[key] = f"{name} [{digest.rpartition(':')[2][:_DIGEST_SHOWN]}]" if ambiguous else name
    return names


def _labels(runs: list[Run]) -> dict[str, str]:
    """A label for each config_id, extended where one table has several configurations under it."""
    labels = {}
    for namesakes in _split(runs, lambda run: run.algorithm):
        problems = [_split(each, lambda run: run.config_id) for each in _split(namesakes, _problem_id)]
        varied = len({_variant(run) for run in namesakes}) > 1
        for configurations in problems:
            # Equal names and parameters leave a changed plug-in: number its versions as they were made.
            for alike in _split((min(each, key=_finished) for each in configurations), _variant):
                for version, run in enumerate(sorted(alike, key=_finished), 1):
                    details = [_variant(run) or "defaults"] if varied else []
                    details += [f"version {version}"] if len(alike) > 1 else []
                    labels[run.config_id] = run.algorithm + (f" [{', '.join(details)}]" if details else "")
    return labels


def _problem_id(run: Run) -> str:
    return run.problem_id


def _finished(run: Run) -> str:
    return run.finished or ""


def _variant(run: Run) -> str:
    name = [run.name] if run.name and run.name != run.algorithm else []
    parameters = sorted((run.parameters or {}).items())
    settings = [f"{key}={json.dumps(value, ensure_ascii=False)}" for key, value in parameters]
    return ", ".join([*name, *settings, *([f"init {site_list(run.init)}"] if run.init else [])])


def _place_in_spec(runs: list[Run]) -> tuple[int, str]:
    """Without a stored place all keys are equal, and the stable sort keeps the order of the file."""
    order = max(runs, key=_finished).order
    return (0, "") if order is None else (order, min(map(_finished, runs)))


def _place_in_report(experiment: Experiment) -> tuple[Any, ...]:
    run = experiment.latest
    sources = {each.source for each in experiment.runs if each.source}
    by_name = (natural_key(run.experiment), run.budget or 0, run.iteration_limit or 0, run.spec_seed or 0)
    if sources and all(map(_is_reference, sources)):
        return 0, "", by_name
    # Another program's rows carry no time, but their file does.
    return 1, run.finished or max(map(_modified, sources), default=""), by_name


def _is_reference(source: Path) -> bool:
    """Only `reference/` and `reference/<experiment>/` count: a checkout may lie in a folder of that name."""
    return any(folder.name == _REFERENCE_FOLDER for folder in source.resolve().parents[:2])


def _modified(source: Path) -> str:
    return datetime.fromtimestamp(source.stat().st_mtime, UTC).isoformat(timespec="milliseconds")
