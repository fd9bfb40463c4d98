"""`gmed compile` leaves nothing for a later call to compile."""

import subprocess
import sys

from click.testing import CliRunner

from gmed.main import main
from kmedoids_core._support import kernel_cache

# In a process of its own, where no other test has loaded a kernel.
SCRIPT = """
import gc
import numpy as np
from numba.core.dispatcher import Dispatcher
from scipy.sparse import csr_array
from gmed.main import main
from kmedoids_core import solve
from kmedoids_core.sklearn import KMedoids

def loaded():
    kernels = [each for each in gc.get_objects() if issubclass(type(each), Dispatcher)]
    return {(each.__module__, each.__name__, str(types)) for each in kernels for types in each.overloads}

main(["compile"], standalone_mode=False)
before, rng = loaded(), np.random.default_rng(1)
wide, flat, costs = rng.normal(size=(1300, 70)), rng.random((1300, 2)), rng.integers(1, 99, (60, 50))
frozen = wide.astype(float)
frozen.flags.writeable = False
listed = csr_array(costs * (rng.random(costs.shape) < 0.8))
for X in (wide, frozen, flat, np.asfortranarray(flat, np.float32)):
    for metric in ("euclidean", "cosine", "manhattan", "gower"):
        solve(X, 5, metric=metric, iterations=1)
        solve(X, 5, metric=metric, iterations=1, max_memory=1 << 20)
    solve(X, 5, jobs=2)
    solve(X[:100], 5, sites=X[-50:])
solve(flat, 100, iterations=8, max_memory=7 << 20)
solve(flat, 5, metric="haversine", algorithm="fasterpam", iterations=1, max_memory=1 << 20)
solve(flat, 5, sites=flat[:900], iterations=1, max_memory=4 << 20)
solve(flat[:300], 5, algorithm="pam-vns2", iterations=2)
solve(csr_array(np.maximum(wide[:100], 0)), 5, metric="cosine")
for algorithm in ("hybrid", "exact", "pam-classic"):
    solve(costs, 5, metric="costs", algorithm=algorithm)
    solve(listed, 10, metric="costs", algorithm=algorithm)
solve(listed, 10, metric="costs", iterations=4, max_memory=1)
KMedoids(3).fit(flat[:100]).predict(flat)
assert loaded() == before, sorted(loaded() - before)
"""


def test_no_later_call_needs_another_kernel():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr
    assert "The kernels are in" in done.stdout


def test_a_cache_that_cannot_be_written_is_an_error(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(kernel_cache, "cache_folders", lambda: [tmp_path / "file"])
    result = CliRunner().invoke(main, ["compile"])
    assert result.exit_code == 1
    assert "NUMBA_CACHE_DIR" in result.stderr
