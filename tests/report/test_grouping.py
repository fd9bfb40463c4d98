import re
import shutil

import pytest

from tests.report.support import by_label, foreign, prose, records, report, spread, store


@pytest.mark.parametrize(
    "change",
    [
        {"budget": 2.0},
        {"spec_seed": 1},
        {"data_digest": "f" * 16},
        {"k": 4},
        {"target_gap": 0.001},
        {"fixed": (1, 5)},
    ],
)
def test_different_settings_make_tables_with_different_headings(tmp_path, change):
    store(tmp_path, {"pam": [1, 2]})
    store(tmp_path, {"pam": [7, 8, 9]}, **change)
    assert sorted(row["mean"] for row in records(tmp_path)) == ["1.5", "8.0"]
    headings = re.findall(r"^points.*", report(tmp_path), re.MULTILINE)
    assert len({re.sub(r"\d runs", "", heading) for heading in headings}) == 2


def test_one_label_in_several_configurations_has_a_row_for_each(tmp_path):
    store(tmp_path, {"vns": [1, 2], "plug": [5, 6]})
    store(tmp_path, {"vns": [3, 4]}, parameters={"restart": True})
    store(tmp_path, {"plug": [7, 8]}, config_id="edited", finished="2031-01-01T00:00:00.000Z")
    assert {label: row["min"] for label, row in by_label(tmp_path).items()} == {
        "vns [defaults]": "1.0",
        "vns [restart=true]": "3.0",
        "plug [version 1]": "5.0",
        "plug [version 2]": "7.0",
    }


def test_mixed_versions_and_processors_are_flagged(tmp_path):
    assert "different" not in prose(store(tmp_path, {"pam": [1, 2]}))
    store(tmp_path, {"pam": [3]}, first_run=2, gmed_version="0.2.0", processor="Chip B")
    assert "different versions of gmed: 0.1.0 (2 runs) and 0.2.0 (1 run)" in prose(tmp_path)
    assert "different processors: Chip A (2 runs) and Chip B (1 run)" in prose(tmp_path)
    assert by_label(tmp_path)["pam"]["processors"] == "Chip A; Chip B"


def test_copied_folders_report_as_one(tmp_path):
    store(tmp_path / "a", {"pam": [1, 2]})
    shutil.copytree(tmp_path / "a", tmp_path / "b")
    store(tmp_path / "b", {"pam": [3]}, first_run=2)
    assert [row["runs"] for row in records(tmp_path)] == ["3"]


def test_reference_tables_come_first_by_name_and_the_newest_last(tmp_path):
    results = tmp_path / "reference" / "checkout" / "results"
    for folder, experiment, year in [
        (results, "a-new", 2032),
        (results, "z-old", 2031),
        (results / "reference", "table10", 2033),
        (results / "reference", "table2", 2034),
    ]:
        store(folder, {"pam": [1]}, experiment=experiment, finished=f"{year}-01-01T00:00:00.000Z")
    assert [row["experiment"] for row in records(results)] == ["table2", "table10", "z-old", "a-new"]


def test_rows_follow_the_spec(tmp_path):
    store(tmp_path, {"a": [1]}, order=1)
    assert list(by_label(store(tmp_path, {"z": [1]}, order=0))) == ["z", "a"]


def test_the_heading_states_budget_and_runs(tmp_path):
    store(tmp_path, {"pam": [1, 2, 3], "mine": [1, 2]}, budget=0.5, iteration_limit=7, title="My title")
    assert report(tmp_path).splitlines()[:2] == [
        "My title [trial]",
        "points.csv, n = 100, k = 3, euclidean; 2 to 3 runs, budget 0.5 s or 7 iterations, seed 0",
    ]


def test_many_problems_make_one_compact_table(tmp_path):
    path = tmp_path / "orlib.csv"
    for number, (k, optimum) in enumerate([(5, 5819), (10, 4093), (10, 4250), (20, 3034), (33, 1355)], 1):
        rows = {"fasterpam": [optimum, optimum * 1.02], "hybrid": [optimum] * 2}
        foreign(path, rows, f"pmed{number}", k, "precomputed")
    text = prose(foreign(path, {"fasterpam": [10, 10], "hybrid": [10, 11]}))
    assert "6 problems; 2 runs" in text
    assert "pmed1 5 precomputed 5819 optimum 0.990 1/2 0.000* 2/2 ↕↔" in text
    assert "points 3 euclidean 10 best run 0.000* 2/2 4.762 1/2" in text
    assert "All problems 0.825 7/12 0.794* 11/12" in text
    assert len(records(path)) == 12


def test_an_algorithm_that_lacks_a_problem_has_no_overall_gap(tmp_path):
    for k in range(1, 6):
        store(tmp_path, {"pam": [10, 12]} | ({"mine": [10, 10]} if k == 1 else {}), k=k, bound=8.0)
    assert "All problems 9.091 27.273 5/10 2/2" in prose(tmp_path)


def test_three_problems_keep_their_statistics(tmp_path):
    for k in (2, 3, 4):
        store(tmp_path, {"pam": spread(100), "mine": spread(1)}, k=k)
    assert prose(tmp_path).count("mine (new) against pam (known)") == 3


def test_fixed_medoids_pose_another_problem_and_a_start_makes_another_row(tmp_path):
    problem = {"dataset": "chess", "k": 50, "metric": "sqeuclidean", "data_digest": None, "fixed": (5, 1)}
    store(tmp_path, {"pam": [9999, 9998]}, budget=None, **problem)
    store(tmp_path, {"pam": [9999, 9998]}, budget=None, init=(1, 5, 7), **problem)
    text = prose(tmp_path)
    assert "k = 50, fixed 1 5, sqeuclidean; 2 runs, no budget" in text
    assert "9476" not in text and "paper" not in text
    assert set(by_label(tmp_path)) == {"pam [defaults]", "pam [init 1 5 7]"}
