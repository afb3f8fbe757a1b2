"""The lines of a delimited text file, whatever its encoding and its delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import IO, NamedTuple

from thermo_ift._errors import InputError
from thermo_ift.io import limits
from thermo_ift.io.layout import SAMPLE, Line, is_blank, layout_of
from thermo_ift.io.numerals import is_number

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BLOCK = 1 << 20
_DELIMITERS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)
_BY_CODE_PAGE = re.compile("[^\x00-\x7f\xa0\xb0\xb1\xb5\xb7]")  # Windows' code pages agree on these signs
_NAME_IT = "Save it as UTF-8, or name its encoding with --encoding or encoding="


class Text(NamedTuple):
    lines: Iterator[Line]
    delimiter: str
    notes: list[str]


def read_text(file: IO[bytes], name: str, encoding: str | None) -> Text:
    encoding, notes = _encoding(file, name, encoding)
    file.seek(0)
    stream = _decoded(file, encoding)
    head, filled = [], 0
    for line in stream:
        head.append(line)
        filled += bool(line.strip(_DELIMITERS + " \r\n"))
        if filled == SAMPLE:
            break
    if head and (declared := _DECLARED.fullmatch(head[0])):
        head[0], delimiter = "\n", declared[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda delimiter: _fitness(head, delimiter))
    return Text(_lines(chain(head, stream), name, delimiter), delimiter, notes)


def _decoded(file: IO[bytes], encoding: str) -> Iterator[str]:
    with io.TextIOWrapper(file, encoding, newline="") as lines:
        yield from (line.lstrip("\ufeff").rstrip("\x1a") for line in lines)


def _encoding(file: IO[bytes], name: str, given: str | None) -> tuple[str, list[str]]:
    start = file.read(4096)
    known = next((encoding for mark, encoding in _MARKS if start.startswith(mark)), given)
    if known is None and start.count(0) > len(start) / 8:
        known = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        "".encode(known or "utf-8")
    except LookupError:
        raise InputError(f"Unknown encoding {given!r}. Give one such as utf-8, cp1250 or shift_jis.") from None
    with suppress(UnicodeError):
        _surveyed(file, name, known or "utf-8")
        return known or "utf-8", []
    if known is None:
        _refuse_mixed(file, name)
        with suppress(UnicodeError):
            doubtful = _surveyed(file, name, "cp1252")
            note = f"{name} is not UTF-8, and was read as Western European (cp1252). Does its text look wrong?"
            return "cp1252", [f"{note} {_NAME_IT}."] * doubtful
    raise InputError(f"{name} is not text in {known or 'UTF-8 or cp1252'}. {_NAME_IT}.")


def _refuse_mixed(file: IO[bytes], name: str) -> None:
    """UTF-8 with a stray byte would be garbled throughout if it were read in a code page."""
    file.seek(0)
    is_utf8 = False
    for number, line in enumerate(iter(lambda: file.readline(_BLOCK), b""), 1):
        try:
            is_utf8 |= not line.decode().isascii()
        except UnicodeError:
            if is_utf8:
                raise InputError(
                    f"{name}, line {number}: This is not UTF-8, as the lines above are. {_NAME_IT}."
                ) from None
            return


def _surveyed(file: IO[bytes], name: str, encoding: str) -> bool:
    """Decodes it all, to refuse it before any work. True if it has letters that depend on the code page."""
    file.seek(0)
    decoder, lines, doubtful = codecs.getincrementaldecoder(encoding)(), 0, False
    while block := file.read(_BLOCK):
        text = decoder.decode(block)
        ends = max(text.count("\n"), text.count("\r"))
        if "\0" in text or (len(block) == _BLOCK and not ends):
            raise InputError(f"{name} is not a table of text: it is binary, or has no lines. Save it as CSV or xlsx.")
        lines += ends
        limits.require(name, lines - SAMPLE, limits.ROWS, "rows")
        doubtful = doubtful or (not text.isascii() and bool(_BY_CODE_PAGE.search(text)))
    decoder.decode(b"", final=True)
    return doubtful


def _fitness(head: list[str], delimiter: str) -> tuple[bool, int, int]:
    """Whether this delimiter gives a header, how many rows of numbers match it, and how many columns it has."""
    lines: list[Line] = []
    with suppress(InputError):
        lines.extend(islice((line for line in _lines(head, "", delimiter) if not is_blank(line[1])), SAMPLE))
    if not lines:
        return False, 0, 0
    layout = layout_of([(number, cells[: limits.COLUMNS]) for number, cells in lines], delimiter)
    if (width := len(layout.headers)) == 1:
        return layout.certain, 0, 1
    matching = sum(len(cells) >= width and any(map(is_number, cells)) for _, cells in lines[layout.start :])
    return layout.certain, matching, width


def _lines(source: Iterable[str], name: str, delimiter: str) -> Iterator[Line]:
    """A quote that is never closed would swallow the rows below it, and is an error."""
    taken: list[str] = []

    def recorded() -> Iterator[str]:
        for line in source:
            taken.append(line)
            yield line

    reader, number = csv.reader(recorded(), delimiter=delimiter, skipinitialspace=delimiter != " ", strict=True), 1
    while True:
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            if len(taken) > 1 or "expected after" not in str(error):
                raise InputError(
                    f'{name}, line {number}: a quote (") is not closed, or a cell is too long. Close or remove it.'
                ) from None
            cells = next(csv.reader(taken, delimiter=delimiter, skipinitialspace=True))  # text after a closing quote
        yield number, cells
        number += len(taken)
        taken.clear()
