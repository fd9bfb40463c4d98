import math

import pytest

from kmedoids_core.exact.parameters import EXACT
from kmedoids_core.exact.race import Race
from tests.clustering.conftest import gmed, solve  # noqa: F401


@pytest.fixture
def tuned(monkeypatch):
    """Sets parameters of the exact solver for one test."""

    def tune(**values):
        for name, value in values.items():
            assert hasattr(EXACT, name)
            monkeypatch.setitem(vars(EXACT), name, value)

    return tune


@pytest.fixture
def always_split(monkeypatch, tuned):
    """The split gets every turn from the first branching on, with parts as small as they can be."""
    tuned(nodes_before_split=0, largest_part=1.0, fringe=0.0, small_part=0)
    split = Race._split

    def split_with_all_turns(race, run):
        split(race, run)
        race._debt = math.inf

    monkeypatch.setattr(Race, "_split", split_with_all_turns)
