import csv
from pathlib import Path

import pytest

from gmed.campaign.plugins.loading import KnownAlgorithms
from gmed.campaign.spec.algorithms import algorithms_of
from gmed.campaign.spec.reading import Overrides, read_spec
from gmed.data.published import paper_tables
from tests.campaign.support import ROOT, gmed, plan_of, run, write_points, write_spec

GOOD = "dataset: points.csv\nk: 3\nalgorithms: [guess]\nbudget: 1s\n"
ALIAS_BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(12))
DEEP_ALIASES = "a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}]\n" for i in range(40))


def spec_from(text, encoding="utf-8", **overrides):
    Path("trial.yaml").write_bytes(text.encode(encoding))
    return read_spec("trial.yaml", Overrides(**overrides))


BAD_SPECS = [
    (GOOD + "budjet: 2s", ["line 5", "budjet", "did you mean 'budget'"]),
    (GOOD + '"\\e[2J": 1', ["line 5, \\x1b[2J: unknown key"]),
    (GOOD + "k: 4", ["line 5", "'k' is repeated"]),
    (GOOD + "runs: 0", ["runs"]),
    (GOOD + "runs: 2.5", ["runs", "whole number"]),
    (GOOD + "runs: true", ["runs", "whole number"]),
    (GOOD.replace("guess", "guess, pam") + "runs: 600000", ["line 5, runs", "1,000,000", "1,200,000"]),
    (GOOD.replace("3", "[2, 3]") + "runs: 600000", ["1,200,000"]),
    (GOOD + "fixed: [40]", ["line 5, fixed", "40 is out of range"]),
    (GOOD + "fixed: 0, 1, 2, 3", ["line 5, fixed", "k = 3"]),
    (GOOD + "fixed: Oslo", ["line 5, fixed", "no names"]),
    (GOOD + "init: [1, 2]", ["line 5, init", "k = 3"]),
    (GOOD + "gap: 5", ["line 5, gap", "0.1%"]),
    (GOOD.replace("guess", "{name: hybrid, bound: 0}") + "gap: 1%", ["algorithms[0]", "gap needs"]),
    (GOOD + "seed: -1", ["seed"]),
    (GOOD + "iterations: 0", ["iterations"]),
    (GOOD + "metric: manhatan", ["metric", "did you mean 'manhattan'"]),
    (GOOD + "scale: zscore", ["scale", "standard"]),
    (GOOD + "read: {delimeter: ';'}", ["read.delimeter", "did you mean 'delimiter'"]),
    (GOOD + "ignore: [z]", ["trial.yaml", "z"]),
    (GOOD + "problems: [{dataset: chess}]", ["dataset or problems"]),
    (GOOD + "title: Table: one", ["line 5", "quotes"]),
    (GOOD + 'title: "\\e[2J"', ["title", "control character"]),
    (GOOD + "---\n" + GOOD, ["one document"]),
    (GOOD + "plugin: evil.py", ["unknown key 'plugin'"]),
    (GOOD + "title: !!python/object/apply:os.mkdir [made]", ["line 5", "tags"]),
    (GOOD.replace("1s", "soon"), ["line 4, budget", "soon"]),
    (GOOD.replace("1s", "0"), ["budget"]),
    (GOOD.replace("budget: 1s", ""), ["budget", "missing"]),
    (GOOD.replace("k: 3", ""), [" k: ", "missing"]),
    (GOOD.replace("3", "0"), ["k = 0", "n = 40"]),
    (GOOD.replace("3", "41"), ["k = 41", "n = 40"]),
    (GOOD.replace("3", "2.5"), ["k = 2.5", "n = 40"]),
    (GOOD.replace("3", "[3, 3]"), ["listed twice"]),
    (GOOD.replace("3", "[]"), [" k: ", "at least one"]),
    (GOOD.replace("points", "absent"), ["line 1, dataset", "absent.csv"]),
    (GOOD.replace("dataset: points.csv", "problems: [{k: 2}]"), ["problems[0].dataset", "missing"]),
    (GOOD.replace("[guess]", "[]"), ["algorithms", "at least one"]),
    (GOOD.replace("[guess]", "\n\t- guess"), ["line 4", "tabs"]),
    (GOOD.replace("guess", "pam-vsn1"), ["algorithms[0]", "did you mean 'pam-vns1'"]),
    (GOOD.replace("guess", "pam, PAM"), ["algorithms[1]", "used twice"]),
    (GOOD.replace("guess", "{label: x}"), ["algorithms[0].name", "missing"]),
    (GOOD.replace("guess", "{name: pam, role: old}"), ["algorithms[0].role"]),
    (GOOD.replace("guess", "{name: pam-vns1, restrat: true}"), ["restrat", "did you mean 'restart'"]),
    (GOOD.replace("guess", "{name: pam-vns1, restart: 3}"), ["restart", "true or false"]),
    ("", ["mapping"]),
    ("\0\1\2\3\4\5", ["not text"]),
    ("k: &loop [*loop]", ["alias"]),
    ("k: " + "[" * 30 + "]" * 30, ["20 levels"]),
    ("k: " + "[" * 50_000, ["nest"]),
    (DEEP_ALIASES, ["20 levels"]),
    (ALIAS_BOMB, ["100,000 values"]),
    (f"a: &a {'x' * 100_000}\nb: [{'*a, ' * 100}]", ["4 MiB"]),
    (GOOD + "#" * 300_000, ["256 KiB"]),
    (f"dataset: {['a'] * 200}\nk: {[1] * 200}", ["10,000 combinations"]),
]


@pytest.mark.parametrize(("text", "expected"), BAD_SPECS, ids=range(len(BAD_SPECS)))
def test_a_bad_spec_is_refused_before_any_run(text, expected):
    good = write_spec("good.yaml")
    Path("trial.yaml").write_text(text)
    result = run(good, "trial.yaml")
    assert result.exit_code == 2
    assert [part for part in ["trial.yaml", *expected] if part not in result.stderr] == []
    assert {path.name for path in Path().iterdir()} == {"good.yaml", "trial.yaml", "points.csv"}


@pytest.mark.parametrize(("text", "seconds"), [("1e-1", 0.1), ("60", 60), ("60 s", 60), ("1m", 60)])
def test_budgets(text, seconds):
    assert spec_from(GOOD.replace("1s", text)).settings.budget == seconds


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings_and_windows_line_ends(encoding):
    spec = spec_from((GOOD + "title: Größe\n").replace("\n", "\r\n"), encoding)
    assert spec.title == "Größe"
    assert bool(spec.document.warning) == (encoding == "cp1252")


def test_a_stray_byte_leaves_the_rest_of_a_utf8_file_alone():
    Path("trial.yaml").write_bytes(f"{GOOD}title: Größe\n".encode() + b"# \xe9 \n")
    spec = read_spec("trial.yaml", Overrides())
    assert spec.title == "Größe" and spec.document.warning


def test_yaml_does_not_guess_types():
    write_points("points.csv")
    entries = "{name: guess, label: no, pause: 1e-3}, {name: faulty, label: 1.10, fault: 7}"
    spec_from(GOOD.replace("guess", entries).replace("3\n", "010\n") + "title: 2024-01-01")
    plan = plan_of("trial.yaml")
    assert (plan.spec.title, plan.problems[0].choice.k) == ("2024-01-01", 10)
    entries = [(each.entry.label, each.entry.parameters) for each in plan.configurations]
    assert entries == [("no", {"pause": 0.001}), ("1.10", {"fault": "7"})]


def test_aliases_merges_and_top_level_defaults():
    write_points("points.csv")
    write_points("more.csv", seed=1)
    problems = (
        "  - &first {dataset: points.csv, k: [2, 4]}\n  - {<<: *first, dataset: more.csv, metric: l2}\n"
    )
    spec_from(f"metric: L1\nproblems:\n{problems}algorithms: GAGH+LS, GA FIX\nbudget: 1")
    plan = plan_of("trial.yaml")
    expected = [(2, "manhattan"), (4, "manhattan"), (2, "euclidean"), (4, "euclidean")]
    assert [(problem.choice.k, problem.metric) for problem in plan.problems] == expected
    assert [each.entry.label for each in plan.configurations[:2]] == ["gagh-ls", "ga-fix"]


def test_data_is_found_beside_the_spec_and_read_as_it_says():
    Path("sub").mkdir()
    Path("sub/lots.csv").write_text("a note\n1;2;3\n0,5;7;1\n1,5;8;2\n2,5;7;3\n")
    read = {"skip_rows": 1, "header": True, "delimiter": ";", "decimal": ","}
    plan = plan_of(write_spec("sub/trial.yaml", dataset="lots.csv", k=2, read=read))
    assert plan.problems[0].source.load().costs.values[:, 0].tolist() == [0.5, 1.5, 2.5]


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        ({}, (1, 9)),
        ({"iterations": 5}, (None, 5)),
        ({"budget": 2}, (2, 9)),
        ({"iterations": 5, "budget": 2}, (2, 5)),
    ],
)
def test_flags_override_the_limits(overrides, expected):
    settings = spec_from(GOOD + "iterations: 9", **overrides).settings
    assert (settings.budget, settings.iterations) == expected


@pytest.mark.parametrize(
    ("chosen", "labels"),
    [(("again",), ["again"]), (("PAM-VNS1",), ["again"]), (("ga fix", "pam"), ["pam", "ga-fix"])],
)
def test_the_algorithms_flag_picks_entries_or_adds_them(chosen, labels):
    file = write_spec(
        algorithms=["not-loaded", "pam", {"name": "pam-vns1", "label": "again", "restart": True}]
    )
    assert [each.entry.label for each in plan_of(file, algorithms=chosen).configurations] == labels


def test_spec_names():
    assert "did you mean 'table5'" in gmed("run", "tabel5").stderr
    assert "cannot name a result folder" in run(write_spec("...yaml")).stderr
    Path("other").mkdir()
    assert "same name" in run(write_spec(), write_spec("other/trial.yaml")).stderr


@pytest.mark.parametrize("number", range(1, 8))
def test_the_table_specs_follow_the_paper(number):
    spec = read_spec(f"Table{number}", Overrides())
    settings = spec.settings
    tables = paper_tables(None, int(settings.k[0]), settings.metric, settings.dataset[0], False)
    (table,) = (each for each in tables if each.number == number)
    entries = algorithms_of(spec, KnownAlgorithms((), print))
    assert [(each.label, each.parameters) for each in entries] == [
        (row.algorithm, {"restart": True} if "vns" in row.algorithm else {}) for row in table.rows
    ]
    assert (settings.budget, settings.runs, settings.iterations) == (60, 30, None)


def test_the_benchmark_specs_have_known_values():
    with (ROOT / "datasets" / "known-values.csv").open(encoding="utf-8") as file:
        known = [(row["dataset"], row["k"], row["metric"]) for row in csv.DictReader(file)]
    orlib, tsplib = (read_spec(name, Overrides()) for name in ("orlib", "tsplib"))
    assert sorted(orlib.settings.dataset) == sorted(name for name, _, _ in known if name.startswith("pmed"))
    cases = [(each.dataset[0], k, each.metric) for _, each in tsplib.problems() for k in each.k]
    assert cases and set(cases) <= set(known)


def test_beyond_sets_gmeds_own_algorithms_against_all_others():
    entries = algorithms_of(read_spec("beyond", Overrides()), KnownAlgorithms((), print))
    assert [each.label for each in entries if each.role == "new"] == ["hybrid", "exact"]
