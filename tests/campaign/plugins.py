"""Algorithms for the tests: one that works, and one for each way of failing."""

import ctypes
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
from threadpoolctl import threadpool_info

from kmedoids_core import register


@register("guess")
def guess(problem, budget, rng, pause=0.0):
    """The best of some random solutions."""
    time.sleep(pause)
    best = None
    while best is None or not budget.exhausted():
        medoids = rng.choice(problem.n, problem.k, replace=False)
        if budget.record(problem.objective(medoids)):
            best = medoids
        budget.tick()
    return best


@register("faulty")
def faulty(problem, budget, rng, fault="raise", cured_by=""):
    if cured_by and Path(cured_by).exists():
        return guess(problem, budget, rng)
    match fault:
        case "raise":
            raise RuntimeError("out of \x1b[31mideas")
        case "exit":
            sys.exit(0)
        case "die":
            os.kill(os.getpid(), signal.SIGKILL)
        case "hang":
            subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
            Path(f"hanging-{os.getpid()}").touch()
            ctypes.PyDLL(None).sleep(600)  # Keeps the interpreter's lock, as compiled code may.
    return {"repeat": [0] * problem.k, "outside": [0, 1, problem.n], "few": [0], "nothing": None}[fault]


@register("boast")
def boast(problem, budget, rng):
    print("noise on standard output")
    budget.record(0.0)
    budget.finish("=triumph")
    return range(problem.k)


@register("gated")
def gated(problem, budget, rng, folder="."):
    """Notes which process it is in, and waits while the file `gate` exists."""
    Path(folder, f"inside-{os.getpid()}-{os.getppid()}").touch()
    while Path(folder, "gate").exists():
        time.sleep(0.01)
    return guess(problem, budget, rng)


@register("spy")
def spy(problem, budget, rng, meet=1):
    """Reads every distance, waits until `meet` workers have, and writes down what it saw."""
    total = float(problem.distances.sum(dtype="float64"))
    Path(f"met-{os.getpid()}").touch()
    while len(list(Path().glob("met-*"))) < meet:
        time.sleep(0.01)
    maps = [each for each in psutil.Process().memory_maps() if "gmed-distances" in each.path]
    seen = {
        "n": problem.n,
        "total": total,
        "mapped": sum(each.rss for each in maps),
        "copied": sum(each.anonymous for each in maps),
        "threads": max([1] + [pool["num_threads"] for pool in threadpool_info()]),
        "pid": os.getpid(),
    }
    with Path("seen.jsonl").open("a") as file:
        file.write(json.dumps(seen) + "\n")
    return range(problem.k)
