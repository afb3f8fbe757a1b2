"""Tables written row by row, so that a spreadsheet shows text as text and never runs it as a formula."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO, Any

from thermo_ift._errors import InputError
from thermo_ift.io.numerals import Percent, is_number
from thermo_ift.io.workbook import LAST_ROW, openpyxl

_STARTS_A_FORMULA = re.compile(r"\s*[-+=@].", re.DOTALL)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_LONGEST_TEXT = 32_767


class _UnixLines:
    """csv quotes a lone carriage return only if its own lines end in one."""

    def __init__(self, stream: IO[str]) -> None:
        self._stream = stream

    def write(self, line: str) -> None:
        self._stream.write(line[:-2] + "\n")


def write_csv(stream: IO[str], rows: Iterable[Sequence[Any]]) -> None:
    csv.writer(_UnixLines(stream)).writerows(map(_inert, row) for row in rows)


def _inert(cell: Any) -> Any:
    if isinstance(cell, str):
        return f"'{cell}" if _STARTS_A_FORMULA.match(cell) and not is_number(cell) else cell
    return f"{cell * 100:.15g}%" if isinstance(cell, Percent) else cell


def require_sheet_for(rows: int) -> None:
    openpyxl()
    if rows >= LAST_ROW:
        raise InputError(f"A sheet holds {LAST_ROW - 1:,} rows under its header, not {rows:,}. Write a .csv file.")


def write_xlsx(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    library = openpyxl()
    book = library.Workbook(write_only=True)
    sheet = book.create_sheet("tensions")
    sheet.freeze_panes = "A2"

    def prepared(value: Any) -> Any:
        if isinstance(value, Percent):
            cell = library.cell.WriteOnlyCell(sheet, float(value))
            cell.number_format = "0.0###%"
            return cell
        if not isinstance(value, str):
            return value
        if len(value) > _LONGEST_TEXT:
            raise InputError(f"The text {value[:30]!r}... is too long for a cell of a sheet. Write a .csv file.")
        cell = library.cell.WriteOnlyCell(sheet, _NOT_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", value))
        cell.data_type = "s"
        return cell if value else None

    try:
        for row in rows:
            sheet.append(list(map(prepared, row)))
    finally:
        sheet.close()
    book.save(path)
