"""Headers of several rows, as pandas writes columns of several levels."""

from typing import NamedTuple

from gmed.data.text.annotations import looks_like_units
from gmed.data.text.cells import is_word
from gmed.data.text.head import Head, Row
from gmed.data.text.number_names import heads_labels
from gmed.data.text.splitting import trimmed

_MOST_LEVELS = 4
_MOST_TITLE_LINES = 10


class Header(NamedTuple):
    levels: list[Row]
    index_names: Row | None = None  # The row that pandas adds to name the index, with nothing else in it.

    @property
    def rows(self) -> list[Row]:
        return [*self.levels, self.index_names] if self.index_names else self.levels

    @property
    def last(self) -> Row:
        return self.rows[-1]

    def describe(self) -> str:
        return f"the header on {self.rows[0].place}" + f" to {self.last.place}" * (len(self.rows) > 1)

    @property
    def index_columns(self) -> int:
        return self.index_names.filled if self.index_names else 0

    @property
    def cells(self) -> list[str]:
        """Each column's names from the top down, joined by underscores."""
        if len(self.levels) == 1 and not self.index_names:
            return self.levels[0].cells
        lowest = self.levels[-1].cells
        levels = [_unmerged(row.cells, 2, len(trimmed(lowest))) for row in self.levels[:-1]] + [lowest]
        names = ["_".join(filter(None, column)) for column in zip(*levels, strict=True)]
        if not self.index_names:
            return names
        index = self.index_names.cells[: self.index_columns]
        is_printed = len(self.index_names.cells) < len(names) or len(self.index_names.cells) == len(index)
        return index + (names if is_printed else names[len(index) :])


def header_with_index_names(head: Head) -> Header | None:
    """A header that ends in pandas' row of index names: the surest sign of where a table starts."""
    for place, row in enumerate(head.rows[:-1][: _MOST_LEVELS + _MOST_TITLE_LINES]):
        names = row.cells[: row.filled]
        if len(names) >= head.width or not all(map(is_word, names)) or row is head.first_identified:
            continue
        levels: list[Row] = []
        for upper in reversed(head.rows[:place]):
            is_title = len(levels) > 1 and upper is not head.above(levels[0])
            if is_title or not _may_be_a_level(head, upper, row):
                break
            levels.insert(0, upper)
        if head.is_spaced and levels and all(map(is_word, levels[-1].cells)):
            return Header(levels, row)
        if not head.is_spaced and 1 < len(levels) <= _MOST_LEVELS and _are_levels(head, levels, len(names)):
            return Header(levels, row)
    return None


def _may_be_a_level(head: Head, row: Row, index_names: Row) -> bool:
    count = index_names.filled
    if head.is_spaced:  # A printed frame, whose column names are indented past the index.
        return head.records.texts[row.index][:1].isspace() and count + len(row.cells) == head.width
    # One of the cells above the index may name the level.
    is_whole = len(row.cells) == len(index_names.cells) == head.width
    return is_whole and sum(map(bool, row.cells[:count])) <= 1 and bool(row.cells[count])


def _are_levels(head: Head, levels: list[Row], index_columns: int) -> bool:
    """As opposed to a title or a header above rows of data, of which one has lost its values."""
    end = len(trimmed(levels[-1].cells))
    *uppers, lowest = (row.cells[index_columns:end] for row in levels)
    if not all(lowest) or looks_like_units(levels[-1], head.numeric):
        return False
    is_unnamed = not any(levels[0].cells[:index_columns])
    if all(map(is_word, lowest)):
        return is_unnamed or all(map(all, uppers)) or _has_repeats(lowest)
    lacks_an_id = not any(levels[-1].cells[:index_columns])
    if is_unnamed and lacks_an_id:
        return True
    return _has_repeats(_unmerged(uppers[-1], 1, len(lowest))) and (is_unnamed or _are_years(lowest))


def whole_header(head: Head, first: Row) -> Header:
    """`first`, and the further levels of names below it."""
    levels = [first]
    for row in head.below(first)[:-1][: _MOST_LEVELS - 1]:
        if len(row.cells) != len(first.cells) or not _is_lower_level(head, row, levels):
            break
        levels.append(row)
    return Header(levels)


def _is_lower_level(head: Head, row: Row, levels: list[Row]) -> bool:
    if row is head.first_identified or looks_like_units(row, head.numeric):
        return False
    if row.cells[0] and row.label and row.label.is_annotation:
        return False
    others = (other for other in head.typical if other is not row)
    lacks_an_id = not row.cells[0] and not levels[0].cells[0] and all(other.cells[0] for other in others)
    needs_a_level = _has_repeats(Header(levels).cells)
    if head.has_only_words(row):
        return lacks_an_id or needs_a_level
    is_series = heads_labels(row.cells[0]) and _are_years(row.cells[1:])
    return needs_a_level and (lacks_an_id or is_series)


def _are_years(cells: list[str]) -> bool:
    return all(len(cell) == 4 and cell.isdecimal() and 1800 <= int(cell) <= 2100 for cell in cells)


def _has_repeats(cells: list[str]) -> bool:
    names = [name for name in cells if name]
    return len(set(names)) < len(names)


def _unmerged(cells: list[str], start: int, end: int) -> list[str]:
    """A spreadsheet writes a name that spans several columns in the first of them."""
    filled = cells[:start]
    for cell in cells[start:end]:
        filled.append(cell or filled[-1])
    return filled + cells[len(filled) :]
