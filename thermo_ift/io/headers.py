"""What a header says, by its spelling alone: a name, a unit, and perhaps the symbol of a fraction."""

import re
from functools import lru_cache
from typing import NamedTuple

from thermo_ift.io import units

_TENSION = r"(sigma|gamma|\u03c3|\u03c2|\u03b3|ift|sft|st|((surface|interfacial) ?)?tension)"
_MEASURED = r"(measured|meas|experimental|expt?|observed|obs)\.?"
_DOUBT = r"(u|uncertainty|unc|sd|std|stdev|std\.? dev\.?|standard (deviation|error|uncertainty)|error|err|\u00b1|\+/-)"
_QUANTITIES = {
    "T": re.compile(r"t|temp\.?|temperatur[ea]?|temp\u00e9rature|temperature,? t"),
    "P": re.compile(r"p|press?\.?|pressure(,? p)?"),
    "sigma": re.compile(rf"({_MEASURED} )?{_TENSION}(,? {_TENSION})?( ?\(?{_MEASURED}\)?)?"),
    "uncertainty": re.compile(rf"{_DOUBT}( of| in)? ?\(?{_TENSION}\)?|{_TENSION} {_DOUBT}|uncertainty"),
}
_SYMBOLS = {"x": "zs", "z": "zs", "w": "ws", "phi": "Vfls", "\u03c6": "Vfls", "\u03d5": "Vfls"}
_SYMBOLS |= {
    "zs": "zs",
    "xs": "zs",
    "ws": "ws",
    "vfls": "Vfls",
    "m": "",
    "b": "",
    "c": "",
}  # the last are concentrations
_SYMBOL = re.compile(rf"({'|'.join(_SYMBOLS)})(?:[_ ]+(?![(\[][^()\[\]]*[)\]]$)(.+)| ?\((.+)\)| ?\[([^\]]+)\])", re.I)
_BRACKETED = re.compile(r"(.+?)[\s,/]*(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]|\{([^{}]*)\})")
_JOINT = re.compile(r"(?i)\s+in\s+|\s*[,/:]\s*|[\s_]+|(?=[%\u00b0])")
_LONGEST = 200


class Header(NamedTuple):
    """`unit` is as written, and may be unknown. `basis` is what a symbol such as the x of x_water stands for."""

    name: str
    unit: str = ""
    basis: str = ""

    @property
    def quantity(self) -> str | None:
        """ "T", "P", "sigma" or "uncertainty", if the name is of one."""
        name = "" if self.basis else self.name.lower().replace("_", " ")
        if re.fullmatch(_DOUBT, name) and units.key_of(self.unit) in units.TENSION:
            return "uncertainty"
        return next((kind for kind, pattern in _QUANTITIES.items() if pattern.fullmatch(name)), None)


def tidied(text: str) -> str:
    return " ".join(re.sub("[\ufeff\u200b]", "", text).split()).lstrip("#' ")


@lru_cache(maxsize=4096)
def parsed(text: str) -> Header:
    text = tidied(text)
    if len(text) > _LONGEST or Header(text).quantity:
        return Header(text)
    name, unit = _name_and_unit(text)
    symbol = _SYMBOL.fullmatch(name)
    if symbol and (_SYMBOLS[symbol[1].lower()] or unit in units.MOLAR or units.key_of(unit) in units.CONCENTRATION):
        return Header((symbol[2] or symbol[3] or symbol[4]).strip(), unit, _SYMBOLS[symbol[1].lower()])
    return Header(name, unit)


def marks_a_header(cell: object) -> bool:
    """Whether the cell heads a temperature or a tension, by which the header is told from a title."""
    if not isinstance(cell, str):
        return False
    header = parsed(cell)
    return header.quantity == "T" or (header.quantity == "sigma" and bool(header.unit))


def _name_and_unit(text: str) -> tuple[str, str]:
    bracketed = _BRACKETED.fullmatch(text)
    inside = (bracketed[2] or bracketed[3] or bracketed[4] or "").strip() if bracketed else ""
    if bracketed and units.key_of(inside) in units.NONE:
        return _name_and_unit(bracketed[1])
    joints = list(_JOINT.finditer(text))
    for joint in joints:
        name, unit = text[: joint.start()], text[joint.end() :]
        if name and name.lower() not in _SYMBOLS and units.is_known(unit) and not _is_amount(name):
            return name, unit.strip("()[] ") if unit[0] in "([" else unit
    for joint in reversed(joints):  # "mole fraction of water", "wt% NaCl"
        unit, name = text[: joint.start()], re.sub(r"(?i)^of |^\((.*)\)$", r"\1", text[joint.end() :])
        if _is_amount(unit) and not name.startswith("%"):
            return name, unit
    # The brackets of "iron(III)", "[C4mim][NTf2]" and "x(water)" are part of the name.
    if bracketed and bracketed[1].lower() not in _SYMBOLS:
        apart = text[len(bracketed[1])] in " ,/"
        if apart or units.is_known(inside) or inside in units.MOLAR or Header(bracketed[1]).quantity:
            return bracketed[1], inside
    name, slash, unit = text.partition("/")
    return (name.strip(), unit.strip()) if slash and Header(name.strip()).quantity else (text, "")


def _is_amount(unit: str) -> bool:
    return units.key_of(unit) in units.FRACTION or units.key_of(unit) in units.CONCENTRATION
