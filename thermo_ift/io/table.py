"""The one reader of users' tables: CSV and its kin, xlsx, standard input, or a pandas DataFrame."""

import os
import pickle
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import IO, Any, NamedTuple

from thermo_ift._errors import InputError
from thermo_ift.io import limits, numerals, units
from thermo_ift.io.headers import parsed
from thermo_ift.io.layout import SAMPLE, Line, filled_width, is_blank, is_comment, layout_of, rejoined
from thermo_ift.io.numerals import Percent, is_empty, is_percentage
from thermo_ift.io.text import read_text
from thermo_ift.io.workbook import read_sheet

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BLOCK = 1000  # rows


class Row(NamedTuple):
    """`cells` has one for each header: text, or a workbook's or DataFrame's value, or None."""

    line: int
    cells: list[Any]
    fault: str = ""


@dataclass(frozen=True)
class Table:
    """`titles` are the lines above the header. It is `whole` if its rows are all that its file holds.

    `notes` say what had to be assumed of the file.
    """

    name: str
    headers: list[str]
    header_line: int
    size: int
    decimal_mark: str | None
    _rows: Callable[[], Iterator[Row]]
    titles: list[tuple[int, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    whole: bool = False
    _labels: Sequence[Any] | None = None

    def place(self, line: int) -> str:
        if self._labels is None:
            return f"{self.name}, line {line}"
        return f"{self.name}, row {self._labels[line - 1]}" if line else self.name

    def number(self, cell: object) -> float:
        """NaN for an empty cell. The ValueError for any other that is no number says why, without its place."""
        return numerals.number(cell, self.decimal_mark)

    def rows(self, *, lenient: bool = False) -> Iterator[Row]:
        """The rows that are not empty; it may be called again.

        A row that does not fit the header is an error. If `lenient`, it comes with its `fault` instead, and a
        DataFrame's empty rows come too.
        """
        stated = {i: parsed(header).unit for i, header in enumerate(self.headers)}
        in_percent = [i for i, unit in stated.items() if "%" in units.key_of(unit)]
        never_percent = [i for i, unit in stated.items() if _is_dimensional(unit)]
        for row in self._rows():
            for i in in_percent:  # 5 % under "NaCl (wt %)" is five of that unit
                if is_percentage(cell := row.cells[i]):
                    row.cells[i] = float(f"{cell * 100:.15g}") if isinstance(cell, Percent) else cell.strip("% \xa0")
            for i in never_percent:
                if is_percentage(row.cells[i]) and not row.fault:
                    row = row._replace(fault=f"{self.headers[i]!r} holds a percentage. Give it in the column's unit.")
            if row.fault and not lenient:
                raise InputError(f"{self.place(row.line)}: {row.fault}")
            if lenient or not is_blank(row.cells):
                yield row


def _is_dimensional(unit: str) -> bool:
    return unit in units.MOLAR or (units.is_known(unit) and units.key_of(unit) not in units.FRACTION)


def is_frame(source: object) -> bool:
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


def read_table(source: Any, *, encoding: str | None = None, sheet: str | None = None) -> Table:
    """`source` is a path, "-" for standard input, or a DataFrame. A file's content tells its format."""
    if is_frame(source):
        return _of_frame(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A table is the path of a CSV or xlsx file, or a pandas DataFrame, not {source!r:.60}.")
    name = "standard input" if source == "-" else os.fsdecode(source)
    try:
        with ExitStack() as stack:
            file = sys.stdin.buffer if source == "-" else stack.enter_context(open(os.path.expanduser(name), "rb"))
            if source == "-" or not os.path.isfile(os.path.expanduser(name)):
                file = _copied(file, stack.enter_context(tempfile.TemporaryFile()), name)
            return _of_file(file, name, encoding, sheet)
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}. Check the path.") from None


def _copied(pipe: IO[bytes], copy: IO[bytes], name: str) -> Any:
    while block := pipe.read(1 << 20):
        copy.write(block)
        limits.require(name, copy.tell(), limits.BYTES, "bytes")
    return copy


def _of_file(file: IO[bytes], name: str, encoding: str | None, sheet: str | None) -> Table:
    limits.require(name, file.seek(0, os.SEEK_END), limits.BYTES, "bytes")
    file.seek(0)
    start = file.read(4)
    file.seek(0)
    if start == _OLD_EXCEL:
        raise InputError(f"{name} is an old Excel workbook, or has a password. Save it as plain xlsx, or as CSV.")
    if start == _ZIP:
        with read_sheet(file, name, sheet) as (name, lines):
            return _of_lines(lines, name, "", [])
    if sheet is not None:
        raise InputError(f"{name} is text, and has no sheets. Name none.")
    text = read_text(file, name, encoding)
    return _of_lines(text.lines, name, text.delimiter, text.notes)


def _of_lines(source: Iterable[Line], name: str, delimiter: str, notes: list[str]) -> Table:
    """Reads to the end, so that a bad file is refused before any work. The rows are kept packed, in blocks."""
    lines = _within_limits(source, name)
    head = list(islice(lines, SAMPLE))
    if not head:
        raise InputError(f"{name} is empty. It needs a header, such as 'T (K),water,toluene', and a row a state.")
    layout = layout_of(head, delimiter)
    headers, body = layout.headers, chain(head[layout.start :], lines)
    used, unseen = {i for i, header in enumerate(headers) if header}, set(range(len(headers)))
    blocks, marks, size, whole = [], set[str](), 0, bool(delimiter) and not layout.at
    while block := list(islice(body, _BLOCK)):
        rows = [_fitted(line, cells, len(headers), delimiter) for line, cells in block if not is_comment(cells)]
        unseen.update(range(max((len(cells) for _, cells, _ in rows), default=0)))
        used |= {i for i in unseen - used if any(i < len(cells) and not is_empty(cells[i]) for _, cells, _ in rows)}
        marks |= numerals.decimal_marks(chain.from_iterable(cells for _, cells, fault in rows if not fault))
        size, whole = size + len(rows), whole and len(rows) == len(block)
        blocks.append(zlib.compress(pickle.dumps(rows), 1))
    kept, width = sorted(used), len(unseen)

    def unpacked() -> Iterator[Row]:
        for block in blocks:
            for line, cells, fault in pickle.loads(zlib.decompress(block)):
                cells += [None] * (width - len(cells))
                yield Row(line, cells if len(kept) == width else [cells[i] for i in kept], fault)

    titles = [(line, " ".join(str(cell) for cell in cells if cell)) for line, cells in head[: layout.at]]
    headers = [headers[i] if i < len(headers) else "" for i in kept]
    return Table(name, headers, head[layout.at][0], size, _mark(marks, delimiter), unpacked, titles, notes, whole)


def _within_limits(lines: Iterable[Line], name: str) -> Iterator[Line]:
    count = 0
    for line, cells in lines:
        if len(cells) > limits.COLUMNS:
            limits.require(f"{name}, line {line}", filled_width(cells), limits.COLUMNS, "columns")
            cells = cells[: limits.COLUMNS]
        if (count := count + len(cells)) > limits.CELLS:
            limits.require(name, count, limits.CELLS, "cells")
        if not is_blank(cells):
            yield line, cells


def _fitted(line: int, cells: list[Any], width: int, delimiter: str) -> tuple[int, list[Any], str]:
    """In a sheet, cells beyond the header are just more columns. In text, they mean that a row has slipped."""
    if len(cells) <= width or not delimiter:
        return line, cells, ""
    if filled_width(cells) <= width:
        return line, cells[:width], ""
    if delimiter == "," and len(mended := rejoined(cells)) == width:
        return line, mended, ""
    fault = (
        f"The row has {filled_width(cells)} cells, but the header {width}; left over is "
        f"{delimiter.join(cells[width:])!r}. Put quotes around a cell that holds a {delimiter!r}."
    )
    return line, cells[:width], fault


def _mark(marks: set[str], delimiter: str) -> str | None:
    if marks:
        return min(marks) if len(marks) == 1 else None
    return None if delimiter == ";" else "."  # semicolons are the sign of a country that writes 1.234 for 1234


def _of_frame(frame: Any) -> Table:
    name = "the DataFrame"
    limits.require(name, len(frame), limits.ROWS, "rows")
    limits.require(name, len(frame.columns), limits.COLUMNS, "columns")

    def rows() -> Iterator[Row]:
        for start in range(0, len(frame), _BLOCK):
            block = frame.iloc[start : start + _BLOCK]
            cells = block.astype(object).to_numpy(dtype=object, copy=True)
            cells[block.isna().to_numpy(dtype=bool)] = None
            yield from (Row(line, row) for line, row in enumerate(cells.tolist(), start + 1))

    texts = (frame.iloc[:, i] for i, dtype in enumerate(frame.dtypes) if dtype.kind not in "iufbmM")
    marks = set[str]().union(*map(numerals.decimal_marks, texts))
    return Table(name, list(map(_header_of, frame.columns)), 0, len(frame), _mark(marks, ""), rows, _labels=frame.index)


def _header_of(label: object) -> str:
    """A second level of labels holds the units."""
    first, *others = map(str, label) if isinstance(label, tuple) and label else [str(label)]
    return " ".join([first.strip(), *(f"({unit})" for unit in others if unit and not unit.startswith("Unnamed:"))])
