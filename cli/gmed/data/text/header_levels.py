"""Headers of several rows, as pandas writes columns of several levels."""

from typing import NamedTuple

from gmed.data.text.annotations import looks_like_units
from gmed.data.text.cells import is_word
from gmed.data.text.head import Head, Row

_MOST_LEVELS = 4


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
        levels = [_unmerged(row.cells) for row in self.levels[:-1]] + [self.levels[-1].cells]
        names = ["_".join(filter(None, column)) for column in zip(*levels, strict=True)]
        if not self.index_names:
            return names
        index = self.index_names.cells[: self.index_columns]
        is_printed = len(self.index_names.cells) < len(names) or len(self.index_names.cells) == len(index)
        return index + (names if is_printed else names[len(index) :])


def whole_header(head: Head, first: Row) -> Header:
    """The rows that make up the header, of which `first` is one."""
    below = head.below(first)[:-1]
    levels = [first]
    for row in below[:_MOST_LEVELS]:
        if _names_the_index(head, row, levels):
            while not head.is_spaced and (upper := head.above(levels[0])) and _is_upper_level(upper, first):
                levels.insert(0, upper)
            if len(levels) > 1 or head.is_spaced:
                return Header(levels, row)
        may_be_level = head.has_only_words(row) or _has_repeats(first)
        if len(row.cells) != len(first.cells) or row is head.first_identified or not may_be_level:
            break
        levels.append(row)
    count = 1
    while count < len(levels) and _is_lower_level(head, levels[count], levels[:count]):
        count += 1
    return Header(levels[:count])


def _names_the_index(head: Head, row: Row, levels: list[Row]) -> bool:
    names = row.cells[: row.filled]
    if row is head.first_identified or not all(map(is_word, names)) or len(names) >= head.width:
        return False
    if head.is_spaced:  # A printed frame, whose column names are indented past the index.
        is_indented = head.records.texts[levels[0].index][:1].isspace()
        return is_indented and len(row.cells) + len(levels[0].cells) == head.width
    # Above an index of several levels, only the last of its columns may name the levels of the header.
    is_whole = len(row.cells) == len(levels[0].cells) and all(levels[-1].cells[len(names) :][:1])
    return is_whole and all(sum(map(bool, level.cells[: len(names)])) <= 1 for level in levels)


def _is_upper_level(upper: Row, first: Row) -> bool:
    return (
        len(upper.cells) == len(first.cells)
        and bool(upper.cells[0]) == bool(first.cells[0])
        and any(upper.cells[1:])
    )


def _is_lower_level(head: Head, row: Row, levels: list[Row]) -> bool:
    if looks_like_units(row, head.numeric) or (row.cells[0] and row.label and row.label.is_annotation):
        return False
    lacks_an_id = (
        not row.cells[0]
        and not levels[0].cells[0]
        and all(other.cells[0] for other in head.typical if other is not row)
    )
    names = [name for name in Header(levels).cells if name]
    needs_a_level = len(set(names)) < len(names)
    if head.has_only_words(row):
        return lacks_an_id or needs_a_level
    is_years = all(cell.isdecimal() and 1800 <= int(cell[:5]) <= 2100 for cell in row.cells[1:])
    return needs_a_level and (lacks_an_id or (is_years and is_word(row.cells[0]) and head.ids_are_coded))


def _has_repeats(row: Row) -> bool:
    names = [name for name in _unmerged(row.cells) if name]
    return len(set(names)) < len(names)


def _unmerged(cells: list[str]) -> list[str]:
    """A spreadsheet writes a name that spans several columns in the first of them."""
    filled = cells[:2]
    for cell in cells[2:]:
        filled.append(cell or filled[-1])
    return filled
