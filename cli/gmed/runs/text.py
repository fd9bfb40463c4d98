"""Text as an editor or a spreadsheet has saved it."""

import codecs
import unicodedata

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\xad\u200b\u200e\u200f\u2060\ufeff"))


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


def normalised(name: str) -> str:
    """One spelling for names that look alike: NFKC, except that `x²` stays apart from `x2`."""
    plain = (
        char
        if unicodedata.decomposition(char).startswith(("<super>", "<sub>"))
        else unicodedata.normalize("NFKC", char)
        for char in name.translate(_INVISIBLE)
    )
    return " ".join(unicodedata.normalize("NFC", "".join(plain)).split())
