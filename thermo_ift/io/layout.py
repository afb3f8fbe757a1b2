"""Where a table begins among the first lines of a file: its header, a row of units, and the titles above them."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from thermo_ift.io import limits, units
from thermo_ift.io.headers import marks_header_row, parse_header
from thermo_ift.io.numerals import is_empty, is_number

Cell = Any  # text, a value from a workbook or a DataFrame, or None
Line = tuple[int, list[Cell]]  # a line's number in its file, and its cells

# The layout is told from this many lines that are not blank: the most titles allowed, and some rows of data.
SAMPLE_LINES = limits.LINES_ABOVE_HEADER + 50

_LOCANT = r"(?:\d{1,2}|[NnOo])['\u2032]*"  # the 1 and 2 of 1,2-dichloroethane, or the N of N,N-dimethylformamide
_ENDS_IN_LOCANT = re.compile(rf"(?:^|[\s_(\[,-]){_LOCANT}$")
_BEGINS_WITH_LOCANTS = re.compile(rf"(?:{_LOCANT},)*{_LOCANT}-[A-Za-z(\[]")
_COMMENT = re.compile(r"\s*#(?![A-Z/0-9]+[!?]?$)")  # but not a spreadsheet's error, such as #N/A
_IN_BRACKETS = re.compile(r"^[(\[](.*)[)\]]$")


class Layout(NamedTuple):
    """The places of the header and of the first row of data, as indices into the lines that are not blank.

    The layout `is_certain` if the header names a temperature or a tension.
    """

    header_index: int
    data_index: int
    headers: list[str]
    is_certain: bool


def is_blank(cells: Sequence[Cell]) -> bool:
    """Return whether every cell is empty."""
    return all(map(is_empty, cells))


def has_number(cells: Sequence[Cell]) -> bool:
    """Return whether any cell holds a number."""
    return any(map(is_number, cells))


def is_comment(cells: Sequence[Cell]) -> bool:
    """Return whether the line begins with # and holds no number."""
    return isinstance(cells[0], str) and bool(_COMMENT.match(cells[0])) and not has_number(cells)


def filled_width(cells: Sequence[Cell]) -> int:
    """Return the number of cells up to the last that is not empty."""
    width = len(cells)
    while width and is_empty(cells[width - 1]):
        width -= 1
    return width


def rejoin_at_commas(cells: Sequence[str]) -> list[str]:
    """Return the cells with those joined again that an unquoted comma cut: "1,2-dichloroethane", "Temperature, K"."""
    from_the_right: list[str] = []
    for cell in reversed(cells):
        if from_the_right and _were_one_cell(cell, from_the_right[-1]):
            from_the_right[-1] = f"{cell},{from_the_right[-1]}"
        else:
            from_the_right.append(cell)
    return from_the_right[::-1]


def _were_one_cell(left: str, right: str) -> bool:
    """Return whether two cells are the halves of a chemical name, or a name and its unit."""
    if _ENDS_IN_LOCANT.search(left) and _BEGINS_WITH_LOCANTS.match(right) and not parse_header(left).quantity:
        return True
    return units.is_known(right) and bool(left) and not is_number(left) and not parse_header(left).unit


def find_layout(lines: Sequence[Line], delimiter: str = "") -> Layout:
    """Return the layout of a table from its first lines that are not blank, of which there must be at least one.

    `delimiter` is empty for a workbook.
    """
    rows = [cells for _, cells in lines]
    candidates = [rejoin_at_commas(cells) for cells in rows] if delimiter == "," else rows
    marked = _index_of_marked_header(candidates)
    header_index = _index_of_fullest_text(rows) if marked is None else marked

    data_index = header_index + 1
    headers = _headers(rows[header_index], rows[data_index:], delimiter)
    if data_index < len(rows) and _is_row_of_units(headers, rows[data_index]):
        unit_cells = rows[data_index][: len(headers)]
        headers = [_with_unit(header, cell) for header, cell in zip_longest(headers, unit_cells)]
        data_index += 1
    return Layout(header_index, data_index, headers, is_certain=marked is not None)


def _index_of_marked_header(rows: Sequence[Sequence[Cell]]) -> int | None:
    """Return the index of the row that heads a temperature or a tension, or None if there is none.

    A title may name the temperature too, so a later row can take its place, but never once the data have begun.
    """
    found = None
    found_width = 0
    has_notes_below = False
    for index, cells in enumerate(rows[: limits.LINES_ABOVE_HEADER + 1]):
        filled = _count_filled(cells)
        numbers = sum(map(is_number, cells))
        if found is not None and numbers:
            is_data = filled > 2 or numbers == 2
            if is_data:
                break
            has_notes_below = True  # such as "Run, 5"; they could also be the data of a narrow table
            continue
        width_to_exceed = found_width if has_notes_below else min(found_width, 1)
        is_mostly_text = filled > 2 * numbers
        if is_mostly_text and filled > width_to_exceed and any(map(marks_header_row, cells)):
            found = index
            found_width = filled
            has_notes_below = False
    return found


def _index_of_fullest_text(rows: Sequence[Sequence[Cell]]) -> int:
    """Return the index of the fullest row above the data.

    Of equally full rows it is the nearest to the data, or the first if there are no data.
    """
    filled = [_count_filled(cells) for cells in rows]
    median = sorted(filled)[len(filled) // 2]
    candidates = range(len(rows))
    for index, cells in enumerate(rows):
        if filled[index] >= median and has_number(cells):
            candidates = range(max(index, 1))[::-1]
            break
    return max(candidates, key=lambda index: min(filled[index], median))


def _count_filled(cells: Sequence[Cell]) -> int:
    return sum(not is_empty(cell) for cell in cells)


def _headers(cells: Sequence[Cell], rows_below: Sequence[Sequence[Cell]], delimiter: str) -> list[str]:
    """Return the headers as text. They are joined again at commas if there are more of them than the data need."""
    if delimiter == ",":
        widths = [len(row) for row in rows_below if has_number(row)]
        commonest_width = max(set(widths), key=widths.count, default=0)
        if commonest_width < len(cells):
            cells = rejoin_at_commas(cells)
    return ["" if cell is None else str(cell).strip() for cell in cells]


def _is_row_of_units(headers: Sequence[str], cells: Sequence[Cell]) -> bool:
    """Return whether a row has no numbers, and either a unit under a quantity or nothing but units."""
    pairs = [(header, str(cell)) for header, cell in zip(headers, cells, strict=False) if not is_empty(cell)]
    if has_number(cells) or not pairs:
        return False
    if any(parse_header(header).quantity and units.is_known(text) for header, text in pairs):
        return True
    return all(units.is_known(text) or units.key_of(text) in units.NO_UNIT for _, text in pairs)


def _with_unit(header: str, cell: Cell) -> str:
    """Return the header with the unit from the cell below it, unless that adds nothing."""
    unit = "" if cell is None else _IN_BRACKETS.sub(r"\1", str(cell).strip())
    key = units.key_of(unit)
    if key in units.NO_UNIT or key == units.key_of(parse_header(header).unit):
        return header
    return f"{header} ({unit})"
