"""Tables written row by row, in such a way that a spreadsheet shows text as text and never runs it as a formula."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from types import ModuleType
from typing import IO

from thermo_ift._errors import InputError
from thermo_ift.io.layout import Cell
from thermo_ift.io.numerals import Percent, is_number
from thermo_ift.io.workbook import MAX_SHEET_ROWS, Sheet, import_openpyxl

_MAX_CELL_LENGTH = 32_767  # characters, the limit of the xlsx format
_STARTS_A_FORMULA = re.compile(r"\s*[-+=@].", re.DOTALL)
_FORBIDDEN_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class _UnixLineEndings:
    """A stream that turns the CR LF at the end of each line into LF.

    The csv module could write LF itself, but would then not quote a cell that holds a lone CR.
    """

    def __init__(self, stream: IO[str]) -> None:
        self._stream = stream

    def write(self, line: str) -> None:
        self._stream.write(line[:-2] + "\n")


def write_csv(stream: IO[str], rows: Iterable[Sequence[Cell]]) -> None:
    """Write the rows with commas between their cells."""
    writer = csv.writer(_UnixLineEndings(stream))
    writer.writerows(map(_csv_cell, row) for row in rows)


def _csv_cell(cell: Cell) -> Cell:
    """Return the cell as it is written: a would-be formula behind an apostrophe, and a percentage with its sign."""
    if isinstance(cell, str):
        if _STARTS_A_FORMULA.match(cell) and not is_number(cell):
            return f"'{cell}"
    elif isinstance(cell, Percent):
        return f"{cell * 100:.15g}%"
    return cell


def require_sheet_for(rows: int) -> None:
    """Raise an `InputError` unless openpyxl is installed and a sheet can hold this many rows under a header."""
    import_openpyxl()
    if rows >= MAX_SHEET_ROWS:
        raise InputError(
            f"A sheet holds {MAX_SHEET_ROWS - 1:,} rows under its header, not {rows:,}. Write a .csv file."
        )


def write_xlsx(path: Path, rows: Iterable[Sequence[Cell]]) -> None:
    """Write the rows as a workbook of one sheet, whose first row stays in view."""
    openpyxl = import_openpyxl()
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("tensions")
    sheet.freeze_panes = "A2"
    try:
        for row in rows:
            sheet.append([_xlsx_cell(openpyxl, sheet, value) for value in row])
    finally:
        sheet.close()
    book.save(path)


def _xlsx_cell(openpyxl: ModuleType, sheet: Sheet, value: Cell) -> Cell:
    """Return what openpyxl needs to store a percentage with its format, and text as text."""
    if isinstance(value, Percent):
        cell = openpyxl.cell.WriteOnlyCell(sheet, float(value))
        cell.number_format = "0.0###%"
        return cell
    if not isinstance(value, str):
        return value
    if not value:
        return None
    if len(value) > _MAX_CELL_LENGTH:
        raise InputError(f"The text {value[:30]!r}... is too long for a cell of a sheet. Write a .csv file.")
    escaped = _FORBIDDEN_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
    cell = openpyxl.cell.WriteOnlyCell(sheet, escaped)
    cell.data_type = "s"  # a string, even if it begins with =
    return cell
