"""Known values, bounds, the paper's figures, verdicts and --check."""

from dataclasses import replace

import pytest

from gmed.data.loading import load
from kmedoids_core import solve
from tests.report.support import by_label, foreign, gmed_report, prose, report, spread, store

OPTIMUM = 2607.20992
IONOSPHERE = {"dataset": "ionosphere-350", "k": 10, "metric": "manhattan"}


@pytest.fixture(scope="module")
def table5():
    return IONOSPHERE | {"data_digest": load("ionosphere-350").digest}


def test_gaps_to_the_optimum_and_the_bound(tmp_path, table5):
    store(tmp_path, {"pam": [OPTIMUM + 4e-6, OPTIMUM * 1.02]}, bound=2600.0, **table5)
    row = by_label(tmp_path)["pam"]
    assert (float(row["gap_percent"]), row["reached"], row["paper_mean"]) == (
        pytest.approx(1),
        "1",
        "2704.17",
    )
    assert float(row["bound_gap_percent"]) == pytest.approx((OPTIMUM * 1.01 - 2600) / 26)
    assert float(row["bound_gap"]) == pytest.approx(1 - 2600 / (OPTIMUM * 1.01))
    assert (float(row["gap"]), row["known_source"]) == (pytest.approx(1 / 101), "measured for this project")
    text = prose(tmp_path)
    assert "Proven optimum: 2607.20992 [measured for this project]." in text
    assert "Lower bound: 2600.00; the best run has a gap of 0.277%." in text
    assert "2688.57 2704.17 2702.58 12.3308" in text
    assert "0.990 1/2 1.264" in text
    assert "not run" not in text and "ga-full" not in text and "published" not in text


def test_a_gap_is_what_solve_calls_one(tmp_path):
    result = solve([[0], [1], [5], [9], [20], [22]], 2, seed=0)
    row = by_label(store(tmp_path, {"pam": [2 * result.objective]}, bound=result.lower_bound))["pam"]
    assert float(row["bound_gap"]) == pytest.approx(replace(result, objective=2 * result.objective).gap)


def test_a_compact_table_says_whose_each_value_is(tmp_path):
    for number, k in enumerate([5, 10, 10, 20], 1):
        foreign(tmp_path / "a.csv", {"mine": [9999]}, f"pmed{number}", k, "precomputed")
    foreign(tmp_path / "a.csv", {"mine": [9999]}, "ionosphere", 10, "manhattan")
    assert "OR-Library (Beasley); for ionosphere at k = 10: measured for this project." in prose(tmp_path)


def test_a_bound_that_is_met_proves_the_optimum_and_one_that_is_passed_is_flagged(tmp_path):
    assert "proves the best run optimal" in prose(store(tmp_path / "a", {"pam": [5, 6]}, bound=5.0))
    assert "runs of pam lie below the lower bound" in prose(store(tmp_path / "b", {"pam": [4]}, bound=5.0))


def test_a_bound_within_round_off_leaves_no_gap(tmp_path, table5):
    text = prose(store(tmp_path, {"pam-vns1": [OPTIMUM]}, bound=OPTIMUM * (1 - 1e-7), **table5))
    assert "proves the best run optimal" in text
    assert "0.000 1/1" in text and "Gap to bound" not in text


def test_a_value_below_the_best_known_is_news_and_no_failure(tmp_path):
    path = foreign(tmp_path / "a.csv", {"pam": [9470]}, "chess", 50, "sqeuclidean")
    assert "The best run improves on it, with 9470." in prose(path, "--check")


def test_other_data_of_the_same_name_gets_nothing_published(tmp_path):
    text = prose(store(tmp_path, {"pam": [1, 2]}, **IONOSPHERE))
    assert "2607" not in text
    assert "Verdict" not in text


@pytest.mark.parametrize("form", ["text", "markdown", "csv", "latex", "html"])
def test_a_stand_in_is_named_and_never_set_beside_the_paper(tmp_path, form):
    store(tmp_path, {"pam": [3, 4]}, dataset="30T122A", k=10, metric="manhattan", stand_in=True)
    output = report(tmp_path, "--format", form)
    assert "30T122A (stand-in)" in output
    assert "1654.4" not in output
    assert "Verdict" not in output


@pytest.mark.parametrize(
    ("best", "standing"), [(10251, "beaten"), (10252, "matched"), (10253, "not reached")]
)
def test_the_verdict_on_the_best_value(tmp_path, best, standing):
    path = foreign(
        tmp_path / "a.csv", {"GA-FULL": [best, 11000], "hybrid": [9476]}, "chess", 50, "sqeuclidean"
    )
    assert f"is {standing} by the paper's algorithms (GA-FULL" in prose(path)
    assert "beaten by the other algorithms (hybrid" in prose(path)
    assert gmed_report(path, "--check").exit_code == (standing == "not reached")


@pytest.mark.parametrize(("pam", "verdict"), [(spread(2700), "match"), (spread(OPTIMUM), "differ from")])
def test_the_verdict_on_the_arrows_ignores_who_carries_them(tmp_path, table5, pam, verdict):
    text = prose(store(tmp_path, {"pam": pam, "pam-vns3": spread(OPTIMUM)}, **table5))
    assert f"The paper's arrows (↑↗ on pam-vns1) {verdict} ours" in text


def test_the_papers_row_goes_with_the_algorithms_own_label(tmp_path, table5):
    store(tmp_path, {"restarted": [2700]}, name="pam-vns1", parameters={"restart": True}, **table5)
    assert by_label(tmp_path)["restarted"]["paper_min"] == "2607.21"
    found = by_label(store(tmp_path, {"pam-vns1": [2700]}, **table5))
    assert (found["restarted"]["paper_min"], found["pam-vns1"]["paper_min"]) == ("", "2607.21")


def test_check_says_what_it_checked(tmp_path, table5):
    store(tmp_path, {"my-label": [2607.214]}, name="pam-vns2", **table5)
    text = prose(tmp_path, "--check")
    assert "none of 1 run is below the proven optimum, 2607.20992" in text
    assert "my-label reaches the best minimum of the paper's Table 5, 2607.21" in text
    assert text.endswith("2 checks passed.")
    assert report(tmp_path, "--check", "--format", "csv") == report(tmp_path, "--format", "csv")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ({"pam": [2607.2099]}, "run 0 of pam has 2607.2099, below the proven optimum"),
        ({"pam": [2607.216], "hybrid": [OPTIMUM]}, "none of the paper's algorithms reaches"),
        ({"hybrid": [OPTIMUM]}, "none of the paper's algorithms was run"),
    ],
)
def test_check_fails(tmp_path, table5, rows, cause):
    result = gmed_report(store(tmp_path, rows, **table5), "--check")
    assert result.exit_code == 1
    assert cause in result.stdout
    assert "1 of 2 checks failed" in result.stderr


def test_check_fails_when_there_is_nothing_to_check(tmp_path):
    empty = gmed_report(tmp_path, "--check")
    store(tmp_path, {"pam": [5, 6]}, bound=4.0)
    foreign(tmp_path / "a.csv", {"pam": [99999]}, "5514BC1T2-9A5", 10, "manhattan")
    foreign(tmp_path / "a.csv", {"pam": [1]}, "1526TL1", 10, "manhattan")
    exempt = gmed_report(tmp_path, "--check")
    assert exempt.stdout.count("exempt") == 2
    for result in (empty, exempt):
        assert result.exit_code == 1
        assert "nothing was checked" in result.stderr
