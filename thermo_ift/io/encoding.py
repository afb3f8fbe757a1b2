"""The encoding of a text file. The whole file is decoded here once, so that a bad one is refused before any work."""

import codecs
import re
from contextlib import suppress
from typing import IO

from thermo_ift._errors import InputError
from thermo_ift.io import limits
from thermo_ift.io.layout import SAMPLE_LINES

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 4096
_BLOCK_BYTES = 1 << 20
_UTF16_ZERO_SHARE = 1 / 8  # More zero bytes than this mean UTF-16, in which every ASCII character has one.
# Windows' code pages agree on ASCII, the no-break space, and the degree, plus-minus, micro and middle-dot signs.
_DEPENDS_ON_CODE_PAGE = re.compile("[^\x00-\x7f\xa0\xb0\xb1\xb5\xb7]")
_REMEDY = "Save it as UTF-8, or name its encoding with --encoding or encoding="


def find_encoding(file: IO[bytes], name: str, given: str | None) -> tuple[str, list[str]]:
    """Return the file's encoding, and a note for the user if it is a guess that could garble the text.

    A byte-order mark decides, and then the encoding `given`. Otherwise it is UTF-16, UTF-8 or cp1252, whichever fits.
    """
    known = _evident_encoding(file.read(_SAMPLE_BYTES), given)
    encoding = known or "utf-8"
    try:
        "".encode(encoding)
    except LookupError:
        raise InputError(f"Unknown encoding {given!r}. Give one such as utf-8, cp1250 or shift_jis.") from None
    with suppress(UnicodeError):
        _decode_whole_file(file, name, encoding)
        return encoding, []

    if known is None:
        _refuse_partial_utf8(file, name)
        with suppress(UnicodeError):
            depends_on_code_page = _decode_whole_file(file, name, "cp1252")
            if not depends_on_code_page:
                return "cp1252", []
            note = f"{name} is not UTF-8, and was read as Western European (cp1252). Does its text look wrong?"
            return "cp1252", [f"{note} {_REMEDY}."]
    raise InputError(f"{name} is not text in {known or 'UTF-8 or cp1252'}. {_REMEDY}.")


def _evident_encoding(start: bytes, given: str | None) -> str | None:
    """Return the encoding that the first bytes show or that the user gave, or None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    if given is None and start.count(0) > _UTF16_ZERO_SHARE * len(start):
        zeros_come_second = start[1::2].count(0) > start[::2].count(0)
        return "utf-16-le" if zeros_come_second else "utf-16-be"
    return given


def _refuse_partial_utf8(file: IO[bytes], name: str) -> None:
    """Refuse UTF-8 with a stray byte, which would be garbled throughout if it were read in a code page."""
    file.seek(0)
    has_utf8_above = False
    number = 0
    while line := file.readline(_BLOCK_BYTES):
        number += 1
        try:
            text = line.decode()
        except UnicodeError:
            if has_utf8_above:
                raise InputError(
                    f"{name}, line {number}: This is not UTF-8, as the lines above are. {_REMEDY}."
                ) from None
            return
        if not text.isascii():
            has_utf8_above = True


def _decode_whole_file(file: IO[bytes], name: str, encoding: str) -> bool:
    """Return whether the text has characters that depend on the code page.

    Raise a UnicodeError if it is not in this encoding, and an `InputError` if it is binary or has too many lines.
    """
    file.seek(0)
    decoder = codecs.getincrementaldecoder(encoding)()
    line_count = 0
    depends_on_code_page = False
    while block := file.read(_BLOCK_BYTES):
        text = decoder.decode(block)
        line_ends = max(text.count("\n"), text.count("\r"))
        if "\0" in text or (len(block) == _BLOCK_BYTES and not line_ends):
            raise InputError(f"{name} is not a table of text: it is binary, or has no lines. Save it as CSV or xlsx.")
        line_count += line_ends
        limits.require_at_most(name, line_count - SAMPLE_LINES, limits.ROWS, "rows")  # Titles are no rows.
        if not depends_on_code_page and not text.isascii():
            depends_on_code_page = bool(_DEPENDS_ON_CODE_PAGE.search(text))
    decoder.decode(b"", final=True)
    return depends_on_code_page
