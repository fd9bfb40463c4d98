"""The CPU time of reading files: at ten times the size, and against another checkout of gmed.

    python benchmarks/reading.py [CASE ...] [--against FOLDER] [--rounds N]

Targets: ten times the size takes at most 15 times as long, and a clean file at most 10% longer than it takes
the gmed in FOLDER. The two versions take turns, and each is credited with its fastest round.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

MOST_GROWTH, MOST_SLOWDOWN = 15, 1.10
# Runs in a process of its own, so that it can import either version. Imports are not timed.
TIMER = """
import ast, sys, time
from gmed.data.loading import load
for request in sys.stdin:
    path, settings = ast.literal_eval(request)
    started = time.process_time()
    load(path, **settings)
    print(time.process_time() - started, flush=True)
"""

Settings = dict[str, Any]


class Case(NamedTuple):
    write: Callable[[Path, int], Settings]  # Makes a file of this size, and returns how to load it.
    size: int
    is_clean: bool = True


def frame(rows: int, columns: int) -> pd.DataFrame:
    values = np.random.default_rng(0).normal(50, 9, (rows, columns)).round(3)
    return pd.DataFrame(values, [f"P{row}" for row in range(rows)], [f"c{c}" for c in range(columns)])


def table(columns: int, **layout: Any) -> Callable[[Path, int], Settings]:
    def write(path: Path, rows: int) -> Settings:
        frame(rows, columns).to_csv(path, **layout)
        return {}

    return write


def aligned(path: Path, rows: int) -> Settings:
    path.write_text(frame(rows, 6).rename(lambda name: name.replace("P", "Lot of P")).to_string())
    return {}


def excel(path: Path, rows: int) -> Settings:
    with path.open("wb") as stream:
        frame(rows, 8).to_excel(stream, engine="openpyxl")
    return {}


def matrix(path: Path, cells: int, is_half: bool = False) -> Settings:
    n = round(cells**0.5)
    values = frame(n, n).to_numpy() * (1 - np.eye(n))
    path.write_text(
        "".join(",".join(map(str, row[: i + 1 if is_half else n])) + "\n" for i, row in enumerate(values))
    )
    return {"metric": "precomputed"}


def tester(path: Path, rows: int) -> Settings:
    parts = frame(rows, 10)
    limits = pd.DataFrame([[0] * 10, [99] * 10], ["LSL", "USL"], parts.columns)
    pd.concat([limits, parts, parts.agg(["mean", "std"])]).to_csv(path, index_label="part")
    return {}


def ignored(path: Path, columns: int) -> Settings:
    frame(20, columns + 2).to_csv(path)
    return {"ignore": [f"C{column}" for column in range(columns)]}


def pairs(path: Path, rows: int) -> Settings:
    path.write_text(
        "c,s,d\n" + "".join(f"{row // 50:07},S{row * 7 % 997},{row % 89}.5\n" for row in range(rows))
    )
    return {"pairs": ("c", "s", "d")}


CASES = {
    "numbers": Case(table(20, index=False), 5_000),
    "narrow": Case(table(2, index=False, header=False, sep=" "), 40_000),
    "ids": Case(table(10, index_label="part"), 10_000),
    "semicolons": Case(table(10, index_label="part", sep=";", decimal=","), 5_000),
    "wide": Case(table(2_000, index=False, header=False), 50),
    "small": Case(table(4, index_label="part"), 150),
    "aligned": Case(aligned, 3_000),
    "excel": Case(excel, 1_000),
    "matrix": Case(matrix, 100_000),
    "triangle": Case(lambda path, cells: matrix(path, cells, is_half=True), 100_000, is_clean=False),
    "tester": Case(tester, 10_000, is_clean=False),
    "ignored": Case(ignored, 500, is_clean=False),
    "pairs": Case(pairs, 30_000, is_clean=False),
}


def start_timer(checkout: Path) -> "subprocess.Popen[str]":
    environment = os.environ | {"PYTHONPATH": f"{checkout}{os.pathsep}{checkout / 'cli'}"}
    pipe = subprocess.PIPE
    return subprocess.Popen(
        [sys.executable, "-c", TIMER], cwd=checkout, env=environment, stdin=pipe, stdout=pipe, text=True
    )


def fastest(
    timers: list["subprocess.Popen[str]"], path: Path, settings: Settings, rounds: int
) -> list[float]:
    def seconds(timer: "subprocess.Popen[str]") -> float:
        assert timer.stdin and timer.stdout
        print(repr((str(path), settings)), file=timer.stdin, flush=True)
        return float(timer.stdout.readline())

    return np.min([[seconds(timer) for timer in timers] for _ in range(rounds)], axis=0).tolist()


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--against", type=Path, metavar="FOLDER")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    timers = [
        start_timer(folder.resolve()) for folder in (Path(__file__).parents[1], arguments.against) if folder
    ]
    misses = []
    print(f"{'case':<11}{'usual, ms':>10}{'x10, ms':>10}{'growth':>8}  time over the other's, usual and x10")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.cases or CASES:
            case, path = CASES[name], Path(folder) / "data"
            usual, large = (
                fastest(timers[: 1 + case.is_clean], path, case.write(path, size), arguments.rounds)
                for size in (case.size, 10 * case.size)
            )
            growth, ratios = (
                large[0] / usual[0],
                [times[0] / times[1] for times in (usual, large) if times[1:]],
            )
            shown = "  ".join(f"{ratio:.2f}" for ratio in ratios)
            print(
                f"{name:<11}{1e3 * usual[0]:>10.1f}{1e3 * large[0]:>10.1f}{growth:>8.1f}  {shown}", flush=True
            )
            if growth > MOST_GROWTH or max(ratios, default=0) > MOST_SLOWDOWN:
                misses.append(name)
    for timer in timers:
        timer.communicate()
    if misses:
        print(f"MISSED {', '.join(misses)}", file=sys.stderr)
    return bool(misses)


if __name__ == "__main__":
    sys.exit(main())
