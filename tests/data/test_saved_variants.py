"""One table, saved in the ways that people and programs save tables."""

import bz2
import gzip
import io
import lzma
import unicodedata
import zipfile

import pytest

HEADER = "city,size,income\n"
ROWS = "Zürich,-1.5,1200.25\nSão Paulo,0.25,30\nKöln,7,45000.5\nOslo,-2.75,8\n"
CLEAN = HEADER + ROWS
VALUES = [[-1.5, 1200.25], [0.25, 30], [7, 45000.5], [-2.75, 8]]
NAMES = ["Zürich", "São Paulo", "Köln", "Oslo"]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
LINES = CLEAN.splitlines()


def each_line(template, lines=LINES):
    return "".join(template.format(*line.split(",")) + "\n" for line in lines)


def zipped(text):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("table.csv", text)
    return buffer.getvalue()


VARIANTS = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "two marks": "\ufeff\ufeff" + CLEAN,
    "stray legacy byte": CLEAN.encode().replace("ö".encode(), b"\xf6"),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    **{f"line ends {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n")},
    "mixed line ends": CLEAN.replace("\n", "\r\n", 2),
    "no final line end": CLEAN.rstrip(),
    "DOS end mark": CLEAN + "\x1a",
    "zero bytes after a name": CLEAN.replace("Oslo", "Oslo\0\0"),
    **{f"separator {gap!r}": CLEAN.replace(",", gap) for gap in (";", "\t", "|", ", ", " ; ", ",\t", "    ")},
    "decimal commas": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "quoted decimal commas": each_line('"{}","{}","{}"').replace(".", ","),
    "sep line": "sep=;\n" + EUROPEAN,
    "sep line after a mark": ("sep=,\r\n" + CLEAN).encode("utf-8-sig"),
    "all quoted": each_line('"{}","{}","{}"'),
    "quoted and padded": each_line('"{}", "{}" , "{}"'),
    "quoted names and spaces": each_line('"{}" {} {}'),
    "aligned": each_line("{:<12}{:>8}{:>12}"),
    "Markdown table": each_line("| {} | {} | {} |").replace("\n", "\n|---|--:|--:|\n", 1),
    "Markdown fence": f"```csv\n{CLEAN}```\n",
    "padded": each_line("  {} , {}\u00a0,{}  "),
    "trailing separator": each_line("{},{},{},"),
    "trailing separators": each_line("{},{},{},,,"),
    "trailing separator in the data only": HEADER + ROWS.replace("\n", ",\n"),
    "trailing separator in the header only": CLEAN.replace("\n", ",\n", 1),
    "trailing separator in one row": CLEAN.replace("30\n", "30,\n"),
    "empty first column": each_line(",{},{},{}"),
    "blank rows": "\n \n" + CLEAN.replace("Köln", '\n,,\n \t\n"","",""\nKöln') + ",,\n\n",
    "title": "Survey of cities\n" + CLEAN,
    "title with commas": "Cities, towns, and villages\n\n" + CLEAN,
    "padded title": "Survey 2024,,\n,,\n" + CLEAN,
    "title with a year": "Survey,2024\n" + CLEAN,
    "title above semicolons": "Cities, towns, villages\n" + EUROPEAN,
    "export details": "Operator:,Lee\nDate:,2024-01-05\nRows:,4\n\n" + CLEAN,
    "many title lines": "".join(f"Remark {letter}\n" for letter in "abcdefghij") + CLEAN,
    "group names above the header": "Place,Measures,\n" + CLEAN,
    "units": HEADER + ",km2,[EUR]\n" + ROWS,
    "dashes for units": HEADER + ",-,-\n" + ROWS,
    "comments": '# made by "a tool\n% more, and, more\n'
    + CLEAN.replace("Köln", "# Bonn,1,2\nKöln")
    + "// end\n",
    "header in a comment": "# " + CLEAN,
    "repeated header": CLEAN.replace("Köln", HEADER + "Köln"),
    "total": CLEAN + "Total,3,46238.75\n",
    "footer": CLEAN + "\nSource: census office\n",
    "padded footer": CLEAN + "Source: census office,,\n",
    "row count below": CLEAN + "(4 rows)\n",
    "pandas index": "," + HEADER + "".join(f"{row},{line}\n" for row, line in enumerate(LINES[1:])),
    "pandas index saved twice": "Unnamed: 0,"
    + HEADER
    + "".join(f"{n},{line}\n" for n, line in enumerate(LINES[1:])),
    "R row names": "size,income\n" + ROWS,
    "R row names with spaces": '"size" "income"\n' + each_line('"{}" {} {}', LINES[1:]),
    "notes that most rows omit": CLEAN.replace("income", "income,note").replace("30\n", "30,checked\n"),
    "line break in a cell": each_line("{},{},{},x").replace("30,x", '30,"a,\r\n\r\n""b"",\n# c"'),
    "inch mark": each_line('{},{},{},5" pipe').replace('income,5" pipe', "income,part"),
    "dates": each_line("{},{},{},31.01.2024").replace("income,31.01.2024", "income,day"),
    "thousands commas": CLEAN.replace("1200.25", '"1,200.25"').replace("45000.5", '"45,000.5"'),
    "thousands points": EUROPEAN.replace("1200", "1.200").replace("45000", "45.000"),
    "thousands spaces": EUROPEAN.replace("1200", "1 200").replace("45000", "45\u202f000"),
    "thousands apostrophes": CLEAN.replace("1200", "1'200").replace("45000", "45’000"),
    "currency": each_line("{},{},${}").replace("$income", "income"),
    "exponents": CLEAN.replace("1200.25", "1.20025E+03").replace("0.25,", "2.5D-01,"),
    "typographic minus": CLEAN.replace("-", "−"),
    "accountants' minus": CLEAN.replace("-1.5", "(1.5)").replace("-2.75", "2.75-"),
    "bare point and plus": CLEAN.replace(",0.25", ",.25").replace(",7,", ",+7.,"),
    "full-width digits": CLEAN.replace("-1.5", "－１．５"),
    "numbers kept as text": CLEAN.replace(",30", ",'30").replace(",8", ',="8"'),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip of UTF-16": gzip.compress(EUROPEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped(CLEAN),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_reads_like_the_clean_file(read, variant):
    dataset = read(VARIANTS[variant])
    assert dataset.values.tolist() == VALUES
    assert dataset.column_names == ["size", "income"]
    assert dataset.row_names == NAMES
    assert dataset.digest == read(CLEAN).digest


BARE = "1.5 -2 300\n4 5.25 6\n7 8 9.125\n10 11 12\n"
BARE_VARIANTS = {
    "spaces": BARE,
    "commas": BARE.replace(" ", ","),
    "semicolons": BARE.replace(" ", ";").replace(".", ","),
    "spaces and decimal commas": BARE.replace(".", ","),
    "tabs and spaces mixed": "1.5\t-2 300\n4\t5.25 6\n7\t8\t9.125\n10\t11 12\n",
    "aligning tabs": "1.5\t\t-2\t300\n4\t5.25\t6\n7\t\t8\t9.125\n10\t11\t\t12\n",
    "uneven padding": "  1.5  -2 300\n    4 5.25  6\n 7    8  9.125 \n10  11   12\n",
    **{f"title of {words} words": " ".join(["Results"] * words) + "\n\n" + BARE for words in range(1, 6)},
    "title above commas": "Results\n" + BARE.replace(" ", ","),
    "names with spaces": "sepal length  sepal width  petal length\n" + BARE,
    "numpy's header": "# x y z\n" + BARE,
    "row commented out": BARE + "#1 2 3\n",
    "pandas print-out": "   x  y  z\n"
    + "".join(f"{n}  {line}\n" for n, line in enumerate(BARE.splitlines())),
    "pandas default names": ",0,1,2\n"
    + "".join(f"{n},{x.replace(' ', ',')}\n" for n, x in enumerate(BARE.splitlines())),
}


@pytest.mark.parametrize("variant", BARE_VARIANTS)
def test_a_variant_of_bare_numbers(read, variant):
    assert read(BARE_VARIANTS[variant]).values.tolist() == [
        [1.5, -2, 300],
        [4, 5.25, 6],
        [7, 8, 9.125],
        [10, 11, 12],
    ]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Москва", "Красноярск", "Новосибирск"]),
        ("cp932", ["とうきょう都", "おおさか府", "ほっかいどう"]),
    ],
)
def test_a_legacy_code_page_is_guessed_and_said(read, encoding, names):
    content = ("name,x\n" + "".join(f"{name},{row}.5\n" for row, name in enumerate(names))).encode(encoding)
    guessed, told = read(content), read(content, encoding=encoding)
    assert guessed.row_names == told.row_names == names
    assert "--encoding" in guessed.warnings[0]
    assert not told.warnings


def test_what_was_skipped_is_said(read):
    dataset = read("Survey\n" + CLEAN.replace("Köln", "\n# remark\nKöln") + "Total,3,46238.75\n")
    notes = "\n".join(dataset.notes)
    for fact in (
        "commas",
        "header on line 2",
        "'Survey'",
        "1 blank row",
        "1 comment",
        "4 rows",
        "'city' (text)",
    ):
        assert fact in notes
    assert "line 9" in dataset.warnings[0]
