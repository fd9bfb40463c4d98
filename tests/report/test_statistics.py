"""The tests against textbook examples, and against slow twins that share no code with them."""

import itertools
import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

from gmed.report.stats.equality import compare_to_printed
from gmed.report.stats.multiple import chance_of_lower, friedman, holm
from gmed.report.stats.significance import fewest_differences, signed_rank, welch
from gmed.report.stats.summary import summarise

pytestmark = pytest.mark.filterwarnings("error")

# Student's sleep data, and Hollander and Wolfe's depression scores: the examples in R's manual.
SLEEP = (
    [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0],
    [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4],
)
DEPRESSION = (
    [1.83, 0.50, 1.62, 2.48, 1.68, 1.88, 1.55, 3.06, 1.30],
    [0.878, 0.647, 0.598, 2.05, 1.06, 1.29, 1.06, 3.14, 1.29],
)
samples = st.lists(st.integers(1, 12).map(float), min_size=2, max_size=12)


def paired(first, second):
    return signed_rank(dict(enumerate(first)), dict(enumerate(second)))


def slow_signed_rank(differences):
    kept = [difference for difference in differences if difference]
    sizes = [abs(difference) for difference in kept]
    if not kept:
        return 1.0
    n = len(kept)
    ranks = [sum(other < size for other in sizes) + (sizes.count(size) + 1) / 2 for size in sizes]
    distance = abs(sum(rank for rank, d in zip(ranks, kept, strict=True) if d > 0) - n * (n + 1) / 4)
    if n == len(differences) == len(set(sizes)) and n < 50:
        sums = [sum(itertools.compress(ranks, signs)) for signs in itertools.product((0, 1), repeat=n)]
        return sum(abs(total - n * (n + 1) / 4) >= distance for total in sums) / 2**n
    ties = sum(sizes.count(size) ** 3 - sizes.count(size) for size in set(sizes))
    variance = n * (n + 1) * (2 * n + 1) / 24 - ties / 48
    return math.erfc(max(distance - 0.5, 0) / math.sqrt(2 * variance))


def test_summary_uses_the_sample_deviation():
    assert summarise([2.0, 4.0, 4.0, 10.0]) == pytest.approx((2, 5, 4, math.sqrt(12)))
    assert summarise([7.0]) == (7, 7, 7, None)
    assert summarise([0.1] * 30) == (0.1, 0.1, 0.1, 0)
    assert summarise([0.3, 0.1 + 0.2]).std == 0


@pytest.mark.parametrize("scale", [1, 1e-150, 1e150])
def test_welch_gives_rs_value_at_any_scale(scale):
    outcome = welch(*([scale * value for value in sample] for sample in SLEEP))
    assert outcome.p == pytest.approx(0.07939, abs=5e-6)
    assert outcome.direction == -1


def test_welch_with_one_constant_sample():
    # t = 2 on one degree of freedom, which is the Cauchy distribution.
    assert welch([11.0, 13.0], [10.0] * 5).p == pytest.approx(1 - 2 * math.atan(2) / math.pi)


def test_welch_on_two_constant_samples():
    assert welch([5.0] * 3, [5.0] * 4)[:2] == (1, 0)
    assert welch([5.0] * 3, [6.0] * 4)[:2] == (0, -1)
    assert welch([0.1 + 0.2] * 30, [0.3] * 30)[:2] == (1, 0)
    assert welch([6.0, 6.0 + 1e-12], [5.0, 5.0 - 1e-12])[:2] == (0, 1)
    assert welch([5.0], [6.0, 7.0]) is None


@given(samples, samples)
def test_welch_agrees_with_scipy_on_ordinary_samples(first, second):
    assume(len(set(first)) > 1 and len(set(second)) > 1)
    assert welch(first, second).p == pytest.approx(stats.ttest_ind(first, second, equal_var=False).pvalue)


def test_signed_rank_gives_rs_values():
    assert paired(*DEPRESSION) == (pytest.approx(20 / 512), 1, 9)
    assert paired(*SLEEP) == (pytest.approx(0.009091, abs=5e-7), -1, 9)


@given(
    st.lists(st.integers(-6, 6), min_size=1, max_size=60)
    | st.lists(st.integers(-99, 99), min_size=1, max_size=10)
)
def test_signed_rank_agrees_with_its_twin(differences):
    # In tenths, so that equal differences are equal only up to round-off.
    second = [100 + place / 10 for place in range(len(differences))]
    first = [value + difference / 10 for value, difference in zip(second, differences, strict=True)]
    assert paired(first, second).p == pytest.approx(slow_signed_rank(differences))


def test_signed_rank_is_exact_below_fifty_pairs_only():
    assert paired(range(1, 50), [0] * 49).p == pytest.approx(2.0**-48, rel=1e-9, abs=0)
    assert paired(range(1, 51), [0] * 50).p == pytest.approx(slow_signed_rank(range(1, 51)), rel=1e-9, abs=0)


def test_signed_rank_finds_no_winner_in_round_off():
    values = [2607.2099 + run for run in range(30)]
    assert paired(values, values) == (1, 0, 0)
    assert paired(values, [value * (1 + 1e-12) for value in values]) == (1, 0, 0)


def test_signed_rank_pairs_by_run_number():
    assert signed_rank({0: 9.0, 5: 1.0, 7: 2.0}, {7: 4.0, 5: 2.0, 1: 0.0}) == (0.5, -1, 2)
    assert signed_rank({0: 1.0}, {1: 2.0}) is None


@pytest.mark.parametrize(("alpha", "fewest"), [(0.01, 8), (0.05, 5)])
def test_fewest_differences(alpha, fewest):
    def least_p(count):
        return min(slow_signed_rank([1] * count), slow_signed_rank(range(1, count + 1)))

    assert fewest_differences(alpha) == fewest
    assert least_p(fewest) < alpha <= least_p(fewest - 1)


@pytest.mark.parametrize(
    ("objective", "printed", "expected"),
    [
        (2607.215, "2607.21", 0),
        (2607.2151, "2607.21", 1),
        (2607.2049, "2607.21", -1),
        (5819.5, "5819", 0),
        (5818, "5819", -1),
        (10252.1, "10252.0", 1),
    ],
)
def test_a_printed_value_is_reached_within_half_a_unit(objective, printed, expected):
    assert compare_to_printed(objective, printed) == expected


def test_holm():
    assert holm([0.01, 0.04, None, 0.03, 0.005]) == pytest.approx([0.03, 0.06, None, 0.06, 0.02])
    assert holm([0.6, 0.7]) == [1, 1]


@given(samples, samples)
def test_effect_size_counts_pairs_of_runs(first, second):
    wins = sum((a < b) + (a == b) / 2 for a in first for b in second)
    assert chance_of_lower(first, second) == pytest.approx(wins / len(first) / len(second))


@given(st.lists(st.lists(st.integers(1, 5), min_size=4, max_size=4), min_size=2, max_size=9))
def test_friedman_agrees_with_scipy(scores):
    assume(any(len(set(row)) > 1 for row in scores))
    expected = stats.friedmanchisquare(*zip(*scores, strict=True))
    assert friedman(scores)[1:] == pytest.approx((expected.statistic, expected.pvalue), abs=1e-6)


def test_friedman_where_scipy_gives_up():
    assert friedman([[1, 2]] * 4) == ([1, 2], 4, pytest.approx(math.erfc(math.sqrt(2))))
    assert friedman([[0.3, 0.1 + 0.2, 0.3]] * 5) == ([2, 2, 2], 0, 1)
