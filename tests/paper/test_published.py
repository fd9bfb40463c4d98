"""The paper's public data sets, under iteration limits so that the machine's speed cannot matter."""

from functools import cache

import numpy as np
import pytest

from gmed.data.loading import load
from kmedoids_core.costs.table import build_table
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from tests.paper.cases import NAMES, new_search, run


@cache
def ionosphere():
    return catalog_problem("ionosphere-350")


def catalog_problem(name):
    dataset = load(name)
    space = dataset.problem().costs
    return Problem(space, dataset.k, build_table(space))


def objectives(name, problem, iterations, runs):
    return [run(name, problem, Budget(iterations=iterations), seed).objective for seed in range(runs)]


def test_algorithm_1_agrees_with_the_kmedoids_package():
    kmedoids = pytest.importorskip("kmedoids")
    problem = ionosphere()
    search, rows = new_search(problem), np.arange(problem.n)
    costs = problem.costs.between(rows, rows)
    for _ in range(50):
        start = search.start()
        peer = kmedoids.alternating(costs, np.array(start), max_iter=1000)
        assert problem.objective(search.improve(start).medoids) == pytest.approx(peer.loss, rel=1e-9)


def test_table_5_ten_starts_of_pam_match_its_row():
    assert np.mean(objectives("pam", ionosphere(), 10, runs=30)) == pytest.approx(2704.17, rel=0.01)


@pytest.mark.parametrize("name", [name for name in NAMES if "vns" in name])
def test_table_5_the_median_of_vns_is_the_optimum(name):
    assert np.median(objectives(name, ionosphere(), 1000, runs=9)) == pytest.approx(2607.21, abs=0.005)


def test_table_6_a_dozen_searches_beat_the_best_minimum(public_file):
    public_file("MopsiLocations2012-Joensuu.txt")
    assert np.mean(objectives("pam-vns1", catalog_problem("mopsi-joensuu"), 12, runs=3)) < 265.96


def test_table_7_a_dozen_searches_beat_the_best_minimum():
    assert np.mean(objectives("pam-vns2", catalog_problem("chess"), 12, runs=3)) < 10252
