"""Separate sites on the command line, against every choice of sites."""

import csv
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist

SAN_FRANCISCO = "SF_network_distance_candidateStore_16_censusTract_205_new.csv"
FORMS = {
    "sites": "clients.csv --sites sites.csv --weights demand",
    "pairs": "pairs.csv --pairs client,site,cost --weights demand",
    "costs": "costs.csv --metric costs --weights demand",
}
CLIENTS = [f"{number:02}.10" for number in range(20)]
SITES = ["=north", "New York", "007", "5", "1001", "f", "g"]


def write(path, header, rows):
    with Path(path).open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def labels():
    with Path("labels.csv").open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def town(gmed):
    """Writes one problem in each form, and returns its costs and weights."""
    rng = np.random.default_rng(3)
    clients, sites, demand = rng.random((20, 2)), rng.random((7, 2)), rng.integers(1, 50, 20)
    costs, names = cdist(clients, sites), [f"c{name}" for name in CLIENTS]
    write("clients.csv", ["id", "x", "y", "demand"], zip(names, *clients.T, demand, strict=True))
    write("sites.csv", ["id", "x", "y"], zip(SITES, *sites.T, strict=True))
    write("costs.csv", ["id", *SITES, "demand"], zip(names, *costs.T, demand, strict=True))
    pairs = [(CLIENTS[i], SITES[j], costs[i, j], demand[i]) for i, j in np.ndindex(costs.shape)]
    write("pairs.csv", ["client", "site", "cost", "demand"], pairs)
    return costs, demand


def best(costs, demand, k, fixed=()):
    choices = (list(each) for each in combinations(range(costs.shape[1]), k) if set(fixed) <= set(each))
    return min((demand @ costs[:, each].min(axis=1), each) for each in choices)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_optimum_in_every_output(gmed, solve, town, form):
    costs, demand = town
    line = f"{FORMS[form]} -k 3 --fixed =north"
    found = solve(f"{line} --labels labels.csv --plot plot.svg")
    objective, sites = best(costs, demand, 3, [0])
    assert (found["n"], found["n_sites"], found["medoids"], found["silhouette"]) == (20, 7, sites, None)
    assert (found["objective"], found["mean_distance"]) == pytest.approx(
        (objective, objective / demand.sum())
    )
    assert [each["name"] for each in found["clusters"]] == [SITES[site] for site in sites]
    nearest = np.array(sites)[costs[:, sites].argmin(axis=1)]
    assert [int(row["medoid"]) for row in labels()] == nearest.tolist()
    assert [row["medoid_name"] for row in labels()] == [SITES[site].replace("=", "'=") for site in nearest]
    assert [row["name"].lstrip("c") for row in labels()] == CLIENTS
    assert ("squares are closed" if form == "sites" else "=north") in Path("plot.svg").read_text()
    summary = gmed(f"solve {line}").stdout
    assert "20 clients, 7 sites" in summary and "needs the clients to be the sites" in summary


@pytest.mark.parametrize(
    ("text", "site"), [("New York", 1), ("007", 2), ("name:5", 3), ("1001", 4), ("5", 5), ("6", 6)]
)
def test_a_site_is_fixed_by_name_or_number(gmed, town, text, site):
    result = gmed(f"solve {FORMS['pairs']} -k 1 --json --fixed", text)
    assert f'"medoids": [{site}]' in result.stdout
    assert ("write name:5" in result.stderr) == (text == "5")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "number of sites to open"),
        ("-k 8", "number of sites, 7"),
        ("-k 2..4", "silhouette, which needs the clients to be the sites"),
        ("-k 2 --stability 3", "--stability"),
        ("-k 2 --algorithm pam", "needs the clients to be the sites"),
        ("-k 2 --fixed 9", "sites are numbered 0 to 6"),
        ("-k 2 --fixed NewYork", "did you mean 'New York'"),
        ("-k 2 --labels sites.csv", "never writes over its input"),
    ],
)
def test_what_cannot_be_done_is_refused_with_a_reason(gmed, town, flags, message):
    assert message in gmed(f"solve {FORMS['sites']} {flags}", code=2).stderr


def test_forbidden_pairs_are_never_used_and_clients_left_are_named(gmed, solve):
    Path("a.csv").write_text("c,s,d\nann,A,9\nann,B,1\nbob,A,9\nbob,C,1\ncy,D,0\n")
    assert solve("a.csv --pairs c,s,d -k 2")["objective"] == 18
    result = gmed("solve a.csv --pairs c,s,d -k 1 --json --labels labels.csv", code=1)
    assert "which is proven" in result.stderr and "1 unserved: cy" in result.stderr
    assert result.stdout == "" and not Path("labels.csv").exists()


def test_forbidden_pairs_among_the_rows(gmed, solve):
    Path("a.csv").write_text("a,b,d\np,q,1\nq,r,2\nx,y,4\n")
    line = "a.csv --pairs a,b,d --metric precomputed -k 2"
    found = solve(f"{line} --plot plot.png")
    assert (found["objective"], found["clusters"][0]["name"], found["silhouette"]) == (7, "q", None)
    assert "a cost for every pair" in gmed(f"solve {line}..3", code=2).stderr


def test_an_open_site_may_serve_nobody(gmed, solve):
    np.save("costs.npy", [[1.0, 5, 9], [2, 5, 9]])
    line = "costs.npy --metric costs -k 3"
    assert [each["size"] for each in solve(f"{line} --plot plot.png --labels labels.csv")["clusters"]] == [
        2,
        0,
        0,
    ]
    assert "2 clients, 3 sites" in gmed(f"solve {line}").stdout


def test_an_ensemble_keeps_the_sites(solve, town):
    found = solve(f"{FORMS['sites']} -k 3 --ensemble manhattan --plot plot.png")
    assert found["ensemble"]["objectives"][1] == solve(f"{FORMS['sites']} -k 3 --metric l1")["objective"]


def test_a_metric_of_scipy(solve, lots):
    found = solve("lots.csv -k 3 --metric Canberra --plot plot.png")
    assert found["objective"] == pytest.approx(
        cdist(lots, lots[found["medoids"]], "canberra").min(axis=1).sum()
    )


def test_san_francisco_gives_the_figure_of_spopt(solve, public_file):
    found = solve(
        "--pairs DestinationName,name,distance --weights demand -k 4 --labels labels.csv",
        public_file(SAN_FRANCISCO),
    )
    assert (found["mean_distance"], found["optimal"]) == (pytest.approx(2982.126858, abs=5e-7), True)
    assert labels()[0]["name"] == "060750479.01"
