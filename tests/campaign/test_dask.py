"""A real Dask scheduler and workers, on loopback only."""

import json
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from tests.campaign.support import PATIENCE, alive, answers, rows, run, wait_until, write_spec

pytest.importorskip("distributed")

LOOPBACK_ONLY = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    """Its processes work in a folder of their own, where the spec's relative paths lead nowhere."""

    def __init__(self, folder):
        self.folder = folder
        self.processes = []

    def launch(self, module, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.{module}", *arguments, *LOOPBACK_ONLY]
        log = self.folder / f"{len(self.processes)}.log"
        with log.open("w") as file:
            self.processes.append(subprocess.Popen(command, cwd=self.folder, stdout=file, stderr=file))
        return log

    def start_scheduler(self):
        file = self.folder / "scheduler.json"
        self.launch("dask_scheduler", "--port", "0", "--scheduler-file", str(file))
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_workers(self, *threads):
        options = [self.address, "--no-nanny", "--local-directory", str(self.folder)]
        logs = [self.launch("dask_worker", *options, "--nthreads", str(count)) for count in threads]
        wait_until(lambda: all("Registered to" in log.read_text() for log in logs))


@pytest.fixture
def cluster(tmp_path):
    (tmp_path / "cluster").mkdir()
    cluster = Cluster(tmp_path / "cluster")
    try:
        cluster.start_scheduler()
        yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()


def gated_runs(count):
    """The processes that wait at the gate, each with its Dask worker."""
    wait_until(lambda: len(list(Path().glob("inside-*"))) >= count)
    return [
        [psutil.Process(int(pid)) for pid in path.name.split("-")[1:]] for path in Path().glob("inside-*")
    ]


def test_rows_equal_the_local_ones_though_a_worker_is_killed(cluster, start, tmp_path):
    cluster.add_workers(1, 1)
    write_spec(algorithms=["pam", {"name": "gated", "folder": str(tmp_path)}], k=[3, 4], runs=4)
    Path("gate").touch()
    process = start("trial.yaml", "--scheduler", cluster.address)
    (child, dask_worker), (other_child, other_worker) = gated_runs(2)
    assert rows() and dask_worker != other_worker
    dask_worker.kill()
    wait_until(lambda: not alive(child), 20)
    Path("gate").unlink()
    assert process.wait(PATIENCE) == 0
    assert "Warning" not in Path("stderr.txt").read_text()
    wait_until(lambda: not alive(other_child), 60)
    assert run("trial.yaml", "--out", "local").exit_code == 0
    assert len(answers()) == 16 and answers() == answers("local")
    assert list(Path("results").rglob("bounds-*"))


def test_faults_on_a_cluster(cluster, start, tmp_path):
    cluster.add_workers(2)
    entries = [{"name": "faulty", "label": fault, "fault": fault} for fault in ("hang", "die", "raise")]
    spec = write_spec(algorithms=[*entries, "guess"], budget="50ms", runs=1)
    result = run(spec, "--scheduler", cluster.address)
    assert result.exit_code == 1
    assert all(
        part in result.stderr for part in ("2 tasks at once", "hung past", "worker died", "RuntimeError")
    )
    assert [row["algorithm"] for row in rows()] == ["guess"]

    write_spec(algorithms=[{"name": "gated", "folder": str(tmp_path)}], runs=1)
    Path("gate").touch()
    for stop, code in ((signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL), (None, 1)):
        process = start("trial.yaml", "--scheduler", cluster.address)
        ((child, _),) = gated_runs(1)
        if stop:
            process.send_signal(stop)
        else:
            cluster.processes[0].kill()
        assert process.wait(60) == code
        assert "Traceback" not in Path("stderr.txt").read_text()
        wait_until(lambda: not alive(child), 60)  # noqa: B023
        next(Path().glob("inside-*")).unlink()
    assert "lost the Dask scheduler" in Path("stderr.txt").read_text()


def test_a_port_that_accepts_but_never_answers_is_a_clear_error(start):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        process = start(write_spec(), "--scheduler", f"127.0.0.1:{silent.getsockname()[1]}")
        silent.settimeout(PATIENCE)
        with silent.accept()[0]:
            assert process.wait(15) == 2
    message = Path("stderr.txt").read_text()
    assert "cannot reach a Dask scheduler" in message and "Traceback" not in message


def test_an_unreachable_scheduler_is_a_clear_error():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        started = time.monotonic()
        result = run(write_spec(), "--scheduler", address)
    assert time.monotonic() - started < 15
    assert result.exit_code == 2 and f"cannot reach a Dask scheduler at {address}" in result.stderr
    assert not Path("results").exists()
