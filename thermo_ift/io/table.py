"""The one reader of users' tables: delimited text, an xlsx workbook, standard input, or a pandas DataFrame."""

import os
import pickle
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import IO, Any, NamedTuple

from thermo_ift._errors import InputError
from thermo_ift.io import limits, numerals, units
from thermo_ift.io.headers import parse_header
from thermo_ift.io.layout import (
    SAMPLE_LINES,
    Cell,
    Line,
    filled_width,
    find_layout,
    is_blank,
    is_comment,
    rejoin_at_commas,
)
from thermo_ift.io.numerals import Percent, is_empty, is_percentage
from thermo_ift.io.text import read_text
from thermo_ift.io.workbook import read_sheet

DataFrame = Any  # pandas is optional, and slow to import.

_ZIP_SIGNATURE = b"PK\x03\x04"  # An xlsx file is a zip archive.
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
_BLOCK_ROWS = 1000
_BLOCK_BYTES = 1 << 20

_PlainRow = tuple[int, list[Cell], str]  # the fields of a `Row`, which pickle faster as a plain tuple


class Row(NamedTuple):
    """A row, with a cell for each header. `fault` says why it does not fit the header, if it does not."""

    line: int
    cells: list[Cell]
    fault: str = ""


@dataclass(frozen=True)
class Table:
    """A table whose header has been found, and whose rows can be read any number of times.

    Attributes
    ----------
    name
        What messages call it.
    header_line
        The number of the header's line, or 0 for a DataFrame.
    size
        The number of rows.
    decimal_mark
        "." or ",", or None if the cells do not settle it.
    titles
        The lines above the header, each with its number.
    notes
        What had to be assumed about the file, for the user.
    is_whole_file
        Whether the file is text that holds nothing but the header and these rows.
    """

    name: str
    headers: list[str]
    header_line: int
    size: int
    decimal_mark: str | None
    _read_rows: Callable[[], Iterator[Row]]
    titles: list[tuple[int, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    is_whole_file: bool = False
    _row_labels: Sequence[object] | None = None  # a DataFrame's index

    def place(self, line: int) -> str:
        """Return how a message names a line: "data.csv, line 4", or "the DataFrame, row feed"."""
        if self._row_labels is None:
            return f"{self.name}, line {line}"
        if line == self.header_line:
            return self.name
        return f"{self.name}, row {self._row_labels[line - 1]}"

    def number(self, cell: object) -> float:
        """Return the cell's value, or NaN if it is empty. Otherwise raise a ValueError that says why, but not where."""
        return numerals.number(cell, self.decimal_mark)

    def rows(self, *, lenient: bool = False) -> Iterator[Row]:
        """Yield the rows that are not empty.

        A row that does not fit the header is an error. If `lenient`, it comes with its `fault` instead, and a
        DataFrame's empty rows come too.
        """
        column_units = [parse_header(header).unit for header in self.headers]
        in_percent = [i for i, unit in enumerate(column_units) if "%" in units.key_of(unit)]
        dimensional = [i for i, unit in enumerate(column_units) if _is_dimensional(unit)]
        for row in self._read_rows():
            for i in in_percent:
                if is_percentage(row.cells[i]):
                    row.cells[i] = _without_percent_sign(row.cells[i])
            for i in dimensional:
                if is_percentage(row.cells[i]) and not row.fault:
                    row = row._replace(fault=f"{self.headers[i]!r} holds a percentage. Give it in the column's unit.")
            if row.fault and not lenient:
                raise InputError(f"{self.place(row.line)}: {row.fault}")
            if lenient or not is_blank(row.cells):
                yield row


def _is_dimensional(unit: str) -> bool:
    return unit in units.MOLARITY or (units.is_known(unit) and units.key_of(unit) not in units.FRACTION)


def _without_percent_sign(cell: Percent | str) -> float | str:
    """Return 5 for 5 %, which under a header such as "NaCl (wt %)" means five of that unit."""
    if isinstance(cell, Percent):
        return float(f"{cell * 100:.15g}")
    return cell.strip("% \N{NO-BREAK SPACE}")


def is_frame(source: object) -> bool:
    """Return whether this is a pandas DataFrame, without importing pandas."""
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


def read_table(source: object, *, encoding: str | None = None, sheet: str | None = None) -> Table:
    """Return the table in a file, in standard input ("-") or in a DataFrame. A file's content tells its format."""
    if is_frame(source):
        return _table_from_frame(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A table is the path of a CSV or xlsx file, or a pandas DataFrame, not {source!r:.60}.")
    name = "standard input" if source == "-" else os.fsdecode(source)
    try:
        opened = _seekable_copy(sys.stdin.buffer, name) if source == "-" else _open_seekable(name)
        with opened as file:
            return _table_from_file(file, name, encoding, sheet)
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}. Check the path.") from None


@contextmanager
def _open_seekable(name: str) -> Iterator[IO[bytes]]:
    path = os.path.expanduser(name)
    with open(path, "rb") as file:
        if os.path.isfile(path):
            yield file
        else:
            with _seekable_copy(file, name) as copy:
                yield copy


@contextmanager
def _seekable_copy(pipe: IO[bytes], name: str) -> Iterator[IO[bytes]]:
    """Yield a temporary copy of a pipe, since a table is read more than once."""
    with tempfile.TemporaryFile() as copy:
        while block := pipe.read(_BLOCK_BYTES):
            copy.write(block)
            limits.require_at_most(name, copy.tell(), limits.BYTES, "bytes")
        yield copy


def _table_from_file(file: IO[bytes], name: str, encoding: str | None, sheet: str | None) -> Table:
    size = file.seek(0, os.SEEK_END)
    limits.require_at_most(name, size, limits.BYTES, "bytes")
    file.seek(0)
    signature = file.read(len(_ZIP_SIGNATURE))
    file.seek(0)
    if signature == _OLD_EXCEL_SIGNATURE:
        raise InputError(f"{name} is an old Excel workbook, or has a password. Save it as plain xlsx, or as CSV.")
    if signature == _ZIP_SIGNATURE:
        with read_sheet(file, name, sheet) as (name_with_sheet, lines):
            return _table_from_lines(lines, name_with_sheet, delimiter="", notes=[])
    if sheet is not None:
        raise InputError(f"{name} is text, and has no sheets. Name none.")
    text = read_text(file, name, encoding)
    return _table_from_lines(text.lines, name, text.delimiter, text.notes)


class _RowStore:
    """The rows of a file, compressed in blocks to save memory. Columns without a header or a value are left out."""

    def __init__(self, headers: Sequence[str]) -> None:
        self.size = 0
        self.decimal_marks: set[str] = set()
        self._blocks: list[bytes] = []
        self._headers = headers
        self._width = len(headers)  # of the widest row
        self._used_columns = {i for i, header in enumerate(headers) if header}

    def add(self, rows: Sequence[_PlainRow]) -> None:
        """Store one block of rows."""
        widest = max((len(cells) for _, cells, _ in rows), default=0)
        self._width = max(self._width, widest)
        for i in set(range(self._width)) - self._used_columns:
            if any(i < len(cells) and not is_empty(cells[i]) for _, cells, _ in rows):
                self._used_columns.add(i)
        faultless = (cells for _, cells, fault in rows if not fault)
        self.decimal_marks |= numerals.decimal_marks(chain.from_iterable(faultless))
        self.size += len(rows)
        self._blocks.append(zlib.compress(pickle.dumps(rows), level=1))

    def headers(self) -> list[str]:
        """Return the header of each column that is kept, which is empty for one beside the table."""
        return [self._headers[i] if i < len(self._headers) else "" for i in sorted(self._used_columns)]

    def rows(self) -> Iterator[Row]:
        """Yield the rows, each with a cell for every column that is kept."""
        kept = sorted(self._used_columns)
        width = self._width
        for block in self._blocks:
            for line, cells, fault in pickle.loads(zlib.decompress(block)):
                cells += [None] * (width - len(cells))
                if len(kept) < width:
                    cells = [cells[i] for i in kept]
                yield Row(line, cells, fault)


def _table_from_lines(source: Iterable[Line], name: str, delimiter: str, notes: list[str]) -> Table:
    """Return the table in these lines. They are read to the end, so that a bad file is refused before any work."""
    lines = _filled_lines_within_limits(source, name)
    sample = list(islice(lines, SAMPLE_LINES))
    if not sample:
        raise InputError(f"{name} is empty. It needs a header, such as 'T (K),water,toluene', and a row a state.")
    layout = find_layout(sample, delimiter)
    header_line, _ = sample[layout.header_index]
    titles = [(line, _as_title(cells)) for line, cells in sample[: layout.header_index]]

    store = _RowStore(layout.headers)
    width = len(layout.headers)
    has_comments = False
    body = chain(sample[layout.data_index :], lines)
    while block := list(islice(body, _BLOCK_ROWS)):
        rows = [_fit_to_header(line, cells, width, delimiter) for line, cells in block if not is_comment(cells)]
        store.add(rows)
        if len(rows) < len(block):
            has_comments = True
    return Table(
        name=name,
        headers=store.headers(),
        header_line=header_line,
        size=store.size,
        decimal_mark=_decimal_mark(store.decimal_marks, delimiter),
        _read_rows=store.rows,
        titles=titles,
        notes=notes,
        is_whole_file=bool(delimiter) and not titles and not has_comments,
    )


def _as_title(cells: Sequence[Cell]) -> str:
    return " ".join(str(cell) for cell in cells if cell)


def _filled_lines_within_limits(lines: Iterable[Line], name: str) -> Iterator[Line]:
    cell_count = 0
    for line, cells in lines:
        if len(cells) > limits.COLUMNS:
            limits.require_at_most(f"{name}, line {line}", filled_width(cells), limits.COLUMNS, "columns")
            cells = cells[: limits.COLUMNS]
        cell_count += len(cells)
        if cell_count > limits.CELLS:  # Testing here saves a call for every line.
            limits.require_at_most(name, cell_count, limits.CELLS, "cells")
        if not is_blank(cells):
            yield line, cells


def _fit_to_header(line: int, cells: list[Cell], width: int, delimiter: str) -> _PlainRow:
    """Return the row, with a fault if it has more cells than the header's `width`.

    In a sheet, such cells are just more columns. In text, they mean that a delimiter inside a cell has shifted the row.
    """
    if len(cells) <= width or not delimiter:
        return line, cells, ""
    if filled_width(cells) <= width:
        return line, cells[:width], ""
    if delimiter == ",":
        rejoined = rejoin_at_commas(cells)
        if len(rejoined) == width:
            return line, rejoined, ""
    fault = (
        f"The row has {filled_width(cells)} cells, but the header {width}; left over is "
        f"{delimiter.join(cells[width:])!r}. Put quotes around a cell that holds a {delimiter!r}."
    )
    return line, cells[:width], fault


def _decimal_mark(marks_seen: set[str], delimiter: str) -> str | None:
    """Return the table's decimal mark, or None if it is in doubt."""
    if len(marks_seen) == 1:
        return next(iter(marks_seen))
    if marks_seen or delimiter == ";":  # Semicolons are the sign of a country that writes 1.234 for 1234.
        return None
    return "."


def _table_from_frame(frame: DataFrame) -> Table:
    name = "the DataFrame"
    limits.require_at_most(name, len(frame), limits.ROWS, "rows")
    limits.require_at_most(name, len(frame.columns), limits.COLUMNS, "columns")
    marks_seen: set[str] = set()
    for i, dtype in enumerate(frame.dtypes):
        may_hold_text = dtype.kind not in "iufbmM"  # numpy's codes for numbers, booleans and times
        if may_hold_text:
            marks_seen |= numerals.decimal_marks(frame.iloc[:, i])
    return Table(
        name=name,
        headers=[_header_from_label(label) for label in frame.columns],
        header_line=0,
        size=len(frame),
        decimal_mark=_decimal_mark(marks_seen, delimiter=""),
        _read_rows=lambda: _frame_rows(frame),
        _row_labels=frame.index,
    )


def _frame_rows(frame: DataFrame) -> Iterator[Row]:
    """Yield the rows, numbered from 1, with None for every kind of missing value."""
    for start in range(0, len(frame), _BLOCK_ROWS):
        block = frame.iloc[start : start + _BLOCK_ROWS]
        values = block.astype(object).to_numpy(dtype=object, copy=True)
        values[block.isna().to_numpy(dtype=bool)] = None
        for line, cells in enumerate(values.tolist(), start + 1):
            yield Row(line, cells)


def _header_from_label(label: object) -> str:
    """Return the header for a DataFrame's column. A second level of labels holds the units."""
    levels = label if isinstance(label, tuple) and label else (label,)
    header = str(levels[0]).strip()
    for unit in map(str, levels[1:]):
        if unit and not unit.startswith("Unnamed:"):  # pandas' label for an empty cell
            header += f" ({unit})"
    return header
