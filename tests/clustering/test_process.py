"""What only a whole process shows: imports, the terminal and Ctrl-C."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from gmed.solve import terminal
from kmedoids_core.model.proof import Proof
from kmedoids_core.solver import Solver

GMED = [sys.executable, "-m", "gmed"]


def modules_after(*arguments):
    code = (
        "import sys; from gmed.main import main; main(sys.argv[1:], standalone_mode=False);"
        "print(*sys.modules, file=sys.stderr)"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, *arguments], capture_output=True, text=True, check=True
    )
    return set(done.stderr.split())


@pytest.mark.parametrize("command", ["solve", "verify"])
def test_help_imports_nothing_heavy(command):
    assert not {"numpy", "pydantic", "rich"} & modules_after(command, "--help")


def test_a_plain_solve_imports_only_what_it_needs(lots):
    assert not {"matplotlib", "sklearn", "pydantic", "rich"} & modules_after("solve", "lots.csv", "-k", "3")


def test_labels_may_not_go_where_the_json_goes(lots):
    with Path("out.txt").open("w") as out:
        command = [*GMED, "solve", "lots.csv", "-k", "3", "--json", "--labels", "out.txt"]
        done = subprocess.run(command, stdout=out, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert "standard output" in done.stderr


def test_a_log_gets_plain_progress_lines(gmed, lots, monkeypatch):
    monkeypatch.setattr(terminal, "_LOG_SECONDS", 0)
    result = gmed("solve lots.csv -k 3 --stability 2 --json")
    assert "searching with k = 3, best objective" in result.stderr
    assert "resample 2 of 2" in result.stderr
    assert json.loads(result.stdout)["k"] == 3


def test_ctrl_c_reports_the_objective_the_bound_and_the_searchs_notes(gmed, lots, monkeypatch):
    def interrupted(solver, problem, settings, tracker):
        tracker.record(0.1, 200.0)
        tracker.record_proof(Proof(150.0, np.zeros(30), nodes=1234))
        tracker.notes.append("memory is short")
        raise KeyboardInterrupt

    monkeypatch.setattr(Solver, "solve", interrupted)
    message = gmed("solve lots.csv -k 3", code=130).stderr
    assert "best objective 200, lower bound 150, gap 25%, 1,234 nodes" in message
    assert "Note: memory is short" in message


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("flags", [[], ["--max-memory", "16MiB"], ["--jobs", "2"]])
def test_a_terminal_shows_progress_and_ctrl_c_leaves_no_file(gmed, flags):
    np.save("noise.npy", np.random.default_rng(0).normal(size=(3000, 8)))
    screen, line = os.openpty()
    process = subprocess.Popen(
        [
            *GMED,
            "solve",
            "noise.npy",
            "-k",
            "50",
            "--budget",
            "5m",
            "--json",
            "--labels",
            "labels.csv",
            *flags,
        ],
        stdout=subprocess.PIPE,
        stderr=line,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "120"},
    )
    os.close(line)
    try:
        shown = b""
        while b"best objective" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        while b"No file was written" not in shown:
            shown += os.read(screen, 4096)
        assert process.communicate(timeout=60)[0] == b""
    finally:
        process.kill()
        os.close(screen)
    assert process.returncode == 130
    assert b"Traceback" not in shown
    assert [path.name for path in Path().iterdir()] == ["noise.npy"]
