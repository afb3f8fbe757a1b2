"""The lines of one sheet of an xlsx workbook."""

import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, repeat
from typing import IO, Any

from thermo_ift._errors import InputError
from thermo_ift.io import limits
from thermo_ift.io.layout import SAMPLE, Line, filled_width, layout_of
from thermo_ift.io.numerals import Percent

LAST_ROW = 1_048_576
_PACKING = 200  # real sheets unpack to under 50 times their size
_SMALL, _HELD_WHOLE = 10_000_000, 200_000_000  # bytes; openpyxl streams only the sheets
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # in a number format
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, OSError, RuntimeError, SyntaxError, TypeError)


def openpyxl() -> Any:
    try:
        import openpyxl
    except ImportError:
        raise InputError('xlsx files need openpyxl. Install it with pip install ".[xlsx]", or use CSV.') from None
    return openpyxl


@contextmanager
def read_sheet(file: IO[bytes], name: str, sheet: str | None) -> Iterator[tuple[str, Iterator[Line]]]:
    """The table's name, with its sheet if there are several, and its lines."""
    load = openpyxl().load_workbook
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions that it leaves out
            has_formulas, never_calculated = _surveyed(file, name)
            book = load(file, read_only=True, data_only=True, keep_links=False)
            chosen = _chosen(book, name, sheet)
            formulas = load(file, read_only=True, keep_links=False)[chosen.title] if has_formulas else None
            name = f"{name}, sheet {chosen.title!r}" if len(book.worksheets) > 1 else name
            yield name, _lines(chosen, name, formulas, never_calculated)
    except InputError:
        raise
    except (*_DAMAGE, ValueError) as error:
        raise InputError(f"{name} is damaged, or no xlsx workbook ({error}). Save it again as xlsx or CSV.") from None


def _surveyed(file: IO[bytes], name: str) -> tuple[bool, bool]:
    """Whether it has formulas, and whether the program that wrote it left them for a spreadsheet to work out."""
    with zipfile.ZipFile(file) as archive:
        parts = archive.infolist()
        sheets = [part for part in parts if "worksheets/" in part.filename]
        size = sum(part.file_size for part in parts)
        if (
            size > min(max(_PACKING * sum(part.compress_size for part in parts), _SMALL), 2 * limits.BYTES)
            or size - sum(part.file_size for part in sheets) > _HELD_WHOLE
        ):
            raise InputError(f"{name} unpacks to {size / 1e6:,.0f} MB, too much for a table. Save the sheet as CSV.")
        settings = b"".join(archive.read(part) for part in parts if part.filename.endswith("/workbook.xml"))
        return any(_has_formulas(archive, part) for part in sheets), b'fullCalcOnLoad="1"' in settings


def _has_formulas(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bool:
    with archive.open(part) as stream:
        end = b""
        while block := stream.read(1 << 20):
            if _FORMULA.search(end + block):
                return True
            end = block[-20:]
    return False


def _chosen(book: Any, name: str, title: str | None) -> Any:
    if title is not None:
        for sheet in book.worksheets:
            if sheet.title.strip().lower() == title.strip().lower():
                return sheet
        raise InputError(f"{name} has no sheet {title!r}. Choose from {', '.join(map(repr, book.sheetnames))}.")
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    heads = {sheet: list(islice(_lines(sheet, name), SAMPLE)) for sheet in visible}
    filled = [sheet for sheet in visible if heads[sheet]]
    tables = [sheet for sheet in filled if layout_of(heads[sheet]).certain] or filled or book.worksheets[:1]
    if len(tables) > 1:
        titles = ", ".join(repr(sheet.title) for sheet in tables)
        raise InputError(
            f"{name} has tables on several sheets: {titles}. Choose one with --sheet or sheet=, or save it alone."
        )
    return tables[0]


def _lines(sheet: Any, name: str, formulas: Any = None, never_calculated: bool = False) -> Iterator[Line]:
    """A formula without a saved value stays as its text, so that it is never taken for an empty cell."""
    for each in filter(None, (sheet, formulas)):
        each.reset_dimensions()  # the declared range may be anything
    written = repeat(()) if formulas is None else formulas.iter_rows()
    count = 0
    for number, (row, sources) in enumerate(zip(sheet.iter_rows(), written, strict=False), 1):
        count += len(row) * (1 if len(row) <= limits.COLUMNS else 20)  # formats that run on to the sheet's edge
        limits.require(name, number, LAST_ROW, "rows")
        limits.require(name, count, limits.CELLS, "cells, with the empty ones that have a format")
        cells = [_value(cell) for cell in row]
        for i, source in enumerate(sources):
            unsaved = (cells[i] is None and row[i].data_type != "str") or (never_calculated and cells[i] == 0)
            if source.data_type == "f" and unsaved:
                cells[i] = str(getattr(source.value, "text", source.value))
        if width := filled_width(cells):
            yield number, cells[:width]


def _value(cell: Any) -> Any:
    value = cell.value
    if type(value) in (int, float) and "%" in (form := cell.number_format) and "%" in _LITERAL.sub("", form):
        return Percent(value)
    return value
