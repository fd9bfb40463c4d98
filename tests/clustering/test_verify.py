import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from gmed.verify.metrics import FORMAT_1_METRICS, NAMED_METRICS

FORMAT_1 = Path(__file__).parent / "format1"


@pytest.fixture
def proof(gmed):
    """The fields of a proven optimum for parts.csv, which is copied here."""
    shutil.copy(FORMAT_1 / "parts.csv", ".")
    return json.loads((FORMAT_1 / "weighted.json").read_text())


@pytest.fixture
def verify(gmed):
    def run(content, code):
        Path("proof.json").write_bytes(
            content if isinstance(content, bytes) else json.dumps(content).encode()
        )
        return gmed("verify proof.json parts.csv", code=code)

    return run


@pytest.mark.parametrize("name", ["weighted", "whole", "gower", "unbounded"])
def test_format_1_verifies_for_ever(gmed, name):
    # Never regenerate these files: they stand for certificates that users already hold.
    assert "Verified" in gmed("verify", FORMAT_1 / f"{name}.json", FORMAT_1 / "parts.csv").stdout


@pytest.mark.parametrize("metric", [*NAMED_METRICS, "minkowski:3"])
@pytest.mark.parametrize("flags", ["", "--fixed 3,1"])
def test_what_solve_certifies_verifies(gmed, solve, metric, flags):
    rng = np.random.default_rng(0)
    values = rng.random((40, {"haversine": 2, "precomputed": 40}.get(metric, 6))) * 50
    if metric == "precomputed":
        np.fill_diagonal(values, 0)
    on_presence = metric in (
        "hamming",
        "jaccard",
        "dice",
        "rogerstanimoto",
        "russellrao",
        "sokalsneath",
        "yule",
    )
    np.save("data.npy", values // 20 if on_presence else values)
    found = solve(f"data.npy -k 4 --metric {metric} --iterations 5 --certificate proof.json {flags}")
    written = json.loads(Path("proof.json").read_text())
    for key in ("k", "metric", "data_digest", "medoids", "objective", "lower_bound", "optimal"):
        assert written[key] == found[key]
    assert len(written["multipliers"]) == 40
    assert (written["format_version"] == 1) == (metric in (*FORMAT_1_METRICS, "minkowski:3"))
    gmed("verify proof.json data.npy")


@pytest.mark.parametrize(
    ("values", "metric"),
    [
        (np.ones((5, 2)), "euclidean"),
        (np.random.default_rng(0).random((30, 2)) * 1e-20, "euclidean"),
        (np.random.default_rng(0).random((30, 2)) * 1e30, "sqeuclidean"),
        (np.random.default_rng(0).random((30, 2)) * 1e-2 + 1e9, "manhattan"),
        (np.random.default_rng(0).integers(0, 10**9, (30, 2)), "manhattan"),
        (np.random.default_rng(0).random((30, 2)) * 1e-5 + 60, "haversine"),
        (np.arange(1, 31)[:, None] * [0.1, 0.7, 0.3], "cosine"),
        (np.repeat(np.eye(4), 2, axis=1).repeat(3, axis=0), "cosine"),
    ],
)
def test_awkward_numbers_verify(gmed, values, metric):
    np.save("data.npy", values)
    gmed(f"solve data.npy -k 3 --metric {metric} --certificate proof.json")
    gmed("verify proof.json data.npy")


def test_the_problem_and_the_tolerance_are_stated(verify, proof):
    shown = verify(proof, 0).stdout
    for fact in (
        "k = 3",
        "metric = euclidean",
        "weights = count",
        "scale = standard",
        "fixed = [0]",
        "1e-09",
    ):
        assert fact in shown


@pytest.mark.parametrize(
    ("key", "change", "claim"),
    [
        ("data_digest", lambda digest: digest[::-1], "data"),
        ("scale", lambda _: "none", "data"),
        ("weights", lambda _: None, "data"),
        ("ignore", lambda names: [*names, "width"], "data"),
        ("metric", lambda _: "manhattan", "objective"),
        ("k", lambda k: k + 1, "medoids"),
        ("fixed", lambda _: [1], "medoids"),
        ("fixed", lambda _: [0, 0], "medoids"),
        ("fixed", lambda _: [], "lower bound"),
        ("medoids", lambda rows: [*rows[:2], rows[1]], "medoids"),
        ("medoids", lambda rows: [*rows[:2], -1], "medoids"),
        ("medoids", lambda rows: [*rows[:2], 10**30], "medoids"),
        ("medoids", lambda _: [], "medoids"),
        ("medoids", lambda _: [0, 1, 2], "objective"),
        ("objective", lambda value: value * (1 - 1e-8), "objective"),
        ("objective", lambda value: value * (1 + 1e-8), "objective"),
        ("lower_bound", lambda value: value * (1 + 1e-6), "lower bound"),
        ("lower_bound", lambda value: value * (1 - 1e-4), "lower bound"),
        ("multipliers", lambda values: values[::-1], "lower bound"),
        ("multipliers", lambda values: [1e308] * len(values), "lower bound"),
        ("multipliers", lambda _: None, "lower bound"),
    ],
)
def test_a_changed_certificate_fails_naming_the_claim(verify, proof, key, change, claim):
    result = verify(proof | {key: change(proof[key])}, 1)
    assert f"the {claim} claim fails" in result.stderr
    assert "Verified" not in result.stdout


@pytest.mark.parametrize("step", [-1, 0.01, 1])
def test_a_rounded_bound_cannot_be_moved(verify, proof, step):
    whole = json.loads((FORMAT_1 / "whole.json").read_text())
    assert "lower bound claim" in verify(whole | {"lower_bound": whole["lower_bound"] + step}, 1).stderr


@pytest.mark.parametrize("flags", ["", "--bound off"])
def test_optimal_cannot_be_claimed_without_proof(gmed, solve, verify, proof, flags):
    poor = "-k 3 --init 0,1,2 --algorithm pam --iterations 1"
    assert not solve(f"parts.csv {poor} {flags} --certificate honest.json")["optimal"]
    honest = json.loads(Path("honest.json").read_text())
    verify(honest, 0)
    assert "the optimal claim fails" in verify(honest | {"optimal": True}, 1).stderr


def test_changed_data_fails_but_a_resaved_file_does_not(verify, proof):
    text = Path("parts.csv").read_text()
    Path("parts.csv").write_text(text.replace(",", ";").replace(".", ","), encoding="utf-16")
    verify(proof, 0)
    header, first, second, *rest = text.splitlines(keepends=True)
    for changed in ([header, second, first, *rest], [header, first, *rest], [text.replace("4.25", "4.26")]):
        Path("parts.csv").write_text("".join(changed))
        assert "the data claim fails" in verify(proof, 1).stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_resaved_certificate_verifies(verify, proof, encoding):
    proof |= {"k": 3.0, "metric": "Euclidean"}
    verify(json.dumps(proof, indent=4, sort_keys=True).replace("\n", "\r\n").encode(encoding), 0)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *[
            ("format_version", 2),
            ("format_version", 3),
            ("tree", None),
            ("metric", "costs"),
            ("format_version", True),
            ("k", "3"),
            ("k", 2.5),
            ("medoids", [0.5]),
        ],
        *[
            ("objective", None),
            ("objective", float("nan")),
            ("objective", 10**400),
            ("lower_bound", float("inf")),
        ],
        *[("optimal", "yes"), ("metric", "minkowski:0"), ("metric", "\x1b[2J"), ("scale", "log")],
        *[("multipliers", [1.0]), ("multipliers", [[1.0]]), ("read_options", {}), ("gap", 0)],
    ],
)
def test_a_malformed_field_is_bad_input(verify, proof, key, value):
    message = verify(proof | {key: value}, 2).stderr
    assert "proof.json" in message
    assert key in message
    assert "\x1b" not in message


def test_every_key_is_required(verify, proof):
    for key in proof:
        assert key in verify({name: value for name, value in proof.items() if name != key}, 2).stderr


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "line 1"),
        (b'{"format_version": 1,\n"k": ', "line 2"),
        (b"[]", "no format_version"),
        (b"\x89PNG\r\n\x1a\n", "UTF-8"),
        (b"[" * 100_000, "not a"),
        (b'{"format_version": 1, "k": 2, "k": 3}', "k: this key is repeated"),
    ],
    ids=["empty", "cut", "list", "binary", "deep", "repeated"],
)
def test_a_file_that_is_no_certificate_is_bad_input(verify, proof, content, message):
    assert message in verify(content, 2).stderr


def test_missing_and_oversized_files_are_bad_input(gmed, verify, proof, monkeypatch):
    assert "absent.json" in gmed("verify absent.json parts.csv", code=2).stderr
    assert "absent.csv" in gmed("verify", FORMAT_1 / "whole.json", "absent.csv", code=2).stderr
    monkeypatch.setattr("gmed.verify.certificate.LARGEST_FILE", 100)
    assert "it is over" in verify(proof, 2).stderr
