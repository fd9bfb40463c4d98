import pytest

from tests.report.support import by_label, foreign, prose, report, spread, store

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def markers(*arguments):
    return {label: row["marker"] for label, row in by_label(*arguments).items() if row["marker"]}


def test_the_lowest_means_are_compared_and_the_new_one_is_marked(tmp_path):
    lowest_minimum = [1, *spread(200, 9)]
    rows = {"pam": spread(300), "ga-one": spread(150, step=2), "lucky": lowest_minimum, "steady": spread(100)}
    found = by_label(store(tmp_path, rows))
    assert markers(tmp_path) == {"steady": "↑↗"}
    assert found["steady"]["against"] == "ga-one"
    assert float(found["steady"]["wilcoxon_p"]) == 2 / 2**10
    assert [found["pam"][column] for column in ("runs", "min", "mean", "t_p")] == ["10", "300.0", "304.5", ""]


def test_a_worse_new_algorithm(tmp_path):
    assert markers(store(tmp_path, {"pam": spread(100), "mine": spread(200)})) == {"mine": "↓↘"}


def test_of_equal_means_the_first_label_is_marked(tmp_path):
    store(tmp_path, {"pam": [9.0] * 9, "Zeta": [0.3] * 9, "alpha": [0.1 + 0.2] * 9})
    assert list(markers(tmp_path)) == ["alpha"]


@pytest.mark.parametrize("factor", [1, 1 + 1e-13])
def test_equal_algorithms_are_not_told_apart(tmp_path, factor):
    row = by_label(store(tmp_path, {"pam": [2607.21 * factor] * 30, "mine": [2607.21] * 30}))["mine"]
    assert (row["marker"], row["t_p"], row["wilcoxon_p"]) == ("↕↔", "1.0", "1.0")
    assert "Note:" not in prose(tmp_path)


def test_the_rank_test_takes_its_direction_from_the_rank_sums(tmp_path):
    store(tmp_path, {"pam": spread(100, 30), "mine": [*spread(99, 29), 1e5]})
    assert markers(tmp_path) == {"mine": "↕↗"}


def test_one_run_has_no_deviation_and_no_marker(tmp_path):
    row = by_label(store(tmp_path, {"pam": [5], "mine": [4]}))["mine"]
    assert [row[column] for column in ("std", "t_p", "wilcoxon_p", "marker")] == [""] * 4
    assert not set("↑↓↕↗↘↔") & set(report(tmp_path))


def test_one_side_empty_has_no_marker_until_the_spec_gives_a_role(tmp_path):
    assert not markers(store(tmp_path, {"one": spread(1), "two": spread(50)}))
    store(tmp_path, {"two": [60]}, role="known", first_run=10, finished="2031-01-01T00:00:00.000Z")
    assert markers(tmp_path) == {"one": "↑↗"}


def test_no_shared_run_number_leaves_the_t_test_alone(tmp_path):
    store(tmp_path, {"pam": spread(100)})
    assert markers(store(tmp_path, {"mine": spread(1)}, first_run=10)) == {"mine": "↑"}
    assert "no shared run number" in prose(tmp_path)


def test_alpha_decides_the_markers(tmp_path):
    store(tmp_path, {"pam": spread(100, 6, 2), "mine": spread(1, 6)})
    assert markers(tmp_path) == {"mine": "↑↔"}
    assert markers(tmp_path, "--alpha", "0.05") == {"mine": "↑↗"}
    assert "cannot reach 0.01; the marked pair has 6" in prose(tmp_path)
    assert "cannot reach" not in prose(tmp_path, "--alpha", "0.05")


@pytest.mark.parametrize(
    ("start", "seconds", "noted"),
    [
        (200, 0.49, True),
        (200, 0.5, False),
        (1, 0.49, False),
        (99, 0.49, True),
        (1, 2.0, False),
        (1, 2.1, True),
    ],
)
def test_unequal_times_are_noted_unless_the_quicker_one_won(tmp_path, start, seconds, noted):
    store(tmp_path, {"pam": [*spread(100, 5), *spread(95, 5)]}, seconds=1.0)
    store(tmp_path, {"mine": spread(start, step=0.01)}, seconds=seconds)
    assert ("more than a factor of two" in prose(tmp_path)) == noted
    assert float(by_label(tmp_path)["mine"]["median_seconds"]) == seconds


def test_another_programs_csv_gets_roles_from_the_papers_spellings(tmp_path):
    path = foreign(tmp_path / "theirs.csv", {"GAGH+LS": spread(100), "PAM-VNS1": spread(1)})
    assert markers(path) == {"PAM-VNS1": "↑↗"}
    assert "10 runs, budget not stated" in prose(path)
    assert "picked after seeing the data" in prose(path)
