"""Decoding text files that an editor or a spreadsheet has saved."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(content: bytes) -> tuple[str, str | None]:
    """The text with Unix line ends, and a warning if its encoding had to be assumed."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content[:4].count(0) == 2:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    warning = None
    try:
        # Not final: a file that was cut short may end inside a character.
        text = codecs.getincrementaldecoder(encoding or "utf-8")().decode(content, final=False)
    except UnicodeError:
        text = content.decode(encoding or "utf-8", errors="replace")
        warning = "holds bytes that are not text, which were replaced"
        # Valid sequences seldom arise by chance, so more of them than faults means damaged UTF-8.
        if encoding is None and 2 * text.count("\ufffd") >= sum(not each.isascii() for each in text):
            text = content.decode("cp1252", errors="replace")
            warning = "is not UTF-8, and was read as Windows-1252; if names look wrong, save it as UTF-8"
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a"), warning
