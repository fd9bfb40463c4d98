import re
import subprocess

from gmed.report.formats.latex_text import escaped
from tests.report.support import AWKWARD_LABELS, foreign, report, spread, store, tool


def compiled(folder, *arguments):
    """The log of a pdflatex run that succeeded."""
    report(*arguments, "--output", folder / "report.tex")
    command = [
        tool("pdflatex"),
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        "report.tex",
    ]
    finished = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert finished.returncode == 0, finished.stdout[-2000:]
    return (folder / "report.log").read_text(errors="replace")


def test_escapes():
    assert escaped("a_b & c") == r"a\_b \& c"
    assert escaped("<b>--[1]") == r"\textless{}b\textgreater{}-{}-{[}1{]}"
    assert escaped("Жадный ΩλÉ") == r"Zhadnyj $\Omega$$\lambda$\'{E}"
    assert "U+9057" in escaped("遗")


def test_any_label_compiles(tmp_path):
    every = "".join(map(chr, [*range(1, 0x500), *range(0x2010, 0x2030)]))
    labels = [*AWKWARD_LABELS, *(f"[{every[start : start + 16]}]" for start in range(0, len(every), 16))]
    rows = dict.fromkeys(labels, (1, 2)) | {"pam": (3, 4)}
    store(tmp_path, rows, title=" ".join(AWKWARD_LABELS), dataset="100%_{data")
    assert "Missing character" not in compiled(tmp_path, tmp_path)
    assert (tmp_path / "report.tex").read_text().isascii()


def test_large_reports_stay_on_their_pages(tmp_path):
    for k in range(1, 101):
        store(tmp_path, {f"algorithm-{number}": (5, 6) for number in range(6)}, k=k, bound=4.0)
    for seed in range(30):
        store(tmp_path, {"pam": spread(50), "mine": spread(1)}, experiment="many", spec_seed=seed)
    foreign(tmp_path / "a.csv", {"pam-vns3-r": spread(9500), "pam": spread(9900)}, "chess", 50, "sqeuclidean")
    log = compiled(tmp_path, tmp_path, "--extra-stats")
    assert "Overfull" not in log
    assert "too large" not in log
    source = (tmp_path / "report.tex").read_text()
    assert r"mine $\uparrow$$\nearrow$ & \textbf{1.0000}" in source
    assert re.search(r"t-test p = \d\.\d\$\{\}\\times10\^\{-\d+\}\$", source)
    assert source.count(r"\toprule") == source.count(r"\bottomrule") > 60
