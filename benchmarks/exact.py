"""Proofs by `exact`: OR-Library, TSPLIB and the paper's tables, against `pbp-pmedian` and published times.

    python -m benchmarks.exact [orlib] [peer] [tsplib] [further] [held-out] [mopsi] [threads] [chess]

Without a name it runs all but `chess`, which takes half an hour. Every time covers the whole job from arrays
in memory, after compilation, on one thread except in `threads`. Every proof's certificate is verified.
"""

import argparse
import csv
import math
import os
import statistics
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.harness import show, timed, verdict
from gmed.data.loading import load
from gmed.problems.options import DataOptions
from gmed.solve.certify import certify
from gmed.verify.certificate import read_certificate
from gmed.verify.claims import check_claims
from kmedoids_core import Result
from kmedoids_core.algorithms import get_algorithm
from kmedoids_core.solver import Settings, Solver

KNOWN_VALUES = Path(__file__).parents[1] / "datasets" / "known-values.csv"
TSPLIB = ("rl1304", "u1432", "fl1400", "pcb3038")
LARGE_K = (5000, 8000, 10_000)  # Of sw24978.
HELD_OUT = {"vm1748": (10, 50, 200, 500), "fl3795": (10, 50, 200, 500)}  # No default may be chosen on these.
LONG_PROOFS = (("u1432", 50), ("fl1400", 300), ("pcb3038", 200))
CAP_SECONDS, CHESS_SECONDS = 60, 1800
OR_LIBRARY_SECONDS, LEAST_SPEED_UP, LEAST_PROVEN, MOPSI_SECONDS, LEAST_THREAD_GAIN = 20, 30, 30, 5, 1.6
CERTIFICATE_BYTES, VERIFY_SECONDS = 5e6, 10


class Case(NamedTuple):
    name: str
    k: int
    known: float
    published_seconds: str


class Run(NamedTuple):
    case: Case
    result: Result
    seconds: float
    certificate_bytes: int
    verify_seconds: float


def cases(names: Iterable[str]) -> list[Case]:
    with KNOWN_VALUES.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return [
        Case(name, int(row["k"]), float(row["objective"]), row["published_seconds"])
        for name in names
        for row in rows
        if row["dataset"] == name
    ]


def case_of(name: str, k: int) -> Case:
    return next(case for case in cases([name]) if case.k == k)


def prove(case: Case, seconds: float = CAP_SECONDS, jobs: int = 1) -> Run:
    dataset, settings = load(case.name), Settings(get_algorithm("exact"), seconds)
    Solver().prepare(dataset.problem(case.k), settings)
    elapsed, result = timed(lambda: Solver(jobs).solve(dataset.problem(case.k), settings))
    if result.lower_bound is None or result.lower_bound > case.known * (1 + 1e-7):
        sys.exit(f"{case.name}, k = {case.k}: the bound {result.lower_bound} is above a known solution")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "proof.json"
        path.write_text(certify(dataset, DataOptions(), dataset.problem(case.k), result, print), "utf-8")
        checking, findings = timed(lambda: list(check_claims(read_certificate(path), dataset)))
        if not all(finding.holds for finding in findings):
            sys.exit(f"{case.name}, k = {case.k}: the certificate fails: {findings}")
        return Run(case, result, elapsed, path.stat().st_size, checking)


def show_runs(title: str, runs: list[Run]) -> None:
    headers = ["data", "k", "objective", "known", "gap %", "nodes", "s", "published s", "MB", "verify s"]
    rows = [
        [
            Path(case.name).stem,
            case.k,
            f"{result.objective:.9g}",
            f"{case.known:.9g}",
            "proven" if result.optimal else f"{100 * (result.gap or 0):.3f}",
            result.nodes,
            f"{seconds:.2f}",
            case.published_seconds,
            f"{size / 1e6:.2f}",
            f"{checking:.1f}",
        ]
        for case, result, seconds, size, checking in runs
    ]
    show(f"{title}: {proven(runs)} of {len(runs)} proven, in {total(runs):.1f} s", rows, headers)


def proven(runs: list[Run]) -> int:
    return sum(run.result.optimal for run in runs)


def total(runs: list[Run]) -> float:
    return sum(run.seconds for run in runs)


def or_library_cases() -> list[Case]:
    return cases(f"pmed{number}" for number in range(1, 41))


def or_library() -> list[str]:
    runs = [prove(case) for case in or_library_cases()]
    show_runs("OR-Library", runs)
    misses = []
    if proven(runs) < len(runs) or total(runs) > OR_LIBRARY_SECONDS:
        misses.append(f"OR-Library: not all proven in {OR_LIBRARY_SECONDS} s")
    if any(run.certificate_bytes > CERTIFICATE_BYTES or run.verify_seconds > VERIFY_SECONDS for run in runs):
        misses.append("OR-Library: a certificate is too large, or too slow to verify")
    return misses


def peer_seconds(case: Case) -> float:
    """The faster of the peer's Benders engine and the one that its router picks."""
    import pbp_pmedian

    costs, least = np.array(load(case.name).values, np.float64), float(CAP_SECONDS)
    for engine in dict.fromkeys([pbp_pmedian.route(costs, case.k), "benders"]):
        seconds, answer = timed(lambda: pbp_pmedian.solve(costs, case.k, engine=engine, time_limit=least))  # noqa: B023
        if answer[0] is not None and math.isclose(answer[0], case.known):
            least = min(least, seconds)
    return least


def peer() -> list[str]:
    times = [(case.name, prove(case).seconds, peer_seconds(case)) for case in or_library_cases()]
    ours, theirs = sum(own for _, own, _ in times), sum(other for _, _, other in times)
    rows = [[name, f"{own:.3f}", f"{other:.2f}"] for name, own, other in [*times, ("total", ours, theirs)]]
    show(f"OR-Library: {theirs / ours:.0f} times as fast as pbp-pmedian", rows, ["data", "gmed s", "peer s"])
    return [f"not {LEAST_SPEED_UP} times as fast as pbp-pmedian"] * (theirs < LEAST_SPEED_UP * ours)


def tsplib() -> list[str]:
    runs = [prove(case) for case in cases(TSPLIB)]
    show_runs("TSPLIB", runs)
    return [f"TSPLIB: fewer than {LEAST_PROVEN} proven"] * (proven(runs) < LEAST_PROVEN)


def further() -> list[str]:
    chosen = [*cases(["d2103"]), *(case_of("sw24978", k) for k in LARGE_K)]
    show_runs("Further TSPLIB problems", [prove(case) for case in chosen])
    return []


def held_out() -> list[str]:
    folder = Path(os.environ.get("GMED_DATA", "."))
    chosen = [Case(str(folder / f"{name}.tsp"), k, math.inf, "") for name, ks in HELD_OUT.items() for k in ks]
    show_runs("TSPLIB, kept out of all tuning", [prove(case) for case in chosen])
    return []


def mopsi() -> list[str]:
    run = prove(case_of("mopsi-joensuu", 20))
    show_runs("Table 6", [run])
    return [f"Table 6: not proven in {MOPSI_SECONDS} s"] * (not proven([run]) or run.seconds > MOPSI_SECONDS)


def threads() -> list[str]:
    pairs = [[prove(case_of(*each), jobs=jobs).seconds for jobs in (1, 2)] for each in LONG_PROOFS]
    gain = statistics.geometric_mean(one / two for one, two in pairs)
    rows = [[*each, f"{one:.2f}", f"{two:.2f}"] for each, (one, two) in zip(LONG_PROOFS, pairs, strict=True)]
    show(f"Two threads: {gain:.2f} times as fast", rows, ["data", "k", "one thread s", "two threads s"])
    return [f"two threads are not {LEAST_THREAD_GAIN} times as fast"] * (gain < LEAST_THREAD_GAIN)


def chess() -> list[str]:
    run = prove(case_of("chess", 50), CHESS_SECONDS)
    show_runs(f"Table 7, bound {run.result.lower_bound}", [run])
    return []


def main() -> int:
    parts = {"orlib": or_library, "peer": peer, "tsplib": tsplib, "further": further, "held-out": held_out}
    parts |= {"mopsi": mopsi, "threads": threads, "chess": chess}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART")
    names = parser.parse_args().parts or list(parts)[:-1]
    for name in set(names) - set(parts):
        parser.error(f"{name} is none of {', '.join(parts)}")
    with threadpool_limits(1):
        return verdict([miss for name in names for miss in parts[name]()])


if __name__ == "__main__":
    sys.exit(main())
