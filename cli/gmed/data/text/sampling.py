"""The first lines of a file, from which its layout is worked out."""

import re

from gmed.data.text.splitting import COMMENT_MARKS
from gmed.errors import InputError

_MOST_LINES = 300
_ENOUGH_CHARACTERS = 200_000
_ENOUGH_LONG_LINES = 6
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NA|NV|[A-Z/0]+[!?]|#{3,}(?=[,;\t]))")


def is_blank(record: str) -> bool:
    """Nothing but separators, a ruled line, or the fence of a Markdown block."""
    if record.startswith("```"):
        return record.strip("`\t ").isalpha() or not record.strip("`\t ")
    if not record.strip(" \t\u00a0,;|"):
        return True
    return not record.strip("-=+|: \t") and ("---" in record or "===" in record)


def has_comment_mark(record: str) -> bool:
    start = record.lstrip(" \t")
    return start.startswith(COMMENT_MARKS) and not _SPREADSHEET_ERROR.match(start)


def sample(records: list[str]) -> list[int]:
    """The positions of the first records that are neither blank nor comments."""
    chosen: list[int] = []
    marked: list[int] = []
    characters = long_lines = 0
    for index, record in enumerate(records):
        if is_blank(record):
            continue
        if has_comment_mark(record):
            if len(marked) < _MOST_LINES and record.lstrip()[1:2].isalnum():
                marked.append(index)
            continue
        chosen.append(index)
        characters += len(record)
        long_lines += len(record) > 1000
        if len(chosen) == _MOST_LINES or (
            characters > _ENOUGH_CHARACTERS and long_lines >= _ENOUGH_LONG_LINES
        ):
            break
    # With at most a header unmarked, the marks belong to ids such as #17.
    if len(chosen) <= 1 < len(marked) and (not chosen or chosen[0] < marked[0]):
        chosen = chosen + marked
    if not chosen:
        raise InputError("the file holds no data")
    return chosen
