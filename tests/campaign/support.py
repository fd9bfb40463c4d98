"""Small experiments, and real `gmed` processes to run them."""

import csv
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import yaml
from click.testing import CliRunner

from gmed.campaign.plan import Plan
from gmed.campaign.plugins.loading import KnownAlgorithms
from gmed.campaign.spec.algorithms import algorithms_of
from gmed.campaign.spec.problems import ProblemReader
from gmed.campaign.spec.reading import Overrides, read_spec
from gmed.main import main
from gmed.runs.record import Run

ROOT = Path(__file__).parents[2]
PLUGINS = Path(__file__).with_name("plugins.py")
PATIENCE = 240  # Seconds. Enough to compile on a slow, busy machine.


def write_points(path, n=40, seed=0):
    points = np.random.default_rng(seed).random((n, 2))
    np.savetxt(path, points, delimiter=",", header="x,y", comments="")
    return points


def write_spec(file="trial.yaml", **keys):
    """In the current folder. A key given as None is left out."""
    if not Path("points.csv").exists():
        write_points("points.csv")
    keys = {"dataset": "points.csv", "k": 3, "algorithms": ["guess"], "iterations": 3, "runs": 2} | keys
    Path(file).write_text(yaml.safe_dump({key: value for key, value in keys.items() if value is not None}))
    return file


def plan_of(file, plugins=(PLUGINS,), max_memory=None, **overrides):
    spec = read_spec(str(file), Overrides(**overrides))
    entries = algorithms_of(spec, KnownAlgorithms(map(Path, plugins), print))
    problems = ProblemReader(max_memory, print, print).read(spec, [each.algorithm for each in entries])
    return Plan(spec, problems, entries, max_memory)


def gmed(*arguments):
    """The command, in this process. Its workers are real."""
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def run(*arguments):
    return gmed("run", *arguments, "--plugin", PLUGINS)


def start(*arguments, **options):
    """`gmed run` as a process of its own, whose standard error goes to a file."""
    command = [sys.executable, "-m", "gmed", "run", *map(str, arguments), "--plugin", str(PLUGINS)]
    with Path("stderr.txt").open("w") as log:
        return subprocess.Popen(command, **{"stdout": subprocess.DEVNULL, "stderr": log} | options)


def rows(folder="results"):
    """Read without gmed's reader, which would hide a doubled row."""
    found = []
    for path in sorted(Path(folder).rglob("runs-*.csv")):
        found += csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    return found


def answers(folder="results"):
    columns = ("config_id", "run", "seed", "algorithm", "objective", "medoids", "iterations", "stop_reason")
    return sorted(tuple(row[column] for column in columns) for row in rows(folder))


def wait_until(condition, seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return value


def descendants(pid):
    return psutil.Process(pid).children(recursive=True)


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def stored_run(**fields):
    defaults = {
        **{"format_version": 1, "experiment": "trial", "dataset": "points", "k": 2, "metric": "euclidean"},
        **{"algorithm": "pam", "role": "known", "config_id": "c1", "run": 0, "objective": 0.1 + 0.2},
        **{"data_digest": "d1", "medoids": (3, 7), "budget": 1.0, "finished": "2026-01-01T00:00:00.000Z"},
    }
    return Run(**defaults | fields)
