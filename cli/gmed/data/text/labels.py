"""The words with which a row says that it is not data. To teach the reader another, add it here."""

import re
from typing import NamedTuple

LOWER, UPPER, TARGET, UNITS, TEST = "lower limit", "upper limit", "target", "units", "test"
SUM, MEAN, MEDIAN, DEVIATION, VARIANCE = "sum", "mean", "median", "deviation", "variance"
COUNT, MINIMUM, MAXIMUM, RANGE, OTHER_STATISTIC = "count", "minimum", "maximum", "range", "statistic"


class Label(NamedTuple):
    kind: str
    may_be_a_name: bool  # `Max`, `Total` or `Target` could be a real row. Only its numbers can tell.

    @property
    def is_annotation(self) -> bool:
        """About the columns, as a tester writes it. Anything else is computed from the rows."""
        return self.kind in (LOWER, UPPER, TARGET, UNITS, TEST)

    @property
    def side(self) -> str | None:
        return {LOWER: LOWER, MINIMUM: LOWER, UPPER: UPPER, MAXIMUM: UPPER}.get(self.kind)


_LIMIT = r"(spec(ification)?|test|control|tol(erance)?)?(limit|lim|spec|tol(erance)?|bound|threshold)s?"
_LOW, _HIGH = r"(l|lo|low|lwr|lower|min|minimum)", r"(u|h|hi|high|higher|upp?|upr|upper|max|maximum)"
# For each kind: the spellings that are nobody's name, and those that may be one. Without case or gaps.
_SPELLINGS = {
    LOWER: (
        rf"{_LOW}{_LIMIT}|{_LIMIT}{_LOW}|lsl|lowl|untere?grenze|нижнийпредел|下限值?",
        "lo|low|lower|ll|l[cta]l|u[et]?g",
    ),
    UPPER: (
        rf"{_HIGH}{_LIMIT}|{_LIMIT}{_HIGH}|usl|highl|obere?grenze|верхнийпредел|上限值?",
        "hi|high|upper|[uh]l|u[cta]l|o[et]?g",
    ),
    TARGET: (rf"{_LIMIT}|(target|nominal)value|sollwert|resolution", "target|nominal|nom|typ|typical"),
    UNITS: ("(test)?units?|uom|unitofmeasure(ment)?|einheit(en)?|unités?|едизм", "$^"),
    TEST: (
        "(tests?|param(eter)?)(no|nr|num|number|#|id|name|text|txt)s?|t(no|num|name)|parameters?",
        "tests?|number|num|no|pins?|channel",
    ),
    SUM: (
        "(grand|sub|col|column)totals?|gesamt(summe|ergebnis)|zwischensumme|totalgénéral|合计|总计|合計",
        "totals?|totale|totaal|sum|summe|suma|somme|gesamt|insgesamt|итого|всего|сумма|all|overall"
        "|razem|toplam|celkem|totalt|σύνολο|∑",
    ),
    MEAN: (
        "(grand|overall|col|column|arithmetic)(mean|average)|avg|mittelwert|durchschnitt|среднее|平均値?",
        "means?|averages?|ave|moyenne|media|média|promedio|gemiddelde|średnia|x̄|xbar",
    ),
    MEDIAN: ("$^", "median|50%"),
    DEVIATION: ("(st|std|standard|s)dev(iation)?[sp]?|stabw|standardabweichung|écarttype", "std?|sd|sigma|σ"),
    VARIANCE: ("$^", "var|variance|varianz"),
    COUNT: ("(sample|valid)(size|count|n)|nobs", "count|n|anzahl"),
    MINIMUM: ("$^", "min|minimum|мин|минимум"),
    MAXIMUM: ("$^", "max|maximum|макс|максимум"),
    RANGE: ("$^", "range"),
    OTHER_STATISTIC: (
        r"[cp]pk|(st|std|standard)err(or)?|skewness|kurtosis|(summary)?statistics|summary|[13](st|rd)qu",
        "25%|75%|cp|cv|rsd|sem?|iqr|mode|skew|yield",
    ),
}
_NOISE = re.compile(r"(?<=\w) ?[(\[].*[)\]]|[\s_.:*/()\[\]<>+-]")
_LONGEST = 40
# Words that hint at a statistic from inside a longer name, as in `Lot mean`, `Mean+3s` or `3 sigma`.
_HINTS = {
    SUM: "(sub)?totals?|sum",
    MEAN: "mean|average|avg",
    MEDIAN: "median",
    DEVIATION: "(st|std)?dev(iation)?|std|sigma|σ",
    OTHER_STATISTIC: "q[13]|(quart|quant|percent)ile|[cp]pk|cv|rsd|variance",
}
_ANY_HINT = "|".join(rf"(?P<{kind}>(?<![^\W\d_])({words})(?![^\W_]))" for kind, words in _HINTS.items())


def read_hint(cell: str) -> tuple[str, str] | None:
    """The kind of statistic that the cell mentions, and the word that does so."""
    found = re.search(_ANY_HINT, cell.lower()) if len(cell) <= _LONGEST else None
    return (found.lastgroup, found[0]) if found and found.lastgroup else None


def read_label(cell: str) -> Label | None:
    if len(cell) > _LONGEST or cell[-1:].isdigit():
        return None
    found = re.fullmatch(_ANY_LABEL, _NOISE.sub("", cell.casefold()) or "?")
    return _LABELS[found.lastgroup] if found and found.lastgroup else None


_LABELS = {
    f"g{place}_{may_be_a_name:d}": Label(kind, may_be_a_name)
    for place, kind in enumerate(_SPELLINGS)
    for may_be_a_name in (False, True)
}
# Compiled on first use: a file of bare numbers never needs it.
_ANY_LABEL = "|".join(
    f"(?P<{group}>{_SPELLINGS[label.kind][label.may_be_a_name]})" for group, label in _LABELS.items()
)
