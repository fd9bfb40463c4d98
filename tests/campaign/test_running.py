import getpass
import json
import shutil
import socket
import sys
from pathlib import Path

import pytest
from scipy.spatial.distance import cdist

from gmed.campaign.execute.machine import usable_cores
from gmed.runs.reading import read_results
from gmed.runs.sidecars import read_bounds
from kmedoids_core import solve
from tests.campaign.support import answers, gmed, rows, run, write_points, write_spec

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads the memory maps in /proc")


def seen_by_spies():
    return [json.loads(line) for line in Path("seen.jsonl").read_text().splitlines()]


def test_rows_are_true_and_name_no_machine(tmp_path):
    points = write_points("points.csv")
    algorithms = ["pam", "boast", {"name": "guess", "label": "../=x"}]
    result = run(write_spec(dataset=str(tmp_path / "points.csv"), algorithms=algorithms), "--jobs", 1)
    assert result.exit_code == 0
    assert result.stdout == f"trial: 6 new runs, 0 already stored, in {Path('results/trial')}\n"
    results = read_results(["results"])
    assert [each.algorithm for each in results.runs] == ["pam", "boast", "../=x"] * 2
    for each in results.runs:
        assert list(each.medoids) == sorted(set(each.medoids)) and len(each.medoids) == 3
        assert each.objective == pytest.approx(
            cdist(points, points[list(each.medoids)]).min(axis=1).sum(), 1e-12
        )
        assert each.stop_reason == ("converged" if each.algorithm == "boast" else "iterations")
        assert results.trace(each)[-1][1] == each.objective >= results.lower_bound(each) > 0
    files = [path for path in Path("results").rglob("*") if path.is_file()]
    assert sorted(path.name.partition("-")[0] for path in files) == ["bounds", "provenance", "runs", "traces"]
    for private in (
        str(tmp_path),
        str(Path(__file__).parent),
        f'"{socket.gethostname()}"',
        f'"{getpass.getuser()}"',
    ):
        assert not any(private in path.read_text() for path in files)


def test_resuming_adds_only_what_is_missing():
    assert run(write_spec(), "--jobs", 1).exit_code == 0
    first = {path: path.read_bytes() for path in Path("results/trial").iterdir()}
    assert "0 new runs, 2 already stored" in run("trial.yaml").stdout
    assert set(Path("results/trial").iterdir()) == set(first)

    write_spec(algorithms=["pam", "guess"], runs=3)
    assert "4 new runs, 2 already stored" in run("trial.yaml", "--jobs", 1).stdout
    result = run("trial.yaml", "--out", "elsewhere", "--jobs", usable_cores() + 1)
    assert "exceeds the" in result.stderr
    assert answers() == answers("elsewhere")

    shutil.copytree("elsewhere", "results", dirs_exist_ok=True)
    write_spec(algorithms=[{"name": "guess", "role": "known"}, "pam"], runs=3, title="Renamed")
    assert "0 new runs, 6 already stored" in run("trial.yaml").stdout
    shown = [(each.algorithm, each.role, each.title, each.order) for each in read_results(["results"]).runs]
    assert sorted(shown) == [("guess", "known", "Renamed", 0)] * 3 + [("pam", "known", "Renamed", 1)] * 3

    result = run("trial.yaml", "--budget", "10ms", "--runs", 1, "--jobs", 1)
    assert "2 runs to do on 1 worker: at most 0.02 s" in result.stderr
    assert len({each.setting_id for each in read_results(["results"]).runs}) == 2
    assert all(path.read_bytes() == content for path, content in first.items())


def test_a_bound_that_a_run_finds_is_kept():
    assert run(write_spec(algorithms=["hybrid"], iterations=2000, runs=1)).exit_code == 0
    (row,) = rows()
    from_runs = [bound.value for bound in read_bounds(Path("results/trial")) if bound.time_limit == 0]
    assert row["stop_reason"] == "optimal" and from_runs == [pytest.approx(float(row["objective"]))]


def test_fixed_medoids_and_a_start_reach_the_runs_and_the_bound():
    points = write_points("points.csv", n=14)
    entries = [{}, {"fixed": [5, 1]}, {"init": [0, 1, 2]}]
    problems = [{"dataset": "points.csv", **entry} for entry in entries]
    spec = write_spec(dataset=None, problems=problems, algorithms=["pam"], iterations=1, runs=1)
    assert run(spec, "--jobs", 1).exit_code == 0
    results = read_results(["results"])
    free, fixed, started = results.runs
    assert (fixed.fixed, started.init, free.fixed, free.init) == ((1, 5), (0, 1, 2), None, None)
    assert {1, 5} < set(fixed.medoids)
    assert (
        list(started.medoids)
        == solve(points, 3, algorithm="pam", iterations=1, init=[0, 1, 2]).medoids.tolist()
    )
    best = min(cdist(points, points[[1, 5, third]]).min(axis=1).sum() for third in range(14))
    assert results.lower_bound(free) < results.lower_bound(fixed) == pytest.approx(best, rel=1e-3)
    assert "0 new runs, 3 already stored" in run(spec).stdout


def test_exact_needs_no_limit_and_its_bound_serves_the_report(public_file):
    result = run(
        write_spec(dataset=str(public_file("pmed6.txt")), k=5, algorithms="exact", iterations=None, runs=1)
    )
    assert result.exit_code == 0 and "very long" in result.stderr
    results = read_results(["results"])
    (stored,) = results.runs
    assert (stored.stop_reason, stored.objective, results.lower_bound(stored)) == ("optimal", 7824, 7824)


def test_a_run_ends_at_the_gap():
    write_points("points.csv", n=400)
    spec = write_spec(k=30, algorithms=["hybrid", "fasterpam"], iterations=10**6, gap="20%", runs=1)
    assert run(spec, "--jobs", 1).exit_code == 0
    results = read_results(["results"])
    assert [(each.stop_reason, each.target_gap) for each in results.runs] == [("gap", 0.2)] * 2
    assert all(results.lower_bound(each) >= 0.8 * each.objective for each in results.runs)


@on_linux
def test_workers_share_one_matrix_and_use_one_thread():
    points = write_points("points.csv", n=1000)
    assert run(write_spec(algorithms=[{"name": "spy", "meet": 2}]), "--jobs", 2).exit_code == 0
    seen = seen_by_spies()
    assert len({each["pid"] for each in seen}) == 2
    for each in seen:
        assert each["total"] == pytest.approx(cdist(points, points).sum())
        assert each["mapped"] > 2 * 4 * 1000**2  # The table, and the plug-in's matrix.
        assert (each["copied"], each["threads"]) == (0, 1)


@on_linux
def test_many_data_sets_take_turns_in_memory():
    totals = {}
    for n in range(200, 206):
        points = write_points(f"{n}.csv", n=n, seed=n)
        totals[n] = cdist(points, points).sum()
    first = write_spec(dataset=[f"{n}.csv" for n in totals], algorithms=["spy"])
    back_again = write_spec("again.yaml", dataset="200.csv", algorithms=["spy"])
    assert run(first, back_again, "--jobs", 2).exit_code == 0
    assert len(seen_by_spies()) == 14
    for each in seen_by_spies():
        assert each["total"] == pytest.approx(totals[each["n"]])
        assert each["mapped"] < 3 * 4 * each["n"] ** 2


def test_a_large_problem_runs_matrix_free_and_says_so():
    points = write_points("points.csv", n=3000)
    result = run(write_spec(algorithms=["fasterpam"], iterations=1, runs=1), "--max-memory", "20MB")
    assert result.exit_code == 0
    assert "fasterpam will run matrix-free" in result.stderr
    results = read_results(["results"])
    (stored,) = results.runs
    assert stored.matrix_free
    assert stored.objective == pytest.approx(cdist(points, points[list(stored.medoids)]).min(axis=1).sum())


@pytest.mark.parametrize(("algorithm", "memory"), [("pam", "20MB"), ("guess", "50MB")])
def test_an_algorithm_that_needs_the_matrix_is_refused_at_once(algorithm, memory):
    write_points("points.csv", n=3000)
    result = run(write_spec(algorithms=["fasterpam", algorithm]), "--max-memory", memory)
    assert result.exit_code == 2
    assert f"{algorithm} needs" in result.stderr and "MiB" in result.stderr and "Use hybrid" in result.stderr
    assert not Path("results").exists()


def test_missing_data_is_an_error_unless_it_may_be_skipped(monkeypatch, tmp_path):
    for variable in ("GMED_DATA", "XDG_CACHE_HOME", "HOME"):
        monkeypatch.setenv(variable, str(tmp_path))
    assert run(write_spec(), "table6").exit_code == 2
    assert not Path("results").exists()
    result = run("table6", "trial.yaml", "--skip-missing", "--jobs", 1)
    assert result.exit_code == 0
    assert "Table 6" in result.stderr and "skipped" in result.stderr and "GMED_DATA" in result.stderr
    assert {row["experiment"] for row in rows()} == {"trial"}


@pytest.mark.parametrize(
    "flags",
    [
        ("--budget", "fast"),
        ("--max-memory", "lots"),
        ("--runs", 0),
        ("--algorithms", "pma"),
        ("--algorithms", ","),
    ],
)
def test_a_bad_flag_is_named(flags):
    result = run(write_spec(), *flags)
    assert result.exit_code == 2 and flags[0] in result.stderr


def test_the_list_of_algorithms():
    listing = gmed("algorithms").stdout
    assert all(part in listing for part in ("GAGH+LS", "hybrid", "restart: false"))
