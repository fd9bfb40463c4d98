"""Answers and bounds without a matrix, against published values: whole `gmed` commands on one thread.

    python -m benchmarks.scale [CASE ...] [--seconds S] [--seed S] [--records FOLDER]

A case is `shuttle`, `birch1`, `growth`, `published`, `open`, or one problem, such as `pla85900:20000`.
`published` is the three large TSPLIB sets from k = 1,000, and `open` is every TSPLIB problem whose published
value is not proven. A run ends before its time once its own gap is 0.005%. It never sees a published value.
With `--records`, an answer below that value is kept as a certificate, unless a better one is there.
"""

import argparse
import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.memory import peak_gib
from benchmarks.targets import Verdicts, report
from gmed.resources import bundled
from gmed.verify.certificate import read_certificate

LARGE_SETS = ("sw24978", "pla85900", "ara238025")
BIRCH1_BEST_KNOWN = 2754996396
CLOSE = 5e-5  # To the published value, for the median case.
LARGEST_RECORD = 1_000_000  # Bytes.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Published(NamedTuple):
    data: str
    k: int
    value: float
    proven: bool

    @property
    def name(self) -> str:
        return f"{self.data}:{self.k}"


class Run(NamedTuple):
    objective: float
    gap: float  # 1 without a bound.
    seconds: float  # Of the search, and at most the budget.
    outside: float  # The rest of the command's time.
    peak: float
    verify_seconds: float


def published_values() -> list[Published]:
    with (bundled("datasets") / "known-values.csv").open(encoding="utf-8", newline="") as stream:
        rows = [row for row in csv.DictReader(stream) if row["source"].startswith("Duran-Mateluna")]
    return [Published(r["dataset"], int(r["k"]), float(r["objective"]), proven_there(r)) for r in rows]


def proven_there(row: dict[str, str]) -> bool:
    return row["proven"] == "yes" and "proven by this project" not in row["source"]


def gmed(*arguments: object) -> tuple[str, float, float]:
    """The command's output, seconds and peak GiB. It must succeed."""
    command, started = [sys.executable, "-m", "gmed", *map(str, arguments)], time.perf_counter()
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        child = subprocess.Popen(command, stdout=output, stderr=errors, env=os.environ | ONE_THREAD)
        _, child.returncode, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - started
        output.seek(0)
        errors.seek(0)
        if child.returncode:
            raise ChildProcessError(errors.read().strip())
        return output.read(), seconds, peak_gib(usage)


@dataclass
class Bench:
    seconds: float
    seed: int
    records: Path | None
    folder: Path  # For files that last no longer than the benchmark.
    runs: dict[Published, Run] = field(default_factory=dict)

    @property
    def certificate(self) -> Path:
        return self.folder / "certificate.json"

    def solve(self, data: object, k: int, gap: float, *flags: object) -> Run:
        """Every answer and bound is checked by `gmed verify`."""
        limits = "--budget", f"{self.seconds}s", "--gap", f"{100 * gap:g}%", "--seed", self.seed
        text, whole, peak = gmed(
            "solve", data, "-k", k, *limits, *flags, "--json", "--certificate", self.certificate
        )
        found = json.loads(text)
        seconds, reached = min(found["seconds"], self.seconds), 1.0 if found["gap"] is None else found["gap"]
        _, verifying, verifier_peak = gmed("verify", self.certificate, data)
        run = Run(found["objective"], reached, seconds, whole - seconds, max(peak, verifier_peak), verifying)
        print(
            f"  {Path(str(data)).stem}, k = {k}: {run.objective:.10g}, gap {run.gap:.4%}, {seconds:.1f} s "
            f"and {run.outside:.1f} s outside, {run.peak:.2f} GiB, verified in {verifying:.1f} s",
            flush=True,
        )
        return run

    def against(self, case: Published) -> Run:
        if case not in self.runs:
            run = self.runs[case] = self.solve(case.data, case.k, CLOSE)
            print(
                f"    {self.excess(case):+.4%} from {case.value:.10g}{', optimal' * case.proven}", flush=True
            )
            if self.records and run.objective < case.value:
                keep_record(self.certificate, self.records / f"{case.data}-{case.k}.json")
        return self.runs[case]

    def excess(self, case: Published) -> float:
        return self.runs[case].objective / case.value - 1


def keep_record(source: Path, record: Path) -> None:
    certificate = read_certificate(source)
    if record.exists() and read_certificate(record).objective <= certificate.objective:
        return
    if len(certificate.to_json()) > LARGEST_RECORD:
        certificate = certificate.model_copy(
            update={"multipliers": None, "lower_bound": None, "optimal": False}
        )
    record.parent.mkdir(parents=True, exist_ok=True)
    record.write_text(certificate.to_json(), encoding="utf-8")


def large_sets(bench: Bench, cases: list[Published]) -> Verdicts:
    runs = {case: bench.against(case) for case in cases}
    excesses = [bench.excess(case) for case in cases]
    median, worst, peak = statistics.median(excesses), max(excesses), max(run.peak for run in runs.values())
    yield median <= CLOSE, f"the median of {len(cases)} within 0.005% of the published value: {median:+.4%}"
    yield worst <= 5e-4, f"the worst within 0.05%: {worst:+.4%}"
    yield peak <= 2, f"at most 2 GiB: {peak:.2f}"
    if proven := [case for case in cases if case.proven]:
        widest = max(runs[case].gap for case in proven)
        yield widest <= 1e-3, f"our own gap within 0.1% where the value is optimal: {widest:.4%}"
        bounds = (runs[case].objective * (1 - runs[case].gap) / case.value for case in proven)
        yield max(bounds) <= 1 + 1e-12, "no bound above a published optimum"
    if largest := [run for case, run in runs.items() if case.data == LARGE_SETS[-1]]:
        verifying, outside = max(run.verify_seconds for run in largest), max(run.outside for run in largest)
        yield verifying < 30, f"gmed verify under 30 s on {LARGE_SETS[-1]}: {verifying:.1f}"
        yield outside < 5, f"under 5 s outside the budget there: {outside:.1f}"


def open_problems(bench: Bench, cases: list[Published]) -> Verdicts:
    beaten = sum(bench.against(case).objective < case.value for case in cases)
    yield beaten >= 8, f"at least 8 of the {len(cases)} open values beaten: {beaten}"


def one_problem(bench: Bench, case: Published) -> Verdicts:
    """Its figures are printed. The targets are set for whole groups."""
    bench.against(case)
    yield from ()


def birch1(bench: Bench) -> Verdicts:
    run = bench.solve("birch1", 100, 0.005)
    excess = run.objective / BIRCH1_BEST_KNOWN - 1
    yield run.gap <= 0.005 and run.peak < 1, f"a gap of at most 0.5% within 1 GiB: {run.gap:.3%}"
    yield excess <= 5e-4 and run.seconds <= 30, f"within 0.05% of the best known in 30 s: {excess:+.4%}"


def shuttle(bench: Bench) -> Verdicts:
    table = Path(os.environ.get("GMED_DATA", "")) / "tables" / "shuttle.trn"
    np.save(bench.folder / "shuttle.npy", np.loadtxt(table)[:, :-1])  # The last column is a label.
    run = bench.solve(bench.folder / "shuttle.npy", 7, 0.01)
    yield run.gap <= 0.01 and run.peak <= 2, f"a gap of at most 1% within 2 GiB: {run.gap:.3%}"


def growth(bench: Bench) -> Verdicts:
    for size in (10, 25):
        runs = []
        for n in (25_000, 250_000):
            np.save(
                file := bench.folder / f"uniform{n}.npy", np.random.default_rng(bench.seed).random((n, 2))
            )
            runs.append(bench.solve(file, n // size, 0.001))
        ratio = runs[1].seconds / runs[0].seconds
        yield (
            ratio <= 15 and max(run.gap for run in runs) <= 0.001,
            f"ten times the rows at n/k = {size} reach a 0.1% gap in at most 15 times the time: {ratio:.1f}",
        )


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cases", nargs="*", metavar="CASE")
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--records", type=Path)
    arguments, values, all_met = parser.parse_args(), published_values(), True
    large = [case for case in values if case.data in LARGE_SETS and case.k >= 1000]
    groups = {
        **{"shuttle": shuttle, "birch1": birch1, "growth": growth},
        "published": lambda bench: large_sets(bench, large),
        "open": lambda bench: open_problems(bench, [case for case in values if not case.proven]),
    }
    singles = {case.name: case for case in values}
    for name in set(arguments.cases) - set(groups) - set(singles):
        parser.error(f"unknown case {name!r}")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.seconds, arguments.seed, arguments.records, Path(folder))
        np.save(small := bench.folder / "small.npy", np.random.default_rng(0).random((21_000, 2)))
        gmed("solve", small, "-k", 200, "--budget", "100ms")  # Compiles, if this is the first use.
        for name in arguments.cases or groups:
            print(name, flush=True)
            verdicts = groups[name](bench) if name in groups else one_problem(bench, singles[name])
            all_met &= report(verdicts, OSError)
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
