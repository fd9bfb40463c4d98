"""The columns of a run file: from a run to cells, and back."""

import json
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import fields
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any

from gmed.durations import parse_duration
from gmed.output import from_spreadsheet_text, spreadsheet_text
from gmed.runs.record import Run, digest_of

COLUMNS = tuple(each.name for each in fields(Run) if each.name != "source")
REQUIRED = ("dataset", "k", "metric", "algorithm", "run", "objective")

_METRIC_ALIASES = {"l1": "manhattan", "cityblock": "manhattan", "l2": "euclidean"}
_NO_VALUE = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-")
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def letters(name: str) -> str:
    """A name without case or punctuation, so that `GA FIX` is `ga-fix`."""
    return re.sub(r"[\W_]", "", name.lower())


@cache
def _default_role(name: str) -> str:
    # Only another program's rows lack a role, so a report on gmed's own never loads the solvers.
    from kmedoids_core.algorithms import all_algorithms

    roles = {letters(each.name): each.role for each in all_algorithms() if each.builtin}
    return roles.get(letters(name), "new")


def to_cells(run: Run) -> list[str]:
    return [_cell(getattr(run, column)) for column in COLUMNS]


def _cell(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case str():
            return spreadsheet_text(value)
        case tuple():
            return " ".join(map(str, value))
        case dict():
            return json.dumps(value, sort_keys=True)
    return repr(value)


def parse_cell(column: str, cell: str, own: bool) -> Any:
    """The cell's value, or None if it has none. `own` says that gmed wrote the file."""
    parse, expected = _PARSERS.get(column, (from_spreadsheet_text, "text"))
    if not own and column in _OWN_ONLY:
        return None
    if not cell or (column in _PARSERS and column not in REQUIRED and cell.lower() in _NO_VALUE):
        return None
    try:
        return parse(cell)
    except (ValueError, KeyError, OverflowError, RecursionError):
        if own or column not in _MAY_DIFFER_ELSEWHERE:
            raise ValueError(f"column {column}: {cell[:40]!r} is not {expected}") from None
        return None


def to_run(row: Mapping[str, Any], source: Path) -> Run:
    """The run in a row of parsed cells. A ValueError names the column at fault."""
    values = {column: value for column, value in row.items() if value is not None}
    if "experiment" not in values:
        values["experiment"] = source.stem
    for column in REQUIRED:
        if column not in values:
            raise ValueError(f"column {column} is empty")
    if "format_version" in row and "medoids" in values and len(set(values["medoids"])) != values["k"]:
        raise ValueError(f"column medoids does not hold k = {values['k']} distinct rows")
    if "role" not in values:
        values["role"] = _default_role(values["algorithm"])
    if "config_id" not in values:
        defining = ("data_digest", "k", "metric", "algorithm", "budget", "iteration_limit", "spec_seed")
        parts = (values.get(column) for column in (*defining, "parameters"))
        values["config_id"] = digest_of(values["dataset"].lower(), *parts)
    return Run(**values, source=source)


def _amount(cell: str) -> float:
    value = float(cell)
    if not 0 <= value < math.inf:
        raise ValueError(cell)
    return value


def _count(cell: str) -> int:
    if cell.isdecimal():
        return int(cell)
    if not _amount(cell).is_integer():
        raise ValueError(cell)
    return int(float(cell))


def _positive_count(cell: str) -> int:
    if not _count(cell):
        raise ValueError(cell)
    return _count(cell)


def _metric(cell: str) -> str:
    name = from_spreadsheet_text(cell).lower()
    return _METRIC_ALIASES.get(name, name)


def _parameters(cell: str) -> dict[str, Any]:
    value = json.loads(cell)
    if not isinstance(value, dict):
        raise ValueError(cell)
    return value


def _time(cell: str) -> str:
    moment = datetime.fromisoformat(cell)
    moment = moment.astimezone(UTC) if moment.tzinfo else moment
    return moment.replace(tzinfo=None).isoformat(timespec="milliseconds") + "Z"


_COUNTS = ("format_version", "run", "iterations", "seed", "iteration_limit", "spec_seed", "order", "n")
_PARSERS: dict[str, tuple[Callable[[str], Any], str]] = {
    **dict.fromkeys((*_COUNTS, "n_sites"), (_count, "a whole number of 0 or more")),
    **dict.fromkeys(("objective", "seconds", "seconds_to_best"), (_amount, "a finite number of 0 or more")),
    **dict.fromkeys(("stand_in", "matrix_free"), (lambda cell: _FLAGS[cell.lower()], "true or false")),
    "k": (_positive_count, "a whole number of 1 or more"),
    "metric": (_metric, "text"),
    "role": (lambda cell: {"new": "new", "known": "known"}[cell.lower()], "new or known"),
    "budget": (parse_duration, "a duration"),
    "parameters": (_parameters, "a JSON object"),
    **dict.fromkeys(
        ("medoids", "fixed", "init"),
        (lambda cell: tuple(map(int, cell.split())), "row numbers separated by spaces"),
    ),
    "target_gap": (_amount, "a share"),
    "finished": (_time, "an ISO 8601 time"),
}
# No figure in a report rests on these, and another program may use the names in its own way.
_MAY_DIFFER_ELSEWHERE = ("seed", "iterations", "order", "n", "parameters", "medoids", "finished")
# Elsewhere these are as likely to mean something else, such as `init` = random.
_OWN_ONLY = ("n_sites", "fixed", "init", "target_gap")
