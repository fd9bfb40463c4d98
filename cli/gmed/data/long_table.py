"""A long table, as a router writes it: one line for each pair of a client and a site, with its cost."""

from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from gmed.data.checks import check_numbers, refuse_cell
from gmed.data.lookup import find_column
from gmed.data.pairs import Numbers, collect_pairs
from gmed.data.remarks import Remarks, listed, quoted
from gmed.data.selection import Selection
from gmed.data.table import Floats, Places, Table
from gmed.errors import InputError
from gmed.text import counted


def select_pairs(
    table: Table, metric: str, keys: Sequence[str | int], weights: str | int | None, remarks: Remarks
) -> Selection:
    """Clients and sites are numbered as they first appear. Under `precomputed` they are the same points."""
    columns = [find_column(table, key) for key in (*keys, *([] if weights is None else [weights]))]
    if len(set(columns)) < len(columns):
        raise InputError("the client, the site, the cost and any weights must be different columns")
    client_ids, site_ids = (_ids(table, column) for column in columns[:2])
    check_numbers(table, columns[2:3], "costs")
    are_same = metric == "precomputed"
    if are_same:
        client_numbers = site_numbers = _numbering(
            chain.from_iterable(zip(client_ids, site_ids, strict=True))
        )
    else:
        client_numbers, site_numbers = _numbering(client_ids), _numbering(site_ids)
    clients = np.fromiter(map(client_numbers.__getitem__, client_ids), np.int64, len(client_ids))
    sites = np.fromiter(map(site_numbers.__getitem__, site_ids), np.int64, len(site_ids))

    def describe(row: int) -> tuple[str, str]:
        return table.places.line(row), f"the pair of {quoted(client_ids[row])} and {quoted(site_ids[row])}"

    shape = len(client_numbers), len(site_numbers)
    pairs = collect_pairs(clients, sites, table.numbers[:, columns[2]], shape, describe, mirror=are_same)
    names = list(client_numbers)
    first_rows = np.unique(clients, return_index=True)[1]
    sizes = (
        counted(shape[0], "point")
        if are_same
        else f"{counted(shape[0], 'client')} and {counted(shape[1], 'site')}"
    )
    remarks.notes.append(
        f"Read {counted(len(clients), 'row')} of pairs: {sizes}, with {len(pairs.costs)} of "
        f"{shape[0] * shape[1]} pairs allowed."
    )
    if unused := [table.label(column) for column in range(table.width) if column not in columns]:
        remarks.notes.append(f"Left out: column{'s' * (len(unused) > 1)} {listed(unused)} (not asked for).")
    return Selection(
        np.empty((shape[0], 0)),
        [],
        weights=None if weights is None else _client_weights(table, columns[3], clients, first_rows, names),
        row_names=names,
        places=Places(),
        site_names=None if are_same else list(site_numbers),
        pairs=pairs,
    )


def _ids(table: Table, column: int) -> list[str]:
    ids = table.cells(column)
    if "" in ids:
        refuse_cell(table, ids.index(""), column, "the id is empty")
    return ids


def _numbering(ids: Iterable[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(ids))}


def _client_weights(
    table: Table, column: int, clients: Numbers, first_rows: Numbers, names: list[str]
) -> Floats:
    """A client's weight repeats on each of its lines."""
    check_numbers(table, [column])
    if len(first_rows) < len(names):
        name = names[int(np.setdiff1d(np.arange(len(names)), clients)[0])]
        raise InputError(
            f"{quoted(name)} is never listed as the client, so it has no weight: add a line from it to itself"
        )
    cells = table.numbers[:, column]
    weights = cells[first_rows]
    for row in np.flatnonzero(cells < 0)[:1]:
        refuse_cell(table, int(row), column, f"the weight {cells[row]:g} is negative")
    for row in np.flatnonzero(cells != weights[clients])[:1]:
        first = first_rows[clients[row]]
        raise InputError(
            f"client {quoted(names[clients[row]])} has the weight {cells[first]:.15g} on "
            f"{table.places.line(int(first))} and {cells[row]:.15g} on {table.places.line(int(row))}"
        )
    return weights
