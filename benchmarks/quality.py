"""`hybrid` against published values, through `gmed run` on all cores.

Usage: python -m benchmarks.quality [TSPLIB_RUNS [TSPLIB_BUDGET [ORLIB_RUNS]]]

The defaults were chosen on these problems.
"""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import known_objective, show, verdict
from gmed.runs.reading import read_results

MEAN_GAP, WORST_GAP = 0.01, 0.05  # Percent, on TSPLIB.


def gaps(experiment: str, runs: str, budget: str) -> list[float]:
    """Percent above the published value, for each run."""
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--algorithms", "hybrid", "--runs", runs, "--budget", budget, "--out", folder]
        subprocess.run(
            [sys.executable, "-m", "gmed", "run", experiment, *flags], check=True, stdout=sys.stderr
        )
        found = read_results([Path(folder)]).runs
    known = {problem: known_objective(*problem) for problem in {(run.dataset, run.k) for run in found}}
    return [100 * (run.objective / value - 1) for run in found if (value := known[run.dataset, run.k])]


def main(tsplib_runs: str = "5", tsplib_budget: str = "30s", orlib_runs: str = "10") -> int:
    results = {"orlib": gaps("orlib", orlib_runs, "1s"), "tsplib": gaps("tsplib", tsplib_runs, tsplib_budget)}
    rows = [
        [name, len(each), sum(gap <= 0 for gap in each), f"{statistics.mean(each):.4f}", f"{max(each):.4f}"]
        for name, each in results.items()
    ]
    show(
        "hybrid against published values",
        rows,
        ["experiment", "runs", "reached", "mean gap %", "worst gap %"],
    )
    misses = []
    if max(results["orlib"]) > 0:
        misses.append("OR-Library: a run ended above the optimum")
    if statistics.mean(results["tsplib"]) > MEAN_GAP or max(results["tsplib"]) > WORST_GAP:
        misses.append(f"TSPLIB: a mean gap above {MEAN_GAP}% or a gap above {WORST_GAP}%")
    return verdict(misses)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
