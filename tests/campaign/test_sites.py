"""Specs with separate sites, forbidden pairs and scipy's metrics."""

from pathlib import Path

import pytest
from scipy.spatial.distance import cdist

from gmed.runs.reading import read_results
from tests.campaign.support import gmed, plan_of, run, write_points, write_spec

PAIRS = "c,s,d\nann,A,9\nann,B,1\nbob,A,9\nbob,C,1\ncy,D,0\n"


def test_runs_on_separate_sites_are_true():
    Path("sub").mkdir()
    clients, sites = write_points("sub/clients.csv"), write_points("sub/sites.csv", n=6, seed=1)
    Path("sub/pairs.csv").write_text(PAIRS)
    problems = [
        {"dataset": "clients.csv", "sites": str(Path("sub/sites.csv").resolve()), "fixed": 5},
        {"dataset": "clients.csv", "metric": "canberra"},
        {"dataset": "pairs.csv", "pairs": "c,s,d", "k": [2, 1], "fixed": "D"},
    ]
    spec = write_spec("sub/trial.yaml", dataset=None, problems=problems, algorithms=["fasterpam"], runs=1)
    result = run(spec, "--jobs", 1)
    assert result.exit_code == 1 and "2 unserved: ann, bob" in result.stderr
    assert "no lower bound for pairs.csv, k = 1: no " in result.stderr
    results = read_results(["results"])
    located, canberra, paired = results.runs
    assert (located.n_sites, canberra.n_sites, paired.n_sites) == (6, None, 4) and 5 in located.medoids
    assert located.objective == pytest.approx(cdist(clients, sites[list(located.medoids)]).min(axis=1).sum())
    costs = cdist(clients, clients[list(canberra.medoids)], "canberra")
    assert canberra.objective == pytest.approx(costs.min(axis=1).sum())
    assert (paired.medoids, paired.objective, paired.fixed) == ((0, 3), 18, (3,))
    assert results.bounds.keys() == {each.problem_id for each in results.runs}
    assert not any(str(Path.cwd()) in path.read_text() for path in Path("results/trial").iterdir())
    assert gmed("report", "results").exit_code == 0


def test_the_sites_count_in_a_runs_identity():
    def config_id():
        return plan_of(write_spec(sites="sites.csv", algorithms=["hybrid"])).configurations[0].config_id

    write_points("sites.csv", n=6, seed=1)
    before = config_id()
    write_points("sites.csv", n=6, seed=2)
    assert config_id() != before


@pytest.mark.parametrize("algorithm", ["pam", "guess"])
def test_an_algorithm_that_needs_the_clients_to_be_the_sites_is_refused(algorithm):
    write_points("sites.csv", n=6, seed=1)
    result = run(write_spec(sites="sites.csv", algorithms=["hybrid", algorithm]))
    assert result.exit_code == 2 and "clients to be the sites" in result.stderr
    assert not Path("results").exists()


@pytest.mark.parametrize(("rows", "n"), [("2-4", 37), ([2, "7-8"], 37), (5, 39)])
def test_rows_can_be_dropped(rows, n):
    assert plan_of(write_spec(read={"drop_rows": rows})).problems[0].n == n
