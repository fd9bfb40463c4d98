"""The first `gmed solve` of 100 rows with an empty kernel cache, and the second. Whole processes.

python -m benchmarks.first_call [REPEATS]
"""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.harness import timed, verdict

FIRST_SECONDS, SECOND_SECONDS = 12, 2


def first_and_second() -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        small, environment = Path(folder, "small.csv"), os.environ | {"NUMBA_CACHE_DIR": folder}
        np.savetxt(small, np.random.default_rng(0).random((100, 5)), delimiter=",")
        command = [sys.executable, "-m", "gmed", "solve", str(small), "-k", "4"]
        return [
            timed(lambda: subprocess.run(command, env=environment, check=True, capture_output=True))[0]
            for _ in range(2)
        ]


def main(repeats: int) -> int:
    misses, times = [], zip(*(first_and_second() for _ in range(repeats)), strict=True)
    for name, limit, seconds in zip(("first", "second"), (FIRST_SECONDS, SECOND_SECONDS), times, strict=True):
        median = statistics.median(seconds)
        print(f"The {name} command: {median:.1f} s, the median of {', '.join(f'{s:.1f}' for s in seconds)}")
        if median > limit:
            misses.append(f"the {name} command takes more than {limit} s")
    return verdict(misses)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 3))
