"""The cost table, the memory limits and the budget."""

import numpy as np
import pytest

from kmedoids_core import Budget, Problem
from kmedoids_core._support.arrays import BLOCK
from kmedoids_core._support.containers import container_room
from kmedoids_core.algorithms import get_algorithm
from kmedoids_core.costs import cost_source
from kmedoids_core.costs import table as tables
from kmedoids_core.costs.table import build_table
from kmedoids_core.solver import Settings, path
from tests.core.cases import make_case


@pytest.mark.parametrize("seed", range(40))
def test_the_table_holds_the_rounded_costs_with_sorted_floors(seed):
    case = make_case(seed, (1, 100))
    table, n = case.problem.table, case.problem.n
    expected = (case.exact[np.ix_(table.rows, table.rows)] / table.unit).astype(np.float32)
    assert np.array_equal(table.rows[table.positions], np.arange(n))
    assert np.array_equal(table.weights, case.problem.weights[table.rows])
    assert table.whole == (not (case.exact % 1).any() and not (table.weights % 1).any())
    for (costs, blocks, floors), plain in ((table[:3], expected), (table[3:6], expected.T)):
        assert np.array_equal(costs[:, :n], plain)
        assert np.isinf(costs[:, n:]).all()
        least = costs.reshape(n, -1, BLOCK).min(axis=2)
        assert np.array_equal(floors, np.sort(least, axis=1))
        assert np.array_equal(blocks, np.argsort(least, axis=1, kind="stable"))


def test_threads_build_the_same_table():
    space = cost_source(np.random.default_rng(0).random((700, 3)), "euclidean")
    for one, many in zip(build_table(space), build_table(space, threads=3), strict=True):
        assert np.array_equal(one, many)


def test_compiling_is_counted_against_the_matrix(monkeypatch):
    costs = cost_source(np.arange(5000))
    monkeypatch.setattr(path, "available_bytes", lambda: tables.table_bytes(costs) + (200 << 20))
    for compiled in (True, False):
        monkeypatch.setattr(path, "is_compiled", lambda compiled=compiled: compiled)
        assert path.table_fits(costs) == compiled


def test_under_a_limit_the_size_that_needs_no_matrix_is_fixed(monkeypatch):
    monkeypatch.setattr(path, "available_bytes", lambda: 1 << 50)
    at, above = (Problem(cost_source(np.arange(n)), 2) for n in (20_000, 20_001))
    hybrid = get_algorithm("hybrid")
    assert not path.runs_matrix_free(at, hybrid)
    assert path.runs_matrix_free(above, hybrid)
    assert path.runs_matrix_free(at, hybrid, max_memory=1 << 30)
    monkeypatch.setattr(path, "available_bytes", lambda: 1 << 30)
    assert path.runs_matrix_free(at, hybrid)


@pytest.mark.parametrize("columns", [2, 16])
@pytest.mark.parametrize("k", [5, 100, 1000])
def test_the_default_call_changes_path_where_the_work_is_even(columns, k, monkeypatch):
    def reason(n):
        problem = Problem(cost_source(values[:n]), k)
        return path.matrix_free_reason(problem, Settings(get_algorithm("hybrid")))

    monkeypatch.setattr(path, "available_bytes", lambda: 1 << 50)
    values = np.random.default_rng(0).random((30_001, columns))
    assert reason(8000) is None
    assert reason(20_000) == reason(20_001)
    assert bool(reason(20_000)) == (columns == 2 and k != 100)
    assert reason(30_001) == "there are over 30000 rows"


def test_container_limits_are_read_from_every_enclosing_group(tmp_path):
    files = {
        "jobs/memory.max": "1000",
        "jobs/memory.current": "400",
        "jobs/memory.stat": "anon 300\ninactive_file 100\n",
        "jobs/mine/memory.max": "max",
        "jobs/mine/memory.current": "10",
        "memory/memory.limit_in_bytes": "5000",
        "memory/memory.usage_in_bytes": "1000",
        "cgroup": "0::/jobs/mine\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert sorted(container_room(tmp_path, tmp_path / "cgroup")) == [700, 4000]


@pytest.mark.parametrize(
    "limits", [{"seconds": 0}, {"seconds": np.nan}, {"seconds": "1"}, {"iterations": 1.5}]
)
def test_a_senseless_budget_is_refused(limits):
    with pytest.raises(ValueError, match="must be a positive"):
        Budget(**limits)
