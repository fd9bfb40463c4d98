"""Each fault is injected into real processes."""

import ctypes
import os
import random
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest

from gmed.runs.reading import read_results
from tests.campaign.support import (
    PATIENCE,
    alive,
    answers,
    descendants,
    gmed,
    rows,
    run,
    wait_until,
    write_spec,
)

PR_CAPBSET_DROP, CAP_DAC_OVERRIDE = 24, 1
FAULTS = {
    "raise": "RuntimeError: out of \\x1b[31mideas (plugins.py, line",
    "exit": "SystemExit",
    "die": "its worker died (signal 9",
    "hang": "hung past its budget",
    "repeat": "0 is repeated",
    "outside": "40 is out of range",
    "few": "returned 1 medoids",
    "nothing": "not None",
}


def hanging_campaign(start):
    """Two runs are stored, and both workers then hang, each with a child of its own."""
    write_spec(
        algorithms=["guess", {"name": "faulty", "fault": "hang"}], iterations=None, budget="1h", runs=9
    )
    process = start("trial.yaml", "--jobs", 2, "--budget", "1h", "--iterations", 2, start_new_session=True)
    wait_until(lambda: len(list(Path().glob("hanging-*"))) == 2 and len(rows()) == 2)
    return process, descendants(process.pid)


def test_failures_are_named_never_stored_and_tried_again():
    entries = [{"name": "faulty", "label": fault, "fault": fault, "cured_by": "cure"} for fault in FAULTS]
    result = run(write_spec(algorithms=[*entries, "guess"], budget="50ms", runs=1), "--jobs", 2)
    assert result.exit_code == 1
    for fault, cause in FAULTS.items():
        (line,) = (line for line in result.stderr.splitlines() if f", {fault}, run 0: " in line)
        assert cause in line
    assert [row["algorithm"] for row in rows()] == ["guess"]
    assert not any(
        "worker_main" in " ".join(each.cmdline()) for each in descendants(os.getpid()) if alive(each)
    )
    Path("cure").touch()
    assert "8 new runs, 1 already stored" in run("trial.yaml", "--jobs", 1).stdout


def test_twenty_kills_and_a_resume_equal_an_unbroken_run(start):
    write_spec(algorithms=[{"name": "guess", "pause": 0.002}, "boast"], runs=300)
    moments = random.Random(20)
    kept = set()
    for _ in range(20):
        process = start("trial.yaml", "--jobs", 2)
        if moments.random() < 0.4:
            time.sleep(moments.uniform(0, 1.5))  # While it starts up.
        else:
            wait_until(lambda: len(rows()) > len(kept) or process.poll() is not None)  # noqa: B023
            time.sleep(moments.uniform(0, 0.02))
        workers = descendants(process.pid) if process.poll() is None else []
        process.kill()
        process.wait()
        wait_until(lambda: not any(map(alive, workers)), 20)  # noqa: B023
        stored = read_results(["."]).runs
        assert kept <= set(stored)
        kept = set(stored)
    assert kept and gmed("report", "results").exit_code == 0
    assert run("trial.yaml").exit_code == run("trial.yaml", "--out", "unbroken").exit_code == 0
    assert len(answers()) == 600
    assert answers() == answers("unbroken")


def test_a_second_command_is_refused_and_a_kill_leaves_nothing_behind(start):
    process, workers = hanging_campaign(start)
    assert "at most 9.0 h" in Path("stderr.txt").read_text() and "--budget" in Path("stderr.txt").read_text()
    refused = run("trial.yaml")
    assert refused.exit_code == 2 and "another gmed run" in refused.stderr
    assert len(workers) == 4
    process.kill()
    wait_until(lambda: not any(map(alive, workers)), 20)
    process.wait()
    assert run("trial.yaml", "--algorithms", "guess", "--iterations", 1, "--jobs", 1).exit_code == 0


def test_ctrl_c_ends_at_once_and_says_how_to_go_on(start):
    process, workers = hanging_campaign(start)
    os.killpg(process.pid, signal.SIGINT)
    assert process.wait(2 * max(1, os.getloadavg()[0])) == 130  # Two seconds, on a machine that is not busy.
    message = Path("stderr.txt").read_text()
    assert "repeat the same command" in message and "Traceback" not in message
    wait_until(lambda: not any(map(alive, workers)), 20)
    assert len(rows()) == 2


def test_a_full_disk_is_a_clear_error_and_damages_nothing(start):
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))

    write_spec(runs=40)
    assert run("trial.yaml", "--out", "unbroken", "--jobs", 1).exit_code == 0
    process = start("trial.yaml", "--jobs", 1, preexec_fn=little_room, stderr=subprocess.PIPE, text=True)
    message = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 1
    assert "results/trial/" in message and "File too large" in message and "Traceback" not in message
    results = read_results(["results"])
    assert 0 < len(results.runs) < 40 and results.warnings == []
    assert run("trial.yaml", "--jobs", 1).exit_code == 0
    assert answers() == answers("unbroken")


def test_a_folder_that_cannot_be_written_is_a_clear_error(start):
    def obey_permissions():
        if os.geteuid() == 0:  # The superuser ignores them, unless it gives up that capability.
            ctypes.CDLL(None).prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE, 0, 0, 0)

    Path("results/trial").mkdir(0o500, parents=True)
    if not subprocess.call(["test", "-w", "results/trial"], preexec_fn=obey_permissions):
        pytest.skip("no folder is read-only to this user")
    assert start(write_spec(), preexec_fn=obey_permissions).wait(PATIENCE) == 1
    assert "Error: results/trial: cannot store runs: Permission denied" in Path("stderr.txt").read_text()
    assert "a file stands in its place" in run("trial.yaml", "--out", "points.csv").stderr
