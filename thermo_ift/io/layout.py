"""Where a table begins among the first lines of a file: its header, a row of units, and the titles above."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from thermo_ift.io import limits, units
from thermo_ift.io.headers import marks_a_header, parsed
from thermo_ift.io.numerals import is_empty, is_number

Line = tuple[int, list[Any]]  # its number, and its cells
SAMPLE = limits.LINES_ABOVE_HEADER + 50  # lines that are not blank

_LOCANT = r"(?:\d{1,2}|[NnOo])['\u2032]*"
_ENDS_IN_LOCANT = re.compile(rf"(?:^|[\s_(\[,-]){_LOCANT}$")
_REST_OF_NAME = re.compile(rf"(?:{_LOCANT},)*{_LOCANT}-[A-Za-z(\[]")
_COMMENT = re.compile(r"\s*#(?![A-Z/0-9]+[!?]?$)")  # but #N/A is a spreadsheet's error


class Layout(NamedTuple):
    """The header is `lines[at]`, and the data begin at `lines[start]`. It is `certain` if it names a quantity."""

    at: int
    start: int
    headers: list[str]
    certain: bool


def is_blank(cells: Sequence[Any]) -> bool:
    return all(map(is_empty, cells))


def is_comment(cells: Sequence[Any]) -> bool:
    return isinstance(cells[0], str) and bool(_COMMENT.match(cells[0])) and not any(map(is_number, cells))


def filled_width(cells: Sequence[Any]) -> int:
    width = len(cells)
    while width and is_empty(cells[width - 1]):
        width -= 1
    return width


def rejoined(cells: Sequence[str]) -> list[str]:
    """Mends what unquoted commas have cut: "1,2-dichloroethane", and "Temperature, K"."""
    joined: list[str] = []
    for cell in reversed(cells):
        if joined and (
            (_ENDS_IN_LOCANT.search(cell) and _REST_OF_NAME.match(joined[-1]) and not parsed(cell).quantity)
            or (units.is_known(joined[-1]) and not is_number(cell) and cell and not parsed(cell).unit)
        ):
            joined[-1] = f"{cell},{joined[-1]}"
        else:
            joined.append(cell)
    return joined[::-1]


def layout_of(lines: Sequence[Line], delimiter: str = "") -> Layout:
    """`lines` are the first that are not blank; there is at least one."""
    rows = [cells for _, cells in lines]
    marked = _marked_header([rejoined(cells) for cells in rows] if delimiter == "," else rows)
    at = _widest_text(rows) if marked is None else marked
    headers = ["" if cell is None else str(cell).strip() for cell in rows[at]]
    if delimiter == ",":
        widths = [len(cells) for cells in rows[at + 1 :] if any(map(is_number, cells))]
        if not widths or max(set(widths), key=widths.count) < len(headers):
            headers = [header.strip() for header in rejoined(rows[at])]
    if at + 1 < len(rows) and _is_units_row(headers, rows[at + 1]):
        stated = [*rows[at + 1], *[None] * len(headers)]
        return Layout(at, at + 2, list(map(_with_unit, headers, stated)), marked is not None)
    return Layout(at, at + 1, headers, marked is not None)


def _marked_header(rows: Sequence[Sequence[Any]]) -> int | None:
    """A title may name the temperature too, so that a later line can take its place, but never once data began."""
    found, width, notes_between = None, 0, False
    for at, cells in enumerate(rows[: limits.LINES_ABOVE_HEADER + 1]):
        filled, numbers = sum(not is_empty(cell) for cell in cells), sum(map(is_number, cells))
        if found is not None and numbers:
            if filled > 2 or numbers == 2:
                break
            notes_between = True
        elif filled > max(2 * numbers, width if notes_between else min(width, 1)) and any(map(marks_a_header, cells)):
            found, width, notes_between = at, filled, False
    return found


def _widest_text(rows: Sequence[Sequence[Any]]) -> int:
    """The fullest line above the first of data."""
    filled = [sum(not is_empty(cell) for cell in cells) for cells in rows]
    usual = sorted(filled)[len(filled) // 2]
    data = next((at for at, cells in enumerate(rows) if filled[at] >= usual and any(map(is_number, cells))), len(rows))
    return max(range(max(data, 1)), key=lambda at: (min(filled[at], usual), at if data < len(rows) else -at))


def _is_units_row(headers: Sequence[str], cells: Sequence[Any]) -> bool:
    texts = [(header, str(cell)) for header, cell in zip(headers, cells, strict=False) if not is_empty(cell)]
    if any(map(is_number, cells)) or not texts:
        return False
    return any(parsed(header).quantity and units.is_known(text) for header, text in texts) or all(
        units.is_known(text) or units.key_of(text) in units.NONE for _, text in texts
    )


def _with_unit(header: str, cell: object) -> str:
    unit = "" if cell is None else re.sub(r"^[(\[](.*)[)\]]$", r"\1", str(cell).strip())
    return header if units.key_of(unit) in (*units.NONE, units.key_of(parsed(header).unit)) else f"{header} ({unit})"
