"""Numbers as they are written in cells: with either decimal mark, groups of thousands, or a percent sign."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real

_PLAIN = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")  # 1,234: a little over one, or over a thousand
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,\s'\u2019])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_TO_ASCII = {0x2212: "-"} | {0xFEE0 + code: chr(code) for code in range(33, 127)}  # the minus sign, and full widths
_DECIMAL = {
    mark: re.compile(rf"^ *[-+\u2212]?(?![1-9]\d{{0,2}}[{mark}]\d{{3}} *$)\d*[{mark}]\d+(?:[eE][-+]?\d+)?[ %]*$", re.M)
    for mark in ".,"
}


class Percent(float):
    """A fraction that its spreadsheet shows as a percentage."""


def is_empty(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_number(cell: object) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, Real | Decimal) and not isinstance(cell, bool)
    text = _tidied(cell).removesuffix("%").rstrip()
    return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def is_percentage(cell: object) -> bool:
    return isinstance(cell, Percent) or (isinstance(cell, str) and cell.rstrip().endswith("%") and is_number(cell))


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """The marks that these cells use beyond doubt."""
    text = "\n".join([cell for cell in cells if isinstance(cell, str)])
    return {mark for mark, pattern in _DECIMAL.items() if mark in text and pattern.search(text)}


def number(cell: object, mark: str | None) -> float:
    """`mark` is the table's decimal mark, if that is known. Only a number such as 1,234 needs it."""
    if is_empty(cell):
        return math.nan
    if isinstance(cell, str):
        value = _from_text(_tidied(cell), mark)
    elif is_number(cell):
        value = float(Decimal(cell) if isinstance(cell, int) else cell)  # type: ignore[arg-type]
    else:
        raise ValueError(f"{str(cell)[:40]!r} is not a number")
    if math.isinf(value):
        raise ValueError(f"{str(cell)[:40]!r} is not a finite number")
    return value


def _tidied(text: str) -> str:
    return (text if text.isascii() else text.translate(_TO_ASCII)).strip()


def _from_text(text: str, mark: str | None) -> float:
    if _PLAIN.fullmatch(text):
        if (either := _EITHER.fullmatch(text)) and either[1] != mark:
            small, large = text.replace(",", "."), text.replace(either[1], "")
            raise ValueError(f"{text!r} may be a decimal or the whole number {large}; write {small}0 or {large}")
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(text.replace(grouped[1], "").replace(",", "."))
    if text.startswith("="):
        raise ValueError(f"the formula {text[:40]!r} has no saved value; open the file in a spreadsheet and save it")
    if is_percentage(text):
        return _from_text(text[:-1].rstrip(), mark) / 100
    raise ValueError(f"{text[:40]!r} is not a number")


def typed(cell: object, mark: str | None, is_label: bool) -> object:
    """Text as the number that it stands for, if nothing is lost: the labels 007 and 1.10 stay text."""
    if not isinstance(cell, str):
        return cell
    try:
        value = number(cell, mark)
    except ValueError:
        return cell
    if is_label and cell and f"{value:.15g}" != cell.replace(mark or ".", "."):
        return cell
    return None if math.isnan(value) else int(value) if cell.lstrip("-").isdigit() and abs(value) < 1e15 else value
