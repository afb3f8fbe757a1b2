"""A column's header, split by its spelling alone into a name, a unit and the basis of a fraction."""

import re
from functools import lru_cache
from typing import NamedTuple

from thermo_ift.io import units

_MAX_LENGTH = 200  # characters. A longer text is left whole, which bounds the time that the patterns take.

# The names of the quantities, in lower case. The escapes are sigma, final sigma, gamma and the plus-minus sign.
_TENSION = r"(sigma|gamma|\u03c3|\u03c2|\u03b3|ift|sft|st|((surface|interfacial) ?)?tension)"
_MEASURED = r"(measured|meas|experimental|expt?|observed|obs)\.?"
_ERROR = r"(u|uncertainty|unc|sd|std|stdev|std\.? dev\.?|standard (deviation|error|uncertainty)|error|err|\u00b1|\+/-)"
_QUANTITY_NAMES = {
    "T": re.compile(r"t|temp\.?|temperatur[ea]?|temp\u00e9rature|temperature,? t"),
    "P": re.compile(r"p|press?\.?|pressure(,? p)?"),
    "sigma": re.compile(rf"({_MEASURED} )?{_TENSION}(,? {_TENSION})?( ?\(?{_MEASURED}\)?)?"),
    "uncertainty": re.compile(rf"{_ERROR}( of| in)? ?\(?{_TENSION}\)?|{_TENSION} {_ERROR}|uncertainty"),
}

# The basis for which each symbol stands, as in x_water or w(ethanol). Those of concentrations have none.
_BASIS_OF_SYMBOL = {
    **dict.fromkeys(("x", "z", "xs", "zs"), "zs"),
    **dict.fromkeys(("w", "ws"), "ws"),
    **dict.fromkeys(("phi", "\N{GREEK SMALL LETTER PHI}", "\N{GREEK PHI SYMBOL}", "vfls"), "Vfls"),
    **dict.fromkeys(("m", "b", "c"), ""),
}
_SYMBOL_AND_NAME = re.compile(
    rf"""({"|".join(_BASIS_OF_SYMBOL)})
    (?: [_ ]+ (?! [(\[] [^()\[\]]* [)\]] $ ) (.+)   # x_water or x water
      | [ ]? \( (.+) \)                             # x(water)
      | [ ]? \[ ([^\]]+) \]                         # x[water]
    )""",
    re.IGNORECASE | re.VERBOSE,
)
_ENDS_IN_BRACKETS = re.compile(
    r"""(.+?) [\s,/]*
    (?: \( ( (?: [^()] | \([^()]*\) )* ) \)   # round ones, which may hold another pair, as in (bar(g))
      | \[ ([^\[\]]*) \]
      | \{ ([^{}]*) \}
    )""",
    re.VERBOSE,
)
# What may stand between a name and its unit: "T in K", "T, K", "T/K", "T_K", or nothing before a % or a degree sign.
_SEPARATOR = re.compile(r"\s+in\s+|\s*[,/:]\s*|[\s_]+|(?=[%\u00b0])", re.IGNORECASE)
_AROUND_A_LATER_NAME = re.compile(r"^of |^\((.*)\)$", re.IGNORECASE)  # "mol % of water", "mol % (water)"
_INVISIBLE = re.compile("[\N{ZERO WIDTH NO-BREAK SPACE}\N{ZERO WIDTH SPACE}]")


class Header(NamedTuple):
    """The parts of a header.

    `unit` is as it was written, and may be unknown. `basis` is "zs", "ws" or "Vfls" if the header has the symbol of
    a fraction, such as the x of x_water.
    """

    name: str
    unit: str = ""
    basis: str = ""

    @property
    def quantity(self) -> str | None:
        """The quantity that the header names: "T", "P", "sigma" or "uncertainty", or else None."""
        if self.basis:
            return None
        name = self.name.lower().replace("_", " ")
        if re.fullmatch(_ERROR, name) and units.key_of(self.unit) in units.TENSION:
            return "uncertainty"
        for quantity, pattern in _QUANTITY_NAMES.items():
            if pattern.fullmatch(name):
                return quantity
        return None


def clean_header(text: str) -> str:
    """Return a header with single spaces, and without invisible characters or a leading # or apostrophe."""
    words = _INVISIBLE.sub("", text).split()
    return " ".join(words).lstrip("#' ")


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    """Return the parts of a header such as "T (K)", "x_water" or "wt% NaCl"."""
    text = clean_header(text)
    if len(text) > _MAX_LENGTH or Header(text).quantity:
        return Header(text)
    name, unit = _name_and_unit(text)
    match = _SYMBOL_AND_NAME.fullmatch(name)
    if match:
        basis = _BASIS_OF_SYMBOL[match[1].lower()]
        is_concentration = unit in units.MOLARITY or units.key_of(unit) in units.CONCENTRATION
        if basis or is_concentration:
            substance = match[2] or match[3] or match[4]
            return Header(substance.strip(), unit, basis)
    return Header(name, unit)


def marks_header_row(cell: object) -> bool:
    """Return whether the cell heads a temperature or a tension. Such a cell tells the header row from a title."""
    if not isinstance(cell, str):
        return False
    header = parse_header(cell)
    return header.quantity == "T" or (header.quantity == "sigma" and bool(header.unit))


def _name_and_unit(text: str) -> tuple[str, str]:
    """Return the name and the unit, which is empty if there is none. The surest readings are tried first."""
    bracketed = _split_off_brackets(text)
    if bracketed and units.key_of(bracketed[1]) in units.NO_UNIT:
        return _name_and_unit(bracketed[0])
    split = _with_known_unit_last(text) or _with_amount_unit_first(text)
    if split:
        return split
    if bracketed and _brackets_hold_unit(text, *bracketed):
        return bracketed
    name, slash, unit = text.partition("/")
    if slash and Header(name.strip()).quantity:
        return name.strip(), unit.strip()
    return text, ""


def _split_off_brackets(text: str) -> tuple[str, str] | None:
    """Return what stands before the final brackets and what stands in them, or None if there are none."""
    match = _ENDS_IN_BRACKETS.fullmatch(text)
    if match is None:
        return None
    inside = match[2] or match[3] or match[4] or ""
    return match[1], inside.strip()


def _with_known_unit_last(text: str) -> tuple[str, str] | None:
    """Split a header such as "T, K" or "water (mol %)" at the first separator that a known unit follows."""
    for separator in _SEPARATOR.finditer(text):
        name = text[: separator.start()]
        unit = text[separator.end() :]
        if name and name.lower() not in _BASIS_OF_SYMBOL and units.is_known(unit) and not _is_amount_unit(name):
            if unit[0] in "([":
                unit = unit.strip("()[] ")
            return name, unit
    return None


def _with_amount_unit_first(text: str) -> tuple[str, str] | None:
    """Split a header such as "mole fraction of water" or "wt% NaCl" after the longest unit with which it begins."""
    for separator in reversed(list(_SEPARATOR.finditer(text))):
        unit = text[: separator.start()]
        name = _AROUND_A_LATER_NAME.sub(r"\1", text[separator.end() :])
        if _is_amount_unit(unit) and not name.startswith("%"):
            return name, unit
    return None


def _brackets_hold_unit(text: str, before: str, inside: str) -> bool:
    """Return whether the final brackets hold a unit. Those of "iron(III)", "[C4mim][NTf2]" and "x(water)" do not."""
    if before.lower() in _BASIS_OF_SYMBOL:
        return False
    is_set_apart = text[len(before)] in " ,/"
    return is_set_apart or units.is_known(inside) or inside in units.MOLARITY or bool(Header(before).quantity)


def _is_amount_unit(unit: str) -> bool:
    key = units.key_of(unit)
    return key in units.FRACTION or key in units.CONCENTRATION
