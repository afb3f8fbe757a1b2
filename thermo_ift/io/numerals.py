"""Numbers as they are written in cells: with either decimal mark, groups of thousands, or a percent sign."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real

_QUOTED_LENGTH = 40  # characters of a cell that a message shows
_MAX_EXACT_INTEGER = 1e15  # A spreadsheet keeps 15 digits.

_UNGROUPED = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)  # 12, 1.5, 1,5e-3
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")  # 1,234: a little over one, or over a thousand
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,\s'\u2019])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")  # 1,234.5 or 101 325
# For each mark, a line that holds a number in which it can only be the decimal mark.
_CERTAIN_DECIMAL = {
    mark: re.compile(rf"^ *[-+\u2212]?(?![1-9]\d{{0,2}}[{mark}]\d{{3}} *$)\d*[{mark}]\d+(?:[eE][-+]?\d+)?[ %]*$", re.M)
    for mark in ".,"
}

_FULL_WIDTH_OFFSET = 0xFEE0  # from an ASCII character to its full-width form, which East Asian keyboards type
_TO_ASCII = {_FULL_WIDTH_OFFSET + code: chr(code) for code in range(ord("!"), ord("~") + 1)}
_TO_ASCII[ord("\N{MINUS SIGN}")] = "-"


class Percent(float):
    """A fraction that its spreadsheet shows as a percentage."""


def is_empty(cell: object) -> bool:
    """Return whether the cell is None or white space."""
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_number(cell: object) -> bool:
    """Return whether the cell holds a number, or text that looks like one."""
    if not isinstance(cell, str):
        return isinstance(cell, Real | Decimal) and not isinstance(cell, bool)
    text = _normalized(cell).removesuffix("%").rstrip()
    return bool(_UNGROUPED.fullmatch(text) or _GROUPED.fullmatch(text))


def is_percentage(cell: object) -> bool:
    """Return whether the cell is a number that is written or formatted with a percent sign."""
    return isinstance(cell, Percent) or (isinstance(cell, str) and cell.rstrip().endswith("%") and is_number(cell))


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """Return the decimal marks that these cells use beyond doubt."""
    text = "\n".join([cell for cell in cells if isinstance(cell, str)])
    return {mark for mark, pattern in _CERTAIN_DECIMAL.items() if mark in text and pattern.search(text)}


def number(cell: object, mark: str | None) -> float:
    """Return the cell's value, or NaN if it is empty. For anything else, raise a ValueError that says why.

    `mark` is the table's decimal mark, if that is known. Only a number such as 1,234 needs it.
    """
    if is_empty(cell):
        return math.nan
    if isinstance(cell, str):
        value = _number_from_text(_normalized(cell), mark)
    elif is_number(cell):
        # By way of Decimal, a huge integer becomes infinite instead of raising an OverflowError.
        value = float(Decimal(cell) if isinstance(cell, int) else cell)  # type: ignore[arg-type]
    else:
        raise ValueError(f"{_quoted(cell)} is not a number")
    if math.isinf(value):
        raise ValueError(f"{_quoted(cell)} is not a finite number")
    return value


def _quoted(cell: object) -> str:
    return repr(str(cell)[:_QUOTED_LENGTH])


def _normalized(text: str) -> str:
    return (text if text.isascii() else text.translate(_TO_ASCII)).strip()


def _number_from_text(text: str, mark: str | None) -> float:
    if _UNGROUPED.fullmatch(text):
        decimal = text.replace(",", ".")
        ambiguous = _AMBIGUOUS.fullmatch(text)
        if ambiguous and ambiguous[1] != mark:
            whole = text.replace(ambiguous[1], "")
            raise ValueError(f"{text!r} may be a decimal or the whole number {whole}; write {decimal}0 or {whole}")
        return float(decimal)
    grouped = _GROUPED.fullmatch(text)
    if grouped:
        thousands_separator = grouped[1]
        return float(text.replace(thousands_separator, "").replace(",", "."))
    if text.startswith("="):
        raise ValueError(f"the formula {_quoted(text)} has no saved value; open the file in a spreadsheet and save it")
    if is_percentage(text):
        return _number_from_text(text[:-1].rstrip(), mark) / 100
    raise ValueError(f"{_quoted(text)} is not a number")


def typed(cell: object, mark: str | None, is_label: bool) -> object:
    """Return the number for which a text stands, None for an empty text, or else the cell unchanged.

    A label becomes a number only if nothing is lost by it: 007 and 1.10 stay text.
    """
    if not isinstance(cell, str):
        return cell
    try:
        value = number(cell, mark)
    except ValueError:
        return cell
    if is_label and cell and f"{value:.15g}" != cell.replace(mark or ".", "."):
        return cell
    if math.isnan(value):
        return None
    if cell.lstrip("-").isdigit() and abs(value) < _MAX_EXACT_INTEGER:
        return int(value)
    return value
