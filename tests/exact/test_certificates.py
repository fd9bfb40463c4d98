"""Certificates with a tree: those that are true verify, and no altered one does."""

import base64
import copy
import json
import random
import zlib
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from gmed.main import main
from gmed.verify import certificate, tree_format
from gmed.verify.tree_format import StoredNode
from tests.exact.support import grid_points, hard_costs

FORMAT_2 = Path(__file__).parent / "format2"
DATA = {"tree": "costs.csv", "split": "grid.csv", "sites": "towns.csv", "pairs": "routes.csv"}


def stored(name):
    return json.loads((FORMAT_2 / f"{name}.json").read_text())


@pytest.fixture
def verify(gmed):
    def run(fields, name, code):
        Path("proof.json").write_text(json.dumps(fields))
        return gmed("verify proof.json", FORMAT_2 / DATA[name], code=code).output

    return run


def end_of(nodes, start):
    """Where the subtree that begins at `start` ends."""
    waiting = 1
    while waiting:
        waiting, start = waiting + StoredNode(**nodes[start]).children - 1, start + 1
    return start


def branchings(nodes):
    return [place for place, node in enumerate(nodes) if "site" in node or "ball" in node]


@pytest.mark.parametrize("name", DATA)
def test_format_2_verifies_for_ever(gmed, name):
    # Never regenerate these files: they stand for certificates that users already hold.
    assert "proven: the gap" in gmed("verify", FORMAT_2 / f"{name}.json", FORMAT_2 / DATA[name]).stdout


@pytest.mark.parametrize("flags", ["", "--fixed 3,1", "--iterations 400", "--gap 2%"])
def test_what_exact_certifies_verifies(gmed, solve, flags):
    np.save("costs.npy", hard_costs(1, 50) / 7)
    found = solve(f"costs.npy -k 6 --metric precomputed --algorithm exact --certificate proof.json {flags}")
    written = json.loads(Path("proof.json").read_text())
    assert written["lower_bound"] == found["lower_bound"]
    assert found["nodes"] == (len(written["tree"]["nodes"]) if written["format_version"] == 2 else 1)
    assert found["nodes"] > 1 or "iterations" in flags
    gmed("verify proof.json costs.npy")


def test_a_split_is_certified(gmed, solve, always_split):
    np.save("grid.npy", grid_points(0))
    found = solve("grid.npy -k 21 --metric euclidean-floor --algorithm exact --certificate proof.json")
    assert found["optimal"]
    assert '"split"' in Path("proof.json").read_text()
    gmed("verify proof.json grid.npy")


def test_without_a_tree_format_1_is_written(gmed, solve):
    assert solve("ionosphere -k 10 --algorithm exact --certificate proof.json")["nodes"] == 1
    assert json.loads(Path("proof.json").read_text())["format_version"] == 1


@pytest.mark.parametrize("limit", [8000, 4000, 700])
def test_a_proof_over_the_size_limit_is_cut_to_the_best_that_fits(gmed, monkeypatch, limit):
    monkeypatch.setattr(certificate, "LARGEST_FILE", limit)
    np.save("costs.npy", hard_costs(0))
    run = gmed("solve costs.npy -k 6 --metric precomputed --algorithm exact --certificate proof.json --json")
    written = json.loads(Path("proof.json").read_text())
    assert "size limit" in run.stderr
    assert limit / 2 < Path("proof.json").stat().st_size <= limit
    assert not written["optimal"]
    assert ("tree" in written) == (written["lower_bound"] is not None) == (limit > 700)
    assert (written["lower_bound"] or 0) < json.loads(run.stdout)["lower_bound"]
    gmed("verify proof.json costs.npy")


@pytest.mark.parametrize("name", ["tree", "split"])
def test_no_leaf_can_be_dropped(verify, name):
    proof = stored(name)
    nodes = proof["tree"]["nodes"]
    leaves = [place for place in range(len(nodes)) if end_of(nodes, place) == place + 1]
    assert len(leaves) > 5
    for leaf in leaves:
        proof["tree"]["nodes"] = nodes[:leaf] + nodes[leaf + 1 :]
        assert "lacks 1 of its branches" in verify(proof, name, 1)


@pytest.mark.parametrize("change", ["flipped", "cut off", "one-sided"])
def test_no_branch_can_be_changed(verify, change):
    proof = stored("tree")
    nodes = proof["tree"]["nodes"]
    assert {"site", "ball"} <= {key for node in nodes for key in node}
    for place in branchings(nodes):
        middle, end = end_of(nodes, place + 1), end_of(nodes, place)
        bare = {key: value for key, value in nodes[place].items() if key not in ("site", "ball")}
        subtree = {
            "flipped": [nodes[place], *nodes[middle:end], *nodes[place + 1 : middle]],
            "cut off": [bare],
            "one-sided": [bare | {"refine": True}, *nodes[place + 1 : middle]],
        }[change]
        proof["tree"]["nodes"] = [*nodes[:place], *subtree, *nodes[end:]]
        assert "the lower bound claim fails" in verify(proof, "tree", 1)


@pytest.mark.parametrize("key", ["open", "close"])
def test_no_fixing_can_be_added(verify, key):
    nodes = stored("tree")["tree"]["nodes"]
    place = branchings(nodes)[0]
    fixed = {site for node in nodes[: place + 1] for each in ("open", "close") for site in node.get(each, ())}
    free = sorted(set(range(stored("tree")["n"])) - fixed)
    assert len(free) > 10
    for site in free:
        proof = stored("tree")
        node = proof["tree"]["nodes"][place]
        node[key] = sorted([*node.get(key, ()), site])
        assert f"site {site}" in verify(proof, "tree", 1)


@pytest.mark.parametrize("name", ["tree", "split"])
def test_a_worse_solution_cannot_be_put_in(verify, name):
    values = np.loadtxt(FORMAT_2 / DATA[name], delimiter=",")
    costs = values if name == "tree" else np.floor(np.linalg.norm(values[:, None] - values, axis=2))
    proof = stored(name)
    medoids = proof["medoids"]
    swaps = [
        sorted({*medoids, new} - {old}) for old in medoids for new in range(len(costs)) if new not in medoids
    ]
    objectives = [(costs[:, swap].min(axis=1).sum(), swap) for swap in swaps]
    proof["objective"], proof["medoids"] = min(each for each in objectives if each[0] > proof["objective"])
    assert "the optimal claim fails" in verify(proof, name, 1)
    assert "the lower bound claim fails" in verify(proof | {"lower_bound": proof["objective"]}, name, 1)


def test_a_split_needs_its_trees_and_its_clients(verify):
    proof = stored("split")
    nodes = proof["tree"]["nodes"]
    place = next(place for place, node in enumerate(nodes) if "split" in node)
    bare = copy.deepcopy(proof)
    del bare["tree"]["nodes"][place + 1 :]
    for part in bare["tree"]["nodes"][place]["split"]["parts"]:
        part["counts"] = []
    assert "a split" in verify(bare, "split", 1)
    first, second = nodes[place]["split"]["parts"][:2]
    second["clients"] = sorted([first["clients"][0], *second["clients"][1:]])
    assert "a client is in two parts" in verify(proof, "split", 2)


def test_a_deep_or_huge_tree_is_refused_before_any_arithmetic(verify, monkeypatch):
    monkeypatch.setattr("gmed.verify.tree.unpack", None)
    proof, step = stored("tree"), {"change": "", "refine": True}
    proof["tree"]["nodes"] = [step] * tree_format.MOST_LEVELS + [{"change": ""}]
    assert "levels deep" in verify(proof, "tree", 2)
    proof["tree"]["nodes"] = [{}] * (3 * tree_format.MOST_NODES)
    assert "more than a tree of" in verify(proof, "tree", 2)


def test_a_change_is_never_decompressed_beyond_its_size(verify):
    proof = stored("tree")
    proof["tree"]["nodes"][1]["change"] = base64.b64encode(zlib.compress(bytes(1 << 26), 1)).decode()
    assert "tree.nodes.1: its change does not hold" in verify(proof, "tree", 2)


def places_in(value):
    keys = value if isinstance(value, dict) else range(min(len(value), 40)) if isinstance(value, list) else ()
    for key in keys:
        yield value, key
        yield from places_in(value[key])


@pytest.mark.parametrize("name", ["tree", "split"])
def test_a_fuzzed_tree_never_crashes_the_checker_or_proves_a_false_claim(gmed, name):
    rng, codes = random.Random(0), set()
    odd = [None, True, -1, 0, 1, 5, 2**62 - 1, 2**70, 0.5, 1e308, -1e308, 5e-324, "", "AAAA", [], [0, 0], {}]
    for _ in range(250):
        proof = stored(name)
        proof["lower_bound"] += 1
        for _ in range(rng.randint(1, 3)):
            places = list(places_in(proof["tree"]))
            (holder, key), (donor, donated) = rng.choice(places), rng.choice(places)
            if rng.random() < 0.2:
                del holder[key]
            else:
                holder[key] = copy.deepcopy(rng.choice(odd) if rng.random() < 0.6 else donor[donated])
        Path("proof.json").write_text(json.dumps(proof))
        arguments = ["verify", "proof.json", str(FORMAT_2 / DATA[name])]
        codes.add(CliRunner().invoke(main, arguments, catch_exceptions=False).exit_code)
    assert codes == {1, 2}
