"""Temperatures, pressures and compositions as people type them."""

import re
from collections.abc import Mapping, Sequence

from thermo_ift._errors import InputError

_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(?:°|º|deg)?\s*([a-z]*)\s*", re.IGNORECASE)
# Each unit's factor and offset to SI.
_TEMPERATURES = {"K": (1.0, 0.0), "C": (1.0, 273.15), "F": (5 / 9, 459.67 * 5 / 9)}
_PRESSURES = {
    "Pa": (1.0, 0.0),
    "kPa": (1e3, 0.0),
    "MPa": (1e6, 0.0),
    "bar": (1e5, 0.0),
    "atm": (101325.0, 0.0),
    "psi": (6894.757, 0.0),
}


def temperature(text: str) -> float:
    return _in_si(text, "temperature", _TEMPERATURES, "298.15 or 25C")


def temperatures(text: str) -> tuple[float, ...]:
    """One temperature, or the ends of a range such as 10C:90C."""
    if ":" not in text:
        return (temperature(text),)
    ends = text.split(":")
    if len(ends) != 2 or not all(ends):
        raise InputError(f"Cannot read the temperatures {text!r}. Write a range like 10C:90C or 280:360.")
    low, high = map(temperature, ends)
    if low >= high:
        raise InputError(
            f"The range {text!r} runs from {low:g} to {high:g} K. Give the lower first, each with its unit."
        )
    return low, high


def pressure(text: str) -> float:
    return _in_si(text, "pressure", _PRESSURES, "101325 or 2bar")


def _in_si(text: str, name: str, units: Mapping[str, tuple[float, float]], example: str) -> float:
    by_letters = {"": (1.0, 0.0)} | {unit.lower(): value for unit, value in units.items()}
    match = _QUANTITY.fullmatch(text)
    if match is None or match[2].lower() not in by_letters:
        raise InputError(f"Cannot read the {name} {text!r}. Write it like {example}; the units are {', '.join(units)}.")
    factor, offset = by_letters[match[2].lower()]
    return float(match[1]) * factor + offset


def components(words: Sequence[str]) -> tuple[list[str], list[float] | None]:
    """Names, and the fractions if each is written as NAME=FRACTION."""
    names, fractions = [], []
    for word in words:
        prefix = re.match(r"(?i)(smiles|inchi|inchikey|pubchem)=|", word)
        name, equals, value = word[prefix.end() if prefix else 0 :].rpartition("=")
        if not equals or (prefix and prefix[0] and not re.fullmatch(r"[\d.e+-]+", value)):
            names.append(word)
            continue
        try:
            fractions.append(float(value))
        except ValueError:
            raise InputError(f"The fraction in {word!r} is not a number. Write it like {name}=0.25.") from None
        names.append(word.rpartition("=")[0])
    if 0 < len(fractions) < len(names):
        raise InputError(
            f"{len(fractions)} of {len(names)} components have a fraction. Give one to each, as NAME=0.25."
        )
    return names, fractions or None


def salts(words: Sequence[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for word in words:
        name, _, amount = word.rpartition("=")
        if not name or name in found:
            raise InputError(f"Write each salt once, with its amount, like NaCl=1 or NaCl=5wt%; not {word!r}.")
        found[name] = amount
    return found
