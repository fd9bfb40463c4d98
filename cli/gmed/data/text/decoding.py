"""From bytes to lines of text."""

import codecs
import re
import unicodedata

from gmed.data.limits import check_line_length, check_shape
from gmed.data.remarks import Remarks
from gmed.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark it starts with.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [
    "cp1251",
    "cp1250",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp866",
    "koi8_r",
    "cp932",
    "gb18030",
    "cp949",
    "big5",
]
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\u202a\u202c"
_SAMPLE = 1 << 20
# Fixed-width exports pad names with zero bytes. Anywhere else these are what a crash left of lost rows.
_NAME_PADDING = re.compile(r'(?<=[^\W\d])\x00{1,255}+(?=[,;|"\s])')


def decode(data: bytes, encoding: str | None, remarks: Remarks) -> str:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = encoding or marked or _wide_encoding(data[:4096])
    try:
        text = data.decode(known or "utf-8")
    except UnicodeError as error:
        if known:
            raise InputError(f"this is not valid {known} text ({error}); give the right --encoding") from None
        _refuse_binary(_NAME_PADDING.sub("", data[:_SAMPLE].decode("latin-1")))
        text = _decode_legacy(data.removeprefix(codecs.BOM_UTF8), remarks)
    if "\0" in text:
        text = _NAME_PADDING.sub("", text)
        _refuse_binary(text)
    return text


def split_lines(text: str) -> list[str]:
    """Not `str.splitlines`, which also breaks at characters that may stand inside a cell."""
    if not text.isascii():
        for character in _INVISIBLE:
            text = text.replace(character, "")
        text = unicodedata.normalize("NFC", text)  # So that equal-looking names are equal.
    text = text.removesuffix("\x1a").replace("\f", "")  # DOS's end of file, and page breaks.
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\n" not in text:
        text = text.replace("\x85", "\n").replace("\u2028", "\n")
    check_shape(text.count("\n"), 1)
    lines = text.split("\n")
    check_line_length(max(map(len, lines)))
    return lines


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32 without a byte-order mark, from where its zero bytes fall."""
    zeros = tuple(2 * head[start::4].count(0) > len(head) // 4 > 0 for start in range(4))
    return {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }.get((zeros[0], zeros[1], zeros[2], zeros[3]))


def _refuse_binary(text: str) -> None:
    place = text.find("\0")
    if place >= 0:
        line = text.count("\n", 0, place) + 1
        raise InputError(
            f"line {line} has a zero byte, so the file is damaged or not a table. "
            "gmed reads delimited text, ARFF, .npy, Excel and Parquet; "
            "for an unusual encoding give --encoding"
        )


def _decode_legacy(data: bytes, remarks: Remarks) -> str:
    text = data.decode("utf-8", "surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    foreign = re.findall(r"[^\0-\x7f]", text[:_SAMPLE])
    if 2 * len(stray.findall(text[:_SAMPLE])) <= len(foreign) > 0:
        guess = "UTF-8 with stray bytes of cp1252"
        text = stray.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    else:
        guess = _code_page(data)
        text = data.decode(guess, "replace")
    remarks.warnings.append(
        f"The file is not UTF-8 and was read as {guess}. If names look wrong, give --encoding."
    )
    return text


def _code_page(data: bytes) -> str:
    """Digits and separators are the same in all of these, so a wrong guess can spoil names only."""
    start = max(0, next(re.finditer(rb"[\x80-\xff]", data)).start() - 200)
    words = re.findall(rb"[@-\xff]+", data[start : start + _SAMPLE])
    foreign = [word for word in words if not word.isascii()]
    # Detectors guess badly from a few accents among Latin letters, and Western Europe is likeliest.
    in_runs = sum(bool(re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", word)) for word in foreign)
    if 4 * in_runs < len(foreign):
        return "cp1252"
    from charset_normalizer import from_bytes

    match = from_bytes(b" ".join(foreign[:2000]), cp_isolation=_CODE_PAGES, threshold=0.5).best()
    return match.encoding if match else "cp1252"
