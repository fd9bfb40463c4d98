"""The lower bounds that `gmed solve` reports with its default settings."""

import json
import subprocess
import sys
from typing import Any

from benchmarks.harness import show, timed, verdict

# Data, k, seconds, and the widest gap allowed in percent.
CASES = [
    ("ionosphere-350", 10, 1, 0.0),
    ("ionosphere", 10, 1, 0.0),
    ("mopsi-joensuu", 20, 30, 0.06),
    ("mopsi-joensuu", 300, 30, 0.3),
    ("pcb3038", 100, 30, 0.3),
    ("pcb3038", 500, 30, 0.3),
    ("chess", 50, 10, 100 * (1 - 9380 / 9476)),
]
LEAST_PROVEN, WIDEST_OR_LIBRARY_GAP = 23, 1.1


def solve(*arguments: object) -> Any:
    command = [sys.executable, "-m", "gmed", "solve", *map(str, arguments), "--json"]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def percent_gap(answer: Any) -> float:
    return 0.0 if answer["optimal"] else 100 * (1 - answer["lower_bound"] / answer["objective"])


def main() -> int:
    rows, misses = [], []
    for name, k, seconds, widest in CASES:
        answer = solve(name, "-k", k, "--budget", seconds)
        figures = [f"{answer[key]:.9g}" for key in ("objective", "lower_bound")]
        rows.append(
            [
                name,
                k,
                seconds,
                *figures,
                f"{percent_gap(answer):.4f}",
                answer["stop_reason"],
                f"{answer['seconds']:.2f}",
            ]
        )
        if percent_gap(answer) > widest:
            misses.append(f"{name}, k = {k}: a gap above {widest:.2f}%")
    show("Lower bounds", rows, ["data", "k", "budget", "objective", "bound", "gap %", "stop", "seconds"])
    gaps = [percent_gap(solve(f"pmed{number}", "--budget", 2)) for number in range(1, 41)]
    print(f"\nOR-Library, 2 s each: {gaps.count(0)} of 40 proven optimal, widest gap {max(gaps):.3f}%")
    if gaps.count(0) < LEAST_PROVEN or max(gaps) > WIDEST_OR_LIBRARY_GAP:
        misses.append(
            f"OR-Library: fewer than {LEAST_PROVEN} proven, or a gap above {WIDEST_OR_LIBRARY_GAP}%"
        )

    elapsed, answer = timed(solve, "s1", "-k", "10..20")
    print(f"s1, k = 10..20: k = {answer['k']}, objective {answer['objective']:.3f}, {elapsed:.1f} s")
    return verdict(misses)


if __name__ == "__main__":
    sys.exit(main())
