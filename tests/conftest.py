import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["GMED_OFFLINE"] = "1"
if os.environ.get("GMED_DATA"):
    # Tests change directory, and so do the processes they start.
    os.environ["GMED_DATA"] = str(Path(os.environ["GMED_DATA"]).resolve())

# A background job inherits an ignored Ctrl-C, and would pass that on to the commands that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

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
