"""The summary that opens a report, and the order of what follows."""

import re
from pathlib import Path

import pytest
import yaml
from rich.cells import cell_len

from tests.report.support import by_label, foreign, prose, records, report, spread, store

ROOT = Path(__file__).parents[2]
CHESS = {"dataset": "chess", "k": 50, "metric": "sqeuclidean", "data_digest": None}
LOT = {"dataset": "30T122A", "k": 10, "metric": "manhattan", "stand_in": True}


def summary(*arguments, columns=80):
    return report(*arguments, env={"COLUMNS": str(columns)}).split("\n\n\n")[0].splitlines()


def row_of(number, *arguments):
    return " ".join(next(line for line in summary(*arguments) if line.startswith(f"{number} ")).split())


@pytest.fixture
def runs(tmp_path):
    """A second problem, without which there is no summary."""
    store(tmp_path, {"pam": [1, 2]}, experiment="other")
    return tmp_path


def test_the_committed_results_open_with_all_seven_tables_and_keep_to_80_columns():
    text = report(ROOT / "results" / "reference", env={"COLUMNS": "80"})
    lines = text.split("\n\n\n")[0].splitlines()
    assert len(lines) <= 25 and max(map(cell_len, text.splitlines())) <= 80
    rows = [line.split() for line in lines if re.match(r"\d \S+ +(real|stand-in)", line)]
    assert [(row[0], row[2], row[3]) for row in rows] == [
        *((number, "stand-in", "-") for number in "1234"),
        *(("5", "real", "2607.25"), ("6", "real", "325.49"), ("7", "real", "10381.3")),
    ]
    assert re.findall(r"\[(\w+)\]$", text, re.MULTILINE)[:8] == [
        *(f"table{n}" for n in range(1, 8)),
        "beyond",
    ]


@pytest.mark.parametrize(
    ("vns", "ending"),
    [
        (spread(9500), "9504.5 9385 ↕ ↑↗ yes"),
        (spread(9500, 5), "9502 9385 ↕ ↑↔ in one test"),
        (spread(9600), "9604.5 9385 ↕ ↕↔ no"),
        (spread(9700), "9604.5 9385 ↕ ↓↘ no, worse"),
        ([9500], "9500 9385 ↕ - untested"),
    ],
)
def test_whether_the_claim_holds(runs, vns, ending):
    store(runs, {"pam": spread(10500), "ga-full": spread(9600), "pam-vns2": vns}, bound=9385.0, **CHESS)
    assert row_of(7, runs) == f"7 chess real 10381.3 {ending}"
    assert ("Too few runs" in prose(runs)) == (len(vns) == 5)
    assert ("it beats PAM, but not every rival" in prose(runs)) == (vns[0] > 9500)


def test_other_algorithms_and_changed_roles_do_not_decide_the_claim(runs):
    store(runs, {"hybrid": spread(9476), "fasterpam": spread(9490), "pam": spread(9600)}, **CHESS)
    store(runs, {"pam-vns1": spread(9700)}, role="known", **CHESS)
    assert row_of(7, runs).endswith("9604.5 - ↕ ↓↘ no, worse")
    assert "For the paper's claim: ↓↘ pam-vns1 (new) against pam (known)" in prose(runs)


def test_a_stand_in_settles_nothing_and_is_not_set_beside_the_papers_mean(runs):
    store(runs, {"pam": spread(100), "pam-vns1": spread(1)}, **LOT)
    assert row_of(1, runs) == "1 30T122A stand-in - 5.5 - ↑↗ ↑↗ unknown"
    assert "1563.9" not in report(runs)


def test_runs_without_restarts_stay_apart_and_the_claim_takes_those_with(runs):
    store(runs, {"pam": spread(9600)}, **CHESS)
    store(runs, {"pam-vns1": spread(9500)}, stop_reason="stalled", seconds=0.7, **CHESS)
    assert "Time was not equal in Table 7" in prose(runs)
    store(runs, {"pam-vns1": spread(9700)}, parameters={"restart": True}, **CHESS)
    assert row_of(7, runs).endswith("no, worse")
    assert "Time was not equal" not in prose(runs)
    found = by_label(runs / "trial")
    assert [
        (found[f"pam-vns1 [{kind}]"][column])
        for kind in ("defaults", "restart=true")
        for column in ("mean", "paper_mean")
    ] == ["9504.5", "", "9704.5", "10530.9"]


def test_the_table_specs_restart_every_vns():
    for path in (ROOT / "experiments").glob("table*.yaml"):
        entries = [each for each in yaml.safe_load(path.read_text())["algorithms"] if "vns" in str(each)]
        assert entries and all(each == {"name": each["name"], "restart": True} for each in entries)


def test_the_longest_of_several_reproductions_gets_the_row_and_comes_first(runs):
    rows = {"pam": spread(9600), "pam-vns1": spread(9500)}
    store(runs, rows, experiment="long", budget=5.0, finished="2032-01-01T00:00:00.000Z", **CHESS)
    store(runs, rows, experiment="quick", finished="2031-01-01T00:00:00.000Z", **CHESS)
    assert "Ours: 10 runs of 5 s." in prose(runs)
    assert summary(runs)[-1] == "quick, 1 s: best mean 9504.5; pam-vns1 ↑↗ against pam."
    assert list(dict.fromkeys(row["experiment"] for row in records(runs))) == ["long", "other", "quick"]


@pytest.mark.parametrize("columns", [60, 80, 120])
def test_many_experiments_keep_to_25_lines_and_the_newest_are_named(tmp_path, columns):
    for number in range(40):
        store(
            tmp_path,
            {"x" * 99: [1, 2]},
            experiment=f"e{number}",
            k=number + 1,
            finished=f"20{number + 30}-01-01T00:00:00.000Z",
        )
    for paths in ([tmp_path], [tmp_path, ROOT / "results" / "reference" / "table7"]):
        lines = summary(*paths, columns=columns)
        assert 20 < len(lines) <= 25
        assert lines[-2].startswith("e39, 1 s") and re.fullmatch(
            r"And \d\d more experiments, below.", lines[-1]
        )


@pytest.mark.parametrize("form", ["text", "markdown", "latex", "html", "csv"])
def test_every_format_but_csv_opens_with_it_given_two_problems(tmp_path, form):
    path = foreign(
        tmp_path / "a.csv", {"PAM": spread(9600), "PAM-VNS1": spread(9500)}, "chess", 50, "sqeuclidean"
    )
    assert "Summary" not in report(path, "--format", form)
    output = report(foreign(path, {"pam": [1, 2]}), "--format", form)
    assert ("Summary" in output) == (form != "csv")
    if form != "csv":
        assert output.index("Yes in Table 7.") < min(
            output.index("Algorithm"), output.index("Lower is better")
        )


def test_separate_sites_report_like_any_problem(runs):
    store(runs, {"exact": [5, 5], "fasterpam": [5, 7]}, metric="costs", n=2, n_sites=9, k=3, bound=5.0)
    assert "n = 2, 9 sites, k = 3, costs" in prose(runs)
    assert "exact" in report(runs, "--format", "html")
    assert by_label(runs)["exact"]["bound_gap"] == "0.0"


@pytest.mark.parametrize(("other", "words"), [(5, "2 algorithms each have"), (6, "pam has")])
def test_a_tie_names_no_winner(runs, other, words):
    for k in (2, 3):
        store(runs, {"pam": [5, 5], "ga-one": [other, other]}, experiment="pair", k=k)
    assert f"{words} the best mean on 2 of 2 problems" in " ".join(summary(runs))


@pytest.mark.parametrize(
    ("last", "outcome"),
    [(4093, "2 algorithms reach the optimum in 8 of 8 runs"), (4094, "exact has the best mean on 2 of 2")],
)
def test_runs_that_all_reach_the_optimum_are_counted(tmp_path, last, outcome):
    path = tmp_path / "orlib.csv"
    foreign(path, {"exact": [5819, 5819], "hybrid": [5819, 5819]}, "pmed1", 5, "precomputed")
    foreign(path, {"exact": [4093, 4093], "hybrid": [4093, last]}, "pmed2", 10, "precomputed")
    assert outcome in summary(path)[-1]
