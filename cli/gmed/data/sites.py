"""Candidate sites from a file of their own, read with the clients' columns."""

from collections import Counter
from dataclasses import replace

import numpy as np

from gmed.data.checks import check_numbers
from gmed.data.column_types import category_codes, levels_of, with_ordinals
from gmed.data.remarks import Remarks, listed
from gmed.data.selection import Selection, name_column, unusable_columns
from gmed.data.table import Table
from gmed.errors import InputError
from gmed.text import counted


def with_sites(
    clients: Selection, client_table: Table, table: Table, metric: str, remarks: Remarks
) -> Selection:
    if table.pairs or table.metric == "precomputed":
        raise InputError("this file holds costs, and --sites takes a table of the clients' columns")
    table = with_ordinals(table, remarks) if metric == "gower" else table
    left_out = unusable_columns(table, metric, remarks)
    used = _matching_columns(clients, client_table, table, left_out)
    categories = {used[place] for place in clients.categorical}
    check_numbers(table, [column for column in used if column not in categories], metric)
    sites, values = table.numbers.take(used, axis=1), clients.values
    for place in clients.categorical:  # A level must have one code in both tables.
        theirs, ours = clients.columns[place], used[place]
        levels = levels_of(client_table, theirs, Remarks()) | levels_of(table, ours, remarks)
        values[:, place] = category_codes(client_table.cells(theirs), levels)
        sites[:, place] = category_codes(table.cells(ours), levels)
    taken = set(used)
    unused = {column: left_out.get(column, "") for column in range(table.width) if column not in taken}
    names = name_column(table, unused)
    labels = listed(list(map(table.label, used)))
    remarks.notes.append(f"Read {counted(len(sites), 'row')}; using {labels}.")
    if unused:
        remarks.notes.append(
            f"Left out: column{'s' * (len(unused) > 1)} {listed(list(map(table.label, unused)))}."
        )
    return replace(
        clients,
        sites=np.ascontiguousarray(sites),
        site_names=None if names is None else table.cells(names),
        site_places=table.places,
    )


def _matching_columns(
    clients: Selection, client_table: Table, table: Table, left_out: dict[int, str]
) -> list[int]:
    """By name where both files have a header, and otherwise by position."""
    if client_table.names and table.names and all(client_table.names[column] for column in clients.columns):
        seen: Counter[str] = Counter()
        used = []
        for name in clients.column_names:
            found = [c for c in table.columns_called(name) if table.names[c].casefold() == name.casefold()]
            if len(found) <= seen[name]:
                raise InputError(
                    f"the clients have a column {name!r}, and the sites do not: they have "
                    f"{listed([table.label(column) for column in range(table.width)])}. "
                    "Rename it, or leave it out with --ignore or --columns"
                )
            used.append(found[seen[name]])
            seen[name] += 1
        return used
    usable = [column for column in range(table.width) if column not in left_out]
    if len(usable) == len(clients.columns):
        place_of = {column: place for place, column in enumerate(sorted(clients.columns))}
        return [usable[place_of[column]] for column in clients.columns]
    if table.width == client_table.width:
        return clients.columns
    raise InputError(
        f"the clients have {counted(len(clients.columns), 'column')} to compare, and the sites have "
        f"{len(usable)}. Give both files a header, so that their columns are matched by name"
    )
