"""Writes run files with chosen objectives, and runs `gmed report` on them."""

import csv
import io
import os
import shutil

import pytest
from click.testing import CliRunner

from gmed.main import main
from gmed.runs.record import FORMAT_VERSION, Run, StoredBound, digest_of
from gmed.runs.store import RunStore

KNOWN = ("pam", "ga-full", "ga-one", "fasterpam")
AWKWARD_LABELS = (
    *("=1+1", "<b>", "a_b & c", "../x", "[red]x[/red]", "50% $1 #2 {~^}", "\\input{x}", "*star", "a|b", "_u"),
    *("</svg><script>alert(1)</script>", "$\\frac$", "\x1b[31mred", "two\nlines", "\u202eevil"),
    *("Жадный", "遗传算法", "ΑΩ-λς", "عربي", "naïve Łódź ễ", "🙂", "long" * 300),
)


def store(root, objectives, *, experiment="trial", bound=None, first_run=0, trace=None, **fields):
    """Stores `objectives`, a list for each label. A trace has three steps, or is `trace(run)`."""
    defaults = {"dataset": "points.csv", "k": 3, "metric": "euclidean", "budget": 1.0, "spec_seed": 0}
    defaults |= {"n": 100, "seconds": 1.0, "gmed_version": "0.1.0", "processor": "Chip A", "stand_in": False}
    fields = defaults | {"finished": "2030-01-01T00:00:00.000Z"} | fields
    fields.setdefault("data_digest", digest_of(fields["dataset"]))
    defining = [
        fields.get(key) for key in ("data_digest", "k", "metric", "budget", "spec_seed", "parameters")
    ]
    defining += [fields.get(key) for key in ("target_gap", "fixed", "init")]
    with RunStore(root / experiment) as files:
        for label, values in objectives.items():
            own = {
                "name": label,
                "role": "known" if label in KNOWN else "new",
                "config_id": digest_of(label, *defining),
            }
            for number, value in enumerate(values, first_run):
                run = Run(
                    format_version=FORMAT_VERSION,
                    experiment=experiment,
                    algorithm=label,
                    run=number,
                    objective=float(value),
                    **own | fields,
                )
                steps = [(0.001, 1.5 * value), (0.01 * (number + 1), 1.1 * value), (0.5, float(value))]
                files.add_run(run, trace(run) if trace else steps)
        if bound is not None:
            files.add_bound(StoredBound(run.problem_id, bound, 1.0))
    return root / experiment


def foreign(path, objectives, dataset="points", k=3, metric="euclidean"):
    """Appends to a CSV with only the six columns that another program must give."""
    rows = [] if path.exists() else [("dataset", "k", "metric", "algorithm", "run", "objective")]
    for label, values in objectives.items():
        rows += [(dataset, k, metric, label, run, value) for run, value in enumerate(values)]
    with path.open("a", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def spread(start, count=10, step=1.0):
    return [start + step * place for place in range(count)]


def gmed_report(*arguments, **options):
    options.setdefault("env", {"COLUMNS": "100"})
    return CliRunner().invoke(main, ["report", *map(str, arguments)], catch_exceptions=False, **options)


def report(*arguments, **options):
    result = gmed_report(*arguments, **options)
    assert result.exit_code == 0, result.output
    return result.stdout


def prose(*arguments):
    """The text report with its line breaks and padding taken out."""
    return " ".join(report(*arguments).split())


def records(*arguments):
    return list(csv.DictReader(io.StringIO(report(*arguments, "--format", "csv"))))


def by_label(*arguments):
    return {record["algorithm"]: record for record in records(*arguments)}


def tool(*names):
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    stop = pytest.fail if os.environ.get("GMED_REQUIRE_TOOLS") else pytest.skip
    return stop(f"{names[0]} is not installed")
