"""Choosing a tester's parts and tests, so that a metric that allows no gaps finds none."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gmed.data.lookup import find_columns
from gmed.data.remarks import Remarks, listed
from gmed.data.table import Table
from gmed.errors import InputError
from gmed.text import counted

Keys = Sequence[str | int]


def choose_parts(
    table: Table, metric: str, columns: Keys, ignore: Keys, remarks: Remarks
) -> tuple[Table, Keys, Keys]:
    """The table to cluster, and `columns` and `ignore` by their names in it. Any other table is left alone.

    A failing part stops early, and some tests run on a sample only. `gower` keeps every part that has a
    measurement. Other metrics keep the tests that at least half of those have, or the tests asked for, and
    the parts that have all of them.
    """
    if table.parts is None:
        return table, columns, ignore
    asked, ignored = _tests(table, columns), _tests(table, ignore)
    present = ~np.isnan(table.numbers)
    used = [test for test in asked or range(table.width) if test not in ignored]
    rare = set()
    if metric != "gower" and not asked:
        rare = {test for test in used if 2 * present[:, test].sum() < len(present)}
    used = [test for test in used if test not in rare]
    enough = present[:, used].any(axis=1) if metric == "gower" else present[:, used].all(axis=1)
    rows: list[int] = np.flatnonzero(enough).tolist()
    if not (used and rows):
        cause = f"no part has all {len(used)} tests" if used else "no test is common enough"
        raise InputError(f"{cause}: choose tests with --columns, or use --metric gower, which allows gaps")
    if rare:
        remarks.notes.append(
            f"Left out {counted(len(rare), 'test')} that under half of the {len(present)} measured parts "
            f"have: {listed([table.label(test) for test in sorted(rare)])}."
        )
    if dropped := len(present) - len(rows):
        cause = "all the tests used" if metric == "gower" else "a test; --metric gower keeps such parts"
        remarks.notes.append(f"Left out {dropped} of {len(present)} measured parts, for lack of {cause}.")
    kept = [test for test in range(table.width) if test not in rare]
    lines = table.places.lines
    chosen = Table(
        table.numbers[rows][:, kept],
        [table.name(test) for test in kept],
        places=replace(table.places, lines=lines and [lines[row] for row in rows]),
        parts=[table.parts[row] for row in rows],
    )
    return chosen, [table.name(test) for test in asked], [table.name(test) for test in ignored]


def _tests(table: Table, keys: Keys) -> dict[int, None]:
    """In the order given. A test's number stands for its name."""
    by_number: dict[str, list[int]] = {}
    for test in range(table.width):
        by_number.setdefault(table.name(test).partition(" ")[0], []).append(test)
    return dict.fromkeys(
        test for key in keys for test in by_number.get(str(key).strip()) or find_columns(table, key)
    )
