"""Users' text and counts, as messages and tables show them."""

import unicodedata

# Control characters and line separators move the cursor; the bidirectional controls reorder what follows.
_UNSAFE_CATEGORIES = ("Cc", "Cs", "Zl", "Zp")
_UNSAFE = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufffe\uffff")


def printable(text: str, width: int | None = None) -> str:
    """One line that cannot steer a terminal or reorder the figures beside it, cut to `width` characters."""
    line = "".join(
        ascii(char)[1:-1] if unicodedata.category(char) in _UNSAFE_CATEGORIES or char in _UNSAFE else char
        for char in text
    )
    return line if width is None or len(line) <= width else line[: width - 3] + "..."


def encodable(text: str, encoding: str) -> str:
    """With escapes for what a legacy code page lacks, so that a table can measure what will be shown."""
    return text if text.isascii() else text.encode(encoding, "backslashreplace").decode(encoding)


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
