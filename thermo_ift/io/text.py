"""The lines of a delimited text file, whatever its encoding and its delimiter."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import IO, NamedTuple

from thermo_ift._errors import InputError
from thermo_ift.io import limits
from thermo_ift.io.encoding import find_encoding
from thermo_ift.io.layout import SAMPLE_LINES, Line, find_layout, has_number, is_blank

_DELIMITERS = "\t;,|"  # Of two that score alike, the earlier is taken.
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)  # a first line that Excel understands
_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"


class DelimitedText(NamedTuple):
    """A text file's lines, split into cells. `notes` tell the user what had to be assumed."""

    lines: Iterator[Line]
    delimiter: str
    notes: list[str]


class _DelimiterScore(NamedTuple):
    """How well a delimiter makes a table of a text. Scores compare field by field, and the higher is the better."""

    has_header: bool
    full_rows: int  # rows that hold a number and are as wide as the header
    columns: int


def read_text(file: IO[bytes], name: str, encoding: str | None) -> DelimitedText:
    """Return the lines of a seekable file, which are read as they are asked for. `name` is for messages."""
    encoding, notes = find_encoding(file, name, encoding)
    file.seek(0)
    stream = _decoded_lines(file, encoding)
    sample = _take_sample(stream)
    declared = _DECLARED_DELIMITER.fullmatch(sample[0]) if sample else None
    if declared:
        delimiter = declared[1]
        sample[0] = "\n"  # A blank line keeps the numbers of the others.
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _score(sample, candidate))
    return DelimitedText(_split_lines(chain(sample, stream), name, delimiter), delimiter, notes)


def _decoded_lines(file: IO[bytes], encoding: str) -> Iterator[str]:
    with io.TextIOWrapper(file, encoding, newline="") as lines:
        for line in lines:
            yield line.lstrip(_BYTE_ORDER_MARK).rstrip(_DOS_END_OF_FILE)


def _take_sample(stream: Iterator[str]) -> list[str]:
    """Take lines from the stream until `SAMPLE_LINES` of them hold more than delimiters."""
    sample = []
    filled = 0
    for line in stream:
        sample.append(line)
        if line.strip(_DELIMITERS + " \r\n"):
            filled += 1
        if filled == SAMPLE_LINES:
            break
    return sample


def _score(sample: list[str], delimiter: str) -> _DelimiterScore:
    lines: list[Line] = []
    with suppress(InputError):  # The sample may end inside a quoted cell.
        for number, cells in _split_lines(sample, "", delimiter):
            if not is_blank(cells):
                lines.append((number, cells[: limits.COLUMNS]))
            if len(lines) == SAMPLE_LINES:
                break
    if not lines:
        return _DelimiterScore(has_header=False, full_rows=0, columns=0)
    layout = find_layout(lines, delimiter)
    width = len(layout.headers)
    if width == 1:  # Any delimiter that the text lacks gives full rows of one cell.
        return _DelimiterScore(layout.is_certain, full_rows=0, columns=1)
    full_rows = sum(len(cells) >= width and has_number(cells) for _, cells in lines[layout.data_index :])
    return _DelimiterScore(layout.is_certain, full_rows, width)


def _split_lines(source: Iterable[str], name: str, delimiter: str) -> Iterator[Line]:
    """Yield each row with the number of its first line; a quoted cell may span several.

    A quote that is never closed would swallow the rows below it, and so is an error.
    """
    lines_of_row: list[str] = []
    is_exhausted = False

    def recorded() -> Iterator[str]:
        nonlocal is_exhausted
        for line in source:
            lines_of_row.append(line)
            yield line
        is_exhausted = True

    reader = csv.reader(recorded(), delimiter=delimiter, skipinitialspace=delimiter != " ", strict=True)
    number = 1
    while True:
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            cells = []
            # An error within one line may be only text after a closing quote, which a lenient reader accepts.
            if len(lines_of_row) == 1 and not is_exhausted:
                with suppress(csv.Error):
                    cells = next(csv.reader(lines_of_row, delimiter=delimiter, skipinitialspace=True))
            if not cells:
                raise InputError(
                    f'{name}, line {number}: a quote (") is not closed, or a cell is too long. Close or remove it.'
                ) from None
        yield number, cells
        number += len(lines_of_row)
        lines_of_row.clear()
