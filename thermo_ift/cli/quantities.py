"""Temperatures, pressures, compositions, salts and gases, as they are typed on the command line."""

import re
from collections.abc import Callable, Mapping, Sequence

from thermo_ift._errors import InputError
from thermo_ift.io import units

_NUMBER_AND_UNIT = re.compile(
    r"""\s* (?P<number> [-+]? (?:\d+\.?\d*|\.\d+) (?:e[-+]?\d+)? )
        \s* (?P<unit> (?:[^\d\s.,].*?)? ) \s*""",
    re.IGNORECASE | re.VERBOSE | re.DOTALL,
)
_SI_IMPLIED = ("", "\N{DEGREE SIGN}", "\N{MASCULINE ORDINAL INDICATOR}", "deg")  # what may follow a number in K or Pa
_IDENTIFIER_PREFIX = re.compile(r"(smiles|inchi|inchikey|pubchem)=", re.IGNORECASE)
_LIKE_A_NUMBER = re.compile(r"[\d.e+-]+")


def temperature(text: str) -> float:
    """Return the temperature in K for a text such as 298.15, 25C or 77F."""
    value = _in_si(text, units.TEMPERATURE)
    if value is None:
        raise InputError(
            f"Cannot read the temperature {text!r}. Write it like 298.15 or 25C; "
            f"the units are {units.TEMPERATURE_NAMES}."
        )
    return value


def temperatures(text: str) -> tuple[float, ...]:
    """Return one temperature, or the two ends of a range such as 10C:90C, in K."""
    if ":" not in text:
        return (temperature(text),)
    return _range(text, temperature, "temperatures", "K", examples="10C:90C or 280:360")


def pressures(text: str) -> tuple[float, ...]:
    """Return one pressure, or the two ends of a range such as 1bar:30MPa, in Pa."""
    if ":" not in text:
        return (pressure(text),)
    ends = _range(text, pressure, "pressures", "Pa", examples="1bar:30MPa or 1e5:3e7")
    if len(set(map(is_bare_number, text.split(":")))) > 1:  # 10:30MPa would begin at 10 Pa.
        raise InputError(f"Only one end of the range {text!r} has a unit. Give each its own, as in 1MPa:30MPa.")
    return ends


def _range(text: str, read: Callable[[str], float], subject: str, unit: str, examples: str) -> tuple[float, float]:
    ends = text.split(":")
    if len(ends) != 2 or not all(ends):
        raise InputError(f"Cannot read the {subject} {text!r}. Write a range like {examples}.")
    low, high = map(read, ends)
    if low >= high:
        raise InputError(
            f"The range {text!r} runs from {low:g} to {high:g} {unit}. Give the lower first, each with its unit."
        )
    return low, high


def pressure(text: str) -> float:
    """Return the absolute pressure in Pa for a text such as 101325, 2bar or 1barg."""
    value = _in_si(text, units.PRESSURE)
    if value is None:
        raise InputError(
            f"Cannot read the pressure {text!r}. Write it like 101325 or 2bar; the units are {units.PRESSURE_NAMES}."
        )
    return value


def _in_si(text: str, conversions: Mapping[str, units.Conversion]) -> float | None:
    """Return the value in SI units, or None unless the text is a number, alone or with one of these units."""
    match = _NUMBER_AND_UNIT.fullmatch(text)
    if match is None:
        return None
    number = float(match["number"])
    if match["unit"].lower() in _SI_IMPLIED:
        return number
    conversion = conversions.get(units.key_of(match["unit"]))
    if conversion is None:
        return None
    return number * conversion.factor + conversion.offset


def is_bare_number(text: str) -> bool:
    """Return whether the text is a number without a unit."""
    match = _NUMBER_AND_UNIT.fullmatch(text)
    return match is not None and not match["unit"]


def components(words: Sequence[str]) -> tuple[list[str], list[float] | None]:
    """Return the components' names, and their fractions if each is written as NAME=FRACTION."""
    names = []
    fractions = []
    for word in words:
        name, fraction = _name_and_fraction(word)
        names.append(name)
        if fraction is not None:
            fractions.append(fraction)
    if 0 < len(fractions) < len(names):
        raise InputError(
            f"{len(fractions)} of {len(names)} components have a fraction. Give one to each, as NAME=0.25."
        )
    return names, fractions or None


def _name_and_fraction(word: str) -> tuple[str, float | None]:
    """Split NAME=FRACTION. An identifier such as smiles=CC=O has equals signs of its own, which are kept."""
    prefixed = _IDENTIFIER_PREFIX.match(word)
    prefix = prefixed[0] if prefixed else ""
    name, equals_sign, value = word.removeprefix(prefix).rpartition("=")
    if not equals_sign or (prefix and not _LIKE_A_NUMBER.fullmatch(value)):
        return word, None
    try:
        return prefix + name, float(value)
    except ValueError:
        raise InputError(f"The fraction in {word!r} is not a number. Write it like {name}=0.25.") from None


def gas(words: Sequence[str]) -> dict[str, float]:
    """Return the argument `gas=` for one word such as CO2, or for several such as methane=0.9 and CO2=0.1."""
    fractions: dict[str, float] = {}
    for word in words:
        if word.count("=") > 1 and not _IDENTIFIER_PREFIX.match(word):
            raise InputError(f"Give each component its own --gas, as in --gas methane=0.9 --gas CO2=0.1; not {word!r}.")
        name, fraction = _name_and_fraction(word)
        if name in fractions:
            raise InputError(f"--gas names {name} twice. Give each component once.")
        if fraction is None and len(words) > 1:
            raise InputError(f"In a mixture of gases each needs its mole fraction. Write it like --gas {name}=0.1.")
        fractions[name] = 1.0 if fraction is None else fraction
    return fractions


def salts(words: Sequence[str]) -> dict[str, str]:
    """Return the argument `salts=` for words such as NaCl=1 and CaCl2=10wt%."""
    amounts: dict[str, str] = {}
    for word in words:
        name, _, amount = word.rpartition("=")
        if not name or name in amounts:
            raise InputError(f"Write each salt once, with its amount, like NaCl=1 or NaCl=5wt%; not {word!r}.")
        amounts[name] = amount
    return amounts
