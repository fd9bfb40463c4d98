"""Text, Markdown and CSV, and the command's handling of its arguments."""

import subprocess
import sys
from html import escape

import pytest
from click.testing import CliRunner
from markdown_it import MarkdownIt
from rich.cells import cell_len

from gmed.main import main
from gmed.text import printable
from tests.report.support import AWKWARD_LABELS, by_label, foreign, gmed_report, prose, report, spread, store


def test_best_values_are_starred_and_bold_only_on_a_terminal(tmp_path):
    store(tmp_path, {"pam": [1000, 1500, 2000], "mine": [1100, 1200, 1300]})
    assert "pam 1000.00* 1500.00 1500.00 500.00 1.00 mine ↕↔ 1100.00 1200.00* 1200.00* 100.00*" in prose(
        tmp_path
    )
    assert "\x1b" not in report(tmp_path)
    assert "\x1b[1m1000.00*" in report(tmp_path, color=True)


def test_close_values_get_the_digits_that_tell_them_apart(tmp_path):
    assert "pam 1000.0001* " in prose(store(tmp_path, {"pam": [1000.0001], "mine": [1000.0002]}))


@pytest.mark.parametrize("form", ["text", "markdown", "csv", "latex", "html"])
@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
def test_extreme_objectives(tmp_path, form):
    for k, rows in enumerate([([0, 0], [0, 0]), ([0, 1], [2, 2]), ([1e-20, 2e-20], [1e30, 3e30])], 1):
        store(tmp_path, dict(zip(("pam", "mine"), rows, strict=True)), k=k, bound=0.0, seconds=0.0)
    words = report(tmp_path, "--format", form, "--extra-stats").replace(",", " ").split()
    assert "mine" in " ".join(words)
    assert not {"nan", "inf", "None"} & set(words)


def test_wide_tables_are_split_to_fit_the_terminal(tmp_path):
    labels = [f"algorithm-{number}" for number in range(12)]
    for k in range(1, 6):
        store(tmp_path, dict.fromkeys(labels, spread(10)), k=k, bound=9.0)
    foreign(tmp_path / "a.csv", {"pam-vns3-r": spread(9500), "pam": spread(9900)}, "chess", 50, "sqeuclidean")
    text = report(tmp_path)
    assert max(map(cell_len, text.splitlines())) <= 100
    assert all(label in text for label in labels)
    assert text.count("pam-vns3-r ↑↗ ") == 1  # Not again beside the paper's figures.


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "gbk"])
def test_a_legacy_code_page_gets_aligned_stand_ins(tmp_path, encoding):
    store(tmp_path, {"pam": spread(100), "Łódź🙂": spread(200), "mine": spread(1), "long" * 30: spread(300)})
    output = (
        CliRunner(charset=encoding).invoke(main, ["report", str(tmp_path)], env={"COLUMNS": "120"}).stdout
    )
    rows = [line for line in output.splitlines() if line.endswith("1.00")]
    assert (len(rows), len(set(map(cell_len, rows)))) == (4, 1)
    assert "mine ++ " in output and "t-test: + better, - worse, = neither" in " ".join(output.split())
    assert "\\u2" not in output


def test_labels_cannot_steer_the_terminal_or_break_the_columns(tmp_path):
    text = report(store(tmp_path, dict.fromkeys(AWKWARD_LABELS, (1, 2)), title="\x1b]0;x\x07"), color=True)
    assert not set("\x1b\x07\u202e") & set(text.replace("\x1b[1m", "").replace("\x1b[0m", ""))
    assert "[red]x[/red]" in text
    rows = [line for line in report(tmp_path).splitlines() if "1.50000*" in line]
    assert (len(rows), len(set(map(cell_len, rows)))) == (len(AWKWARD_LABELS), 1)


def test_labels_stay_text_in_markdown(tmp_path):
    store(tmp_path, dict.fromkeys(AWKWARD_LABELS, (1, 2)), title="<i> #", dataset="1. x")
    page = MarkdownIt().enable("table").render(report(tmp_path, "--format", "markdown"))
    for label in AWKWARD_LABELS:
        assert f">{escape(printable(label), quote=False)}</td>" in page
    assert "<h2>&lt;i&gt; # [trial]</h2>\n<p>1. x" in page
    assert "<strong>1.50000</strong>" in page


def test_labels_stay_text_in_a_spreadsheet(tmp_path):
    found = by_label(store(tmp_path, {"=1+1": [0.1 + 0.2], "@x": [1], "a,b": [1]}, dataset="-2"))
    assert list(found) == ["'=1+1", "'@x", "a,b"]
    assert (found["'=1+1"]["dataset"], found["'=1+1"]["min"]) == ("'-2", "0.30000000000000004")


def test_output_takes_its_format_from_the_ending_unless_told(tmp_path):
    runs = store(tmp_path, {"pam": [1, 2], "mine": [3, 4]})
    assert report(runs, "--output", tmp_path / "a.md") == ""
    assert (tmp_path / "a.md").read_text(encoding="utf-8") == report(runs, "--format", "markdown")
    report(runs, "--output", tmp_path / "a.md", "--format", "text")
    assert (tmp_path / "a.md").read_text(encoding="utf-8") == report(runs)


def test_output_never_replaces_stored_results(tmp_path):
    folder = store(tmp_path, {"pam": [1, 2]}, bound=1.0)
    stored = {path: path.read_bytes() for path in folder.iterdir()}
    assert [gmed_report(tmp_path, "--output", path).exit_code for path in stored] == [2, 2, 2]
    assert {path: path.read_bytes() for path in stored} == stored


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing"], "missing: no such file"),
        (["empty"], "empty: no runs found"),
        (["trial", "--alpha", "nan"], "--alpha"),
        (["trial", "--at", "soon"], "--at: 'soon' is not a positive duration"),
        (["trial", "--alpha", "1"], "--alpha"),
        (["trial", "--output", "no/a.txt"], "there is no folder no"),
    ],
)
def test_bad_input(tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    store(tmp_path, {"pam": [1]})
    (tmp_path / "empty").mkdir()
    result = gmed_report(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_a_text_report_loads_neither_solvers_nor_plots(tmp_path):
    store(tmp_path, {"pam": [1, 2]})
    script = (
        "import sys; from gmed.main import main; main(['report', sys.argv[1]], standalone_mode=False);"
        "sys.exit(bool({'numba', 'kmedoids_core', 'matplotlib'} & set(sys.modules)))"
    )
    assert (
        b"pam"
        in subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, check=True).stdout
    )


def test_the_papers_algorithms_are_those_of_the_registry():
    from gmed.report.names import is_from_paper, is_paper_vns
    from kmedoids_core.algorithms import all_algorithms

    for each in all_algorithms():
        assert is_from_paper(each.name) == bool(each.paper_name)
        assert is_paper_vns(each.name) == bool(each.paper_name and each.role == "new")
