import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from gmed.main import main


@pytest.fixture
def gmed(tmp_path, monkeypatch):
    """Runs the command in an empty folder, and checks its exit code and that it did not crash."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more, code=0):
        result = CliRunner().invoke(main, [*line.split(), *map(str, more)], catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    return run


@pytest.fixture
def solve(gmed):
    return lambda line, *more: json.loads(gmed(f"solve {line} --json", *more).stdout)


@pytest.fixture
def lots(gmed):
    """Writes lots.csv: 30 named devices in three clear lots. Returns its gain and leak columns."""
    rng = np.random.default_rng(0)
    points = (np.tile([[10, 10], [30, 12], [20, 40]], (10, 1)) + rng.normal(size=(30, 2))).round(3)
    rows = [f"dev-{row:02},{gain},{leak}" for row, (gain, leak) in enumerate(points)]
    Path("lots.csv").write_text("\n".join(["serial,gain,leak", *rows]) + "\n")
    return points
