import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["GMED_OFFLINE"] = "1"
if os.environ.get("GMED_DATA"):
    # Tests change directory, and so do the processes they start.
    os.environ["GMED_DATA"] = str(Path(os.environ["GMED_DATA"]).resolve())

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public_file():
    """Finds a public benchmark file in GMED_DATA. Its absence skips the test, unless the data is required."""
    folder = os.environ.get("GMED_DATA")

    def find(name):
        if folder and (Path(folder) / name).is_file():
            return Path(folder) / name
        stop = pytest.fail if os.environ.get("GMED_REQUIRE_DATA") else pytest.skip
        return stop(f"{name} is not in GMED_DATA")

    return find
