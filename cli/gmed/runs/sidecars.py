"""The files beside a run file. Each is optional: a missing or damaged one costs no run."""

import json
import math
from collections.abc import Iterator
from contextlib import suppress
from decimal import ROUND_CEILING, Context
from pathlib import Path
from typing import Any, NamedTuple

from gmed.runs.record import StoredBound, Trace

TRACE_POINTS = 100
_MALFORMED = (KeyError, TypeError, ValueError, AttributeError, OverflowError, RecursionError)


class Presentation(NamedTuple):
    """How a spec shows a configuration. It may change without making the runs out of date."""

    title: str
    role: str
    order: int


def traces_path(run_file: Path) -> Path:
    return run_file.with_name(run_file.stem.replace("runs-", "traces-", 1) + ".jsonl")


def paths_in(folder: Path) -> list[Path]:
    patterns = ("traces-*.jsonl", "bounds-*.jsonl", "provenance-*.json")
    return sorted(path for pattern in patterns for path in folder.glob(pattern))


def thin(trace: Trace) -> Trace:
    """Every gain; of more than TRACE_POINTS, those that stand at some time of two significant digits.

    So `gmed report --at` is exact at such a time, and a decade of time costs at most 90 entries.
    """
    if len(trace) > TRACE_POINTS:
        trace = [
            trace[0],
            *{_rounded_up(seconds, 2): (seconds, value) for seconds, value in trace[1:]}.values(),
        ]
    # Times go up, so that no gain is dated before it was made.
    rounded = [
        (_rounded_up(seconds, 4), max(float(f"{value:.12g}"), trace[-1][1])) for seconds, value in trace
    ]
    return [*rounded[:-1], (rounded[-1][0], trace[-1][1])] if trace else []


def _rounded_up(seconds: float, digits: int) -> float:
    return float(Context(digits, ROUND_CEILING).create_decimal(str(seconds)))


def read_traces(path: Path) -> dict[tuple[str, int], Trace]:
    """By config_id and run number."""
    traces = {}
    for entry in _json_lines(path):
        with suppress(*_MALFORMED):
            trace = [(float(seconds), float(value)) for seconds, value in entry["trace"]]
            if all(math.isfinite(seconds + value) for seconds, value in trace):
                traces[entry["config_id"], entry["run"]] = trace
    return traces


def read_bounds(folder: Path) -> Iterator[StoredBound]:
    for path in sorted(folder.glob("bounds-*.jsonl")):
        for entry in _json_lines(path):
            with suppress(*_MALFORMED):
                bound = StoredBound(
                    str(entry["problem_id"]), float(entry["value"]), float(entry["time_limit"])
                )
                if math.isfinite(bound.value):
                    yield bound


def read_presentations(folder: Path) -> Iterator[tuple[str, tuple[str, str], Presentation]]:
    """For each command run on the folder: when, which experiment and config_id, and how it was shown."""
    for path in folder.glob("provenance-*.json"):
        with suppress(OSError, *_MALFORMED):
            record = json.loads(path.read_bytes())
            for config_id, settings in record["configurations"].items():
                shown = Presentation(str(record["title"]), settings["role"], int(settings["order"]))
                if shown.role in ("new", "known"):
                    yield str(record["started"]), (str(record["experiment"]), config_id), shown


def _json_lines(path: Path) -> Iterator[Any]:
    with suppress(OSError):
        for line in path.read_bytes().splitlines():
            with suppress(*_MALFORMED):
                yield json.loads(line)
