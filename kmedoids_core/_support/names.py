"""Messages about names that are not known."""

import difflib
from collections.abc import Iterable


def unknown_name(kind: str, name: object, known: Iterable[str]) -> str:
    """Says that `name` is no known `kind`, with the nearest known name as a hint."""
    spellings = {candidate.lower(): candidate for candidate in known}
    nearest = difflib.get_close_matches(str(name).lower(), spellings, n=1, cutoff=0.0)
    hint = f"; did you mean {spellings[nearest[0]]!r}?" if nearest else ""
    return f"unknown {kind} {name!r}{hint}"
