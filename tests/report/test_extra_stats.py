import math

import pytest

from tests.report.support import prose, records, spread, store

ROWS = {"a": spread(1), "b": spread(100, step=2), "pam": spread(200, step=4)}


def test_every_pair_is_corrected_and_has_an_effect_size(tmp_path):
    pairs = records(store(tmp_path, ROWS), "--extra-stats")
    assert [(pair["algorithm"], pair["against"]) for pair in pairs] == [
        ("a", "b"),
        ("a", "pam"),
        ("b", "pam"),
    ]
    assert {(float(pair["wilcoxon_p_holm"]), pair["effect_size"]) for pair in pairs} == {
        (3 * 2 / 2**10, "1.0")
    }
    assert "0.00586 ↑↗ 1.00" in prose(tmp_path, "--extra-stats")
    assert "Holm" not in prose(tmp_path)


def test_the_correction_can_take_a_marker_away(tmp_path):
    store(tmp_path, {label: values[:8] for label, values in ROWS.items()})
    assert records(tmp_path)[0]["marker"] == "↑↗"
    assert {pair["marker"] for pair in records(tmp_path, "--extra-stats")} == {"↑↔"}
    assert "needs 10 non-zero differences" in prose(tmp_path, "--extra-stats")


@pytest.mark.parametrize("one_experiment", [True, False])
def test_mean_ranks_across_problems(tmp_path, one_experiment):
    for k in (2, 3, 4):
        rows = ROWS | ({"rare": spread(1000)} if k == 2 else {})
        store(tmp_path, rows, k=k, experiment="all" if one_experiment else f"table{k}")
    text = prose(tmp_path, "--extra-stats")
    assert "a 1.00* b 2.00 pam 3.00" in text
    assert "chi-square(2) = 6.00, p = 0.0498" in text
    assert "did not run on every problem: rare" in text
    assert float(records(tmp_path, "--extra-stats")[0]["friedman_p"]) == pytest.approx(math.exp(-3))


def test_ranks_never_mix_budgets_or_count_a_problem_twice(tmp_path):
    store(tmp_path, ROWS, experiment="one")
    store(tmp_path, ROWS, experiment="again")
    store(tmp_path, ROWS, experiment="longer", k=9, budget=2.0)
    assert "Friedman" not in prose(tmp_path, "--extra-stats")
