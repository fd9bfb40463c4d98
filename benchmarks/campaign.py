"""What `gmed run` itself costs: `python -m benchmarks.campaign`.

Measures the time that each run takes beyond its search, with 1,000 and 10,000 runs already stored, and the
memory that the distances of Mopsi-Joensuu take with one job and with two. The memory part needs Linux.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import psutil

from gmed.runs.reading import read_results

_MEASURED_RUNS = 1000
_IDLE_PLUGIN = """
from kmedoids_core import register

@register("idle")
def idle(problem, budget, rng):
    return range(problem.k)
"""


def _start(folder: Path, spec: str, *flags: object) -> subprocess.Popen[bytes]:
    (folder / "spec.yaml").write_text(spec)
    command = [sys.executable, "-m", "gmed", "run", str(folder / "spec.yaml"), "--out", str(folder)]
    return subprocess.Popen([*command, *map(str, flags)], stdout=subprocess.DEVNULL)


def _finish(process: subprocess.Popen[bytes]) -> None:
    if process.wait():
        sys.exit("gmed run failed")


def overhead(folder: Path, stored: int) -> tuple[float, float]:
    """Seconds a run beyond its search, and seconds from the command's start to its first new row."""
    (folder / "idle.py").write_text(_IDLE_PLUGIN)
    spec = "{dataset: ionosphere, k: 10, algorithms: [idle], budget: 1ms}"
    flags = ("--plugin", folder / "idle.py", "--jobs", 1, "--runs")
    _finish(_start(folder, spec, *flags, stored))
    started = time.time()
    _finish(_start(folder, spec, *flags, stored + _MEASURED_RUNS))
    runs = [run for run in read_results([folder]).runs if run.run >= stored]
    times = [datetime.fromisoformat(str(run.finished)).timestamp() for run in runs]
    searching = statistics.fmean(run.seconds or 0.0 for run in runs)
    return (max(times) - min(times)) / (len(runs) - 1) - searching, min(times) - started


def peak_worker_memory(folder: Path, dataset: str, jobs: int) -> int:
    """The workers' greatest total of proportional set sizes, which counts a shared page once."""
    spec = f"{{dataset: {dataset}, k: 20, algorithms: [fasterpam], budget: 500ms, runs: {4 * jobs}}}"
    process = _start(folder, spec, "--jobs", jobs, "--seed", jobs)
    peak = 0
    while process.poll() is None:
        with suppress(psutil.Error):
            workers = psutil.Process(process.pid).children()
            peak = max(peak, sum(worker.memory_full_info().pss for worker in workers))
        time.sleep(0.05)
    _finish(process)
    return peak


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for stored in (1000, 10_000):
            per_run, start_up = overhead(folder, stored)
            print(
                f"{stored:>6,} runs stored: {per_run * 1000:.2f} ms a run, {start_up:.1f} s to the first row"
            )
    matrix = {}
    for jobs in (1, 2):
        with tempfile.TemporaryDirectory() as name:
            # The same workers on a tiny data set show what is interpreter and compiled code.
            small, large = (
                peak_worker_memory(Path(name), each, jobs) for each in ("ionosphere", "mopsi-joensuu")
            )
        matrix[jobs] = large - small
        print(
            f"{jobs} job(s): {large / 2**20:.0f} MiB, of which {matrix[jobs] / 2**20:.0f} for Mopsi-Joensuu"
        )
    print(f"Two jobs take {matrix[2] / matrix[1]:.2f} times the matrix memory of one")


if __name__ == "__main__":
    main()
