"""Where the shipped specs and data live."""

from pathlib import Path


def bundled(folder: str) -> Path:
    """The `experiments` or `datasets` folder: inside the package in a wheel, at the root in a checkout."""
    package = Path(__file__).resolve().parent
    in_wheel = package / "bundled" / folder
    return in_wheel if in_wheel.is_dir() else package.parents[1] / folder
