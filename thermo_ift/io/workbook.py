"""The lines of one sheet of an xlsx workbook."""

import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice, repeat
from types import ModuleType
from typing import IO, Any

from thermo_ift._errors import InputError
from thermo_ift.io import limits
from thermo_ift.io.layout import SAMPLE_LINES, Cell, Line, filled_width, find_layout
from thermo_ift.io.numerals import Percent

# openpyxl is optional and has no type annotations.
Workbook = Any
Sheet = Any
SheetCell = Any

MAX_SHEET_ROWS = 1_048_576  # the limit of the xlsx format

_MAX_COMPRESSION_RATIO = 200  # Real sheets unpack to under 50 times their size.
_ALWAYS_ALLOWED_BYTES = 10_000_000  # unpacked, whatever the ratio
_MAX_UNPACKED_BYTES = 2 * limits.BYTES
_MAX_BYTES_BESIDE_SHEETS = 200_000_000  # openpyxl streams only the sheets, and holds the rest in memory.
_WIDE_ROW_WEIGHT = 20  # A row whose formats run on to the sheet's edge counts this many times towards the cell limit.
_BLOCK_BYTES = 1 << 20
_BLOCK_OVERLAP = 20  # bytes, so that a tag is found even if it spans two blocks

_FORMULA_TAG = re.compile(rb"<(?:\w+:)?f[ >/]")
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|[\\_*].')  # A % in such a part of a number format does not scale the value.
# What zipfile and openpyxl raise on a damaged file.
_ERRORS_OF_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    SyntaxError,
    TypeError,
    ValueError,
)


def import_openpyxl() -> ModuleType:
    """Return openpyxl, or raise an `InputError` that says how to install it."""
    try:
        import openpyxl
    except ImportError:
        raise InputError('xlsx files need openpyxl. Install it with pip install ".[xlsx]", or use CSV.') from None
    module: ModuleType = openpyxl
    return module


@contextmanager
def read_sheet(file: IO[bytes], name: str, title: str | None) -> Iterator[tuple[str, Iterator[Line]]]:
    """Yield the table's name, which includes the sheet's if there are several, and its lines.

    `title` names the sheet. Without it, the one visible sheet that holds a table is read.
    """
    load_workbook = import_openpyxl().load_workbook
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions that it leaves out
            with zipfile.ZipFile(file) as archive:
                _check_unpacked_size(archive, name)
                never_calculated = _was_never_calculated(archive)
                has_formulas = any(_has_formulas(archive, part) for part in _sheet_parts(archive))
            book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
            sheet = _only_table_sheet(book, name) if title is None else _sheet_titled(book, name, title)
            formulas = None
            if has_formulas:  # openpyxl gives either the saved values or the formulas, so both take a second load.
                formulas = load_workbook(file, read_only=True, keep_links=False)[sheet.title]
            if len(book.worksheets) > 1:
                name = f"{name}, sheet {sheet.title!r}"
            yield name, _lines(sheet, name, formulas, never_calculated)
    except InputError:
        raise
    except _ERRORS_OF_DAMAGE as error:
        raise InputError(f"{name} is damaged, or no xlsx workbook ({error}). Save it again as xlsx or CSV.") from None


def _sheet_parts(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    return [part for part in archive.infolist() if "worksheets/" in part.filename]


def _check_unpacked_size(archive: zipfile.ZipFile, name: str) -> None:
    packed = sum(part.compress_size for part in archive.infolist())
    unpacked = sum(part.file_size for part in archive.infolist())
    beside_sheets = unpacked - sum(part.file_size for part in _sheet_parts(archive))
    plausible = max(_MAX_COMPRESSION_RATIO * packed, _ALWAYS_ALLOWED_BYTES)
    if unpacked > min(plausible, _MAX_UNPACKED_BYTES) or beside_sheets > _MAX_BYTES_BESIDE_SHEETS:
        raise InputError(f"{name} unpacks to {unpacked / 1e6:,.0f} MB, too much for a table. Save the sheet as CSV.")


def _was_never_calculated(archive: zipfile.ZipFile) -> bool:
    """Return whether the program that wrote the workbook left its formulas for a spreadsheet to calculate."""
    settings = [archive.read(part) for part in archive.infolist() if part.filename.endswith("/workbook.xml")]
    return any(b'fullCalcOnLoad="1"' in text for text in settings)


def _has_formulas(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bool:
    with archive.open(part) as stream:
        overlap = b""
        while block := stream.read(_BLOCK_BYTES):
            if _FORMULA_TAG.search(overlap + block):
                return True
            overlap = block[-_BLOCK_OVERLAP:]
    return False


def _sheet_titled(book: Workbook, name: str, title: str) -> Sheet:
    for sheet in book.worksheets:
        if sheet.title.strip().lower() == title.strip().lower():
            return sheet
    raise InputError(f"{name} has no sheet {title!r}. Choose from {', '.join(map(repr, book.sheetnames))}.")


def _only_table_sheet(book: Workbook, name: str) -> Sheet:
    """Return the visible sheet that has a header; failing that the one that is not empty; failing that the first."""
    not_empty = []
    with_header = []
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            continue
        sample = list(islice(_lines(sheet, name), SAMPLE_LINES))
        if sample:
            not_empty.append(sheet)
            if find_layout(sample).is_certain:
                with_header.append(sheet)
    candidates = with_header or not_empty or book.worksheets[:1]
    if len(candidates) > 1:
        titles = ", ".join(repr(sheet.title) for sheet in candidates)
        raise InputError(
            f"{name} has tables on several sheets: {titles}. Choose one with --sheet or sheet=, or save it alone."
        )
    return candidates[0]


def _lines(sheet: Sheet, name: str, formulas: Sheet | None = None, never_calculated: bool = False) -> Iterator[Line]:
    """Yield the lines that are not blank. `formulas` is the same sheet, loaded with formulas in place of values."""
    sheet.reset_dimensions()  # The range that the file declares may be anything.
    formula_rows: Iterator[Sequence[SheetCell]] = repeat(())
    if formulas is not None:
        formulas.reset_dimensions()
        formula_rows = formulas.iter_rows()
    cell_count = 0
    for number, (row, formula_row) in enumerate(zip(sheet.iter_rows(), formula_rows, strict=False), start=1):
        weight = 1 if len(row) <= limits.COLUMNS else _WIDE_ROW_WEIGHT
        cell_count += weight * len(row)
        limits.require_at_most(name, number, MAX_SHEET_ROWS, "rows")
        limits.require_at_most(name, cell_count, limits.CELLS, "cells, with the empty ones that have a format")
        cells = _row_values(row, formula_row, never_calculated)
        width = filled_width(cells)
        if width:
            yield number, cells[:width]


def _row_values(row: Sequence[SheetCell], formula_row: Sequence[SheetCell], never_calculated: bool) -> list[Cell]:
    """Return a row's values. A formula without a saved value gives its text, so that it is not taken for empty."""
    values = [_value(cell) for cell in row]
    for i, source in enumerate(formula_row):
        if source.data_type != "f":
            continue
        is_missing = values[i] is None and row[i].data_type != "str"  # "str" is a formula that gave an empty text
        is_placeholder = never_calculated and values[i] == 0
        if is_missing or is_placeholder:
            values[i] = str(getattr(source.value, "text", source.value))  # An array formula is an object.
    return values


def _value(cell: SheetCell) -> Cell:
    value = cell.value
    if type(value) in (int, float):
        number_format = cell.number_format
        if "%" in number_format and "%" in _LITERAL_IN_FORMAT.sub("", number_format):
            return Percent(value)
    return value
