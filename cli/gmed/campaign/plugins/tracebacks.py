"""An error in one line."""

import traceback
from pathlib import Path


def describe_error(error: BaseException) -> str:
    """One line, with the place where the error was raised if that is in a plug-in."""
    frames = list(traceback.walk_tb(error.__traceback__))
    in_plugin = [
        f" ({Path(frame.f_code.co_filename).name}, line {line})"
        for frame, line in frames
        if type(frame.f_globals.get("__loader__")).__name__ == "SnapshotImporter"
    ]
    message = " ".join(str(error).split())[:500]
    return f"{type(error).__name__}{': ' if message else ''}{message}{''.join(in_plugin[-1:])}"
