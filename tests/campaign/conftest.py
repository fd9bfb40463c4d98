import pytest

from kmedoids_core.algorithms import registry
from tests.campaign import support


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # Plug-ins that a test loads must not stay registered for the next.
    monkeypatch.setattr(registry, "_algorithms", dict(registry._algorithms))


@pytest.fixture
def start():
    """Starts `gmed run` processes, and kills those that a failing test leaves."""
    processes = []

    def start_one(*arguments, **options):
        processes.append(support.start(*arguments, **options))
        return processes[-1]

    yield start_one
    for process in processes:
        process.kill()
        process.communicate()
