"""`--at`, and the verdict over time."""

import re

import numpy as np
import pytest

from tests.report.support import by_label, foreign, gmed_report, prose, records, report, spread, store

CHESS = {"dataset": "chess", "k": 50, "metric": "sqeuclidean", "data_digest": None}


def overtaking(folder, **fields):
    """PAM-VNS leads by 50 from 0.01 s, and trails by 100 from 0.3 s."""
    store(folder, {"pam-vns1": spread(9700)}, trace=lambda run: [(0.01, run.objective)], **fields)
    steps = lambda run: [(0.004, run.objective + 150), (0.3, run.objective)]  # noqa: E731
    return store(folder, {"pam": spread(9600)}, trace=steps, **fields)


@pytest.mark.parametrize("seed", range(3))
def test_it_equals_the_report_of_runs_that_stopped_then(tmp_path, seed):
    rng = np.random.default_rng(seed)
    traces = {
        (label, run): list(
            zip(
                [0.001, *sorted(rng.integers(2, 1000, 8) / 1000)],
                sorted(rng.integers(100, 200, 9) * 1.0, reverse=True),
                strict=True,
            )
        )
        for label in ("pam", "ga-one", "mine", "yours")
        for run in range(12)
    }
    traces = {key: [(float(time), float(value)) for time, value in trace] for key, trace in traces.items()}
    at = traces["pam", 0][4][0]  # A gain made at that very time counts.

    def stopped(seconds):
        objectives = {}
        for (label, _), trace in traces.items():
            objectives.setdefault(label, []).append(min(value for time, value in trace if time <= seconds))
        return objectives

    long = store(tmp_path / "long", stopped(1), trace=lambda run: traces[run.algorithm, run.run])
    short = store(tmp_path / "short", stopped(at), seconds=at)
    columns = (
        "algorithm",
        "runs",
        "min",
        "mean",
        "median",
        "std",
        "t_p",
        "wilcoxon_p",
        "marker",
        "median_seconds",
    )
    for rewound, direct in zip(records(long, "--at", at), records(short), strict=True):
        assert [rewound[column] for column in columns] == [direct[column] for column in columns]
        assert (float(rewound["at"]), rewound["runs_left_out"]) == (at, "0")


def test_the_verdict_and_the_check_follow_the_time(tmp_path):
    overtaking(tmp_path, **CHESS)
    assert "Verdict, at 0.1 s (budget 1 s): the claim that PAM-VNS wins holds." in prose(
        tmp_path, "--at", "100ms"
    )
    assert "PAM-VNS does worse" in prose(tmp_path, "--at", "0.3")
    assert "cannot be judged" in prose(tmp_path, "--at", "5ms")
    assert "with 9750" in prose(tmp_path, "--at", "5ms", "--check")


def test_at_the_budget_runs_count_as_stored_and_past_it_they_say_so(tmp_path):
    store(tmp_path, {"pam": [5, 6]}, seconds=1.002, trace=lambda run: [(0.1, 9.0), (1.001, run.objective)])
    assert report(tmp_path, "--at", "1s") == report(tmp_path)
    assert "allowed only 1 s, so they do not answer for 60 s" in prose(tmp_path, "--at", "1m")


def test_runs_without_a_solution_or_a_trace_are_named_and_left_out(tmp_path):
    def trace(run):
        return [] if run.run == 9 else [(0.9 if run.run in (1, 2, 3, 7) else 0.1, run.objective)]

    store(tmp_path, {"pam": spread(10)}, trace=trace, order=0)
    store(tmp_path, {"slow": spread(1)}, order=1, trace=lambda run: [(0.9, run.objective)])
    store(tmp_path, {"quick": [3]}, trace=lambda run: [], seconds=0.2)
    notes = [
        "Left out, with no solution by 0.5 s: runs 1 to 3 and 7 of pam; all 10 runs of slow.",
        "Left out, with no trace: run 9 of pam.",
        "Counted as they had ended by 0.5 s, though with no trace: run 0 of quick.",
    ]
    for note in notes:
        assert note in prose(tmp_path, "--at", "0.5")
        assert note in gmed_report(tmp_path, "--at", "0.5", "--format", "csv").stderr
    found = by_label(tmp_path, "--at", "0.5")
    assert {label: (row["runs"], row["runs_left_out"], row["mean"]) for label, row in found.items()} == {
        "pam": ("5", "5", "14.6"),
        "quick": ("1", "0", "3.0"),
    }


@pytest.mark.parametrize("form", ["text", "markdown", "latex", "html"])
def test_a_table_with_nothing_to_count_is_named(tmp_path, form):
    path = foreign(tmp_path / "theirs.csv", {"annealing": [1, 2]})
    alone = gmed_report(path, "--at", "1s", "--format", form)
    assert (alone.exit_code, alone.stdout) == (2, "")
    assert "no trace: all 2 runs of annealing" in alone.stderr
    output = prose(path, overtaking(tmp_path), "--at", "0.1", "--format", form)
    assert "no trace: all 2 runs of annealing" in output and "Nothing to count in 1 table of theirs" in output


def test_round_off_in_a_trace_breaks_no_tie(tmp_path):
    stuck = 211.05312345678
    store(tmp_path, {"pam": [stuck] * 10}, trace=lambda run: [(0.1, stuck)])
    store(tmp_path, {"mine": [209.0] * 10}, trace=lambda run: [(0.1, stuck * (1 - 3e-8)), (0.9, 209.0)])
    assert by_label(tmp_path, "--at", "0.5")["mine"]["marker"] == "↕↔"


def test_the_page_shows_the_verdict_over_time(tmp_path):
    def strip(*flags):
        page = report(tmp_path, "--format", "html", *flags)
        table = page[page.index("<h2>The verdict over time") :].partition("</table>")[0]
        times = re.findall(r">([\d.]+) s</th>", table)
        return dict(zip(times, re.findall(r'class="verdict ([a-z ]+)"', table), strict=True))

    overtaking(tmp_path, **CHESS)
    early = dict.fromkeys(("0.01", "0.02", "0.05", "0.1", "0.2"), "better")
    assert strip() == early | {"0.5": "worse", "1": "worse"}
    assert strip("--at", "0.25") == early | {"0.25": "better"}
