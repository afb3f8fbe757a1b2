"""Every unit that a user may write: in a table's header, on the command line, or in `salts=`.

A unit has many spellings ("°C", "deg C", "Celsius"). `key_of` reduces a spelling to the key that the tables here use.
Letter case is ignored, except in the molarities M and mM.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple


class Conversion(NamedTuple):
    """A linear conversion: the value in SI units is `value * factor + offset`."""

    factor: float
    offset: float = 0.0


class FractionUnit(NamedTuple):
    """A unit of a component's share. `basis` is "zs", "ws" or "Vfls", or None if the unit does not tell."""

    basis: str | None
    factor: float  # to a fraction of one


class SaltUnit(NamedTuple):
    """A unit of the amount of a salt. `factor` converts it to mol or kg, per kg or m^3."""

    counted: str  # "mol" or "kg"
    per: str  # a kg of "solvent", a kg of "solution", or a m^3 of the solution's "volume"
    factor: float


def _spelt(conversion: Conversion, *keys: str) -> dict[str, Conversion]:
    return dict.fromkeys(keys, conversion)


# Temperature, to K. In "oc" and "of" a letter o stands for the degree sign.
TEMPERATURE = {
    **_spelt(Conversion(1.0), "k", "kelvin"),
    **_spelt(Conversion(1.0, 273.15), "c", "oc", "celsius", "centigrade"),
    **_spelt(Conversion(5 / 9, 459.67 * 5 / 9), "f", "of", "fahrenheit"),
    **_spelt(Conversion(5 / 9), "r", "rankine"),
}
TEMPERATURE_NAMES = "K, C, F, R"  # for messages and help

# Pressure, to Pa absolute.
_ATMOSPHERE = 101325.0  # Pa. Gauge pressures are measured from this standard atmosphere.
_PASCALS = {
    "pa": 1.0,
    "hpa": 1e2,
    "kpa": 1e3,
    "mpa": 1e6,
    "mbar": 1e2,
    "bar": 1e5,
    "psi": 6894.757,
    "atm": _ATMOSPHERE,
}
_WITH_GAUGE_FORM = ("kpa", "mpa", "bar", "psi")


def _pressure_units() -> dict[str, Conversion]:
    table = _spelt(Conversion(_ATMOSPHERE / 760), "mmhg", "torr")
    for key, pascals in _PASCALS.items():
        table |= _spelt(Conversion(pascals), key, f"{key}a", f"{key}abs")
    for key in _WITH_GAUGE_FORM:
        table[f"{key}g"] = Conversion(_PASCALS[key], _ATMOSPHERE)
    return table


PRESSURE = _pressure_units()
PRESSURE_NAMES = "Pa, hPa, kPa, MPa, mbar, bar, atm, psi, mmHg, torr, and the gauge units kPag, MPag, barg, psig"

# Tension, to N/m.
TENSION = {
    **_spelt(Conversion(1e-3), "mn/m", "dyn/cm", "dyne/cm", "dynes/cm", "mj/m2", "erg/cm2"),
    **_spelt(Conversion(1.0), "n/m", "j/m2"),
}

# Fractions. A word needs "fraction" or "%" beside it; a ratio is a fraction by itself.
_WORDS_OF_BASIS = {
    "zs": ("mol", "mole", "molar"),
    "ws": ("wt", "w", "mass", "weight", "bymass", "byweight"),
    "Vfls": ("vol", "v", "volume", "byvolume"),
}
_RATIOS_OF_BASIS = {
    "zs": ("mol/mol",),
    "ws": ("w/w", "wt/wt", "m/m", "kg/kg", "g/g"),
    "Vfls": ("v/v",),
}


def _fraction_units() -> dict[str, FractionUnit]:
    table = {"%": FractionUnit(None, 0.01), "fraction": FractionUnit(None, 1.0)}
    for basis, words in _WORDS_OF_BASIS.items():
        ratios = _RATIOS_OF_BASIS[basis]
        for ratio in ratios:
            table[ratio] = FractionUnit(basis, 1.0)
        for word in words:
            table[f"{word}fraction"] = FractionUnit(basis, 1.0)
        for word in (*words, *ratios):
            table[f"{word}%"] = FractionUnit(basis, 0.01)
            table[f"%{word}"] = FractionUnit(basis, 0.01)
    return table


FRACTION = _fraction_units()

# Amounts of salts, by their standard names.
_SEA_SALT_PER_PSU = 35.16504 / 35  # g/kg of sea salt at a practical salinity of one
SALT_UNITS = {
    "mol/kg": SaltUnit("mol", "solvent", 1.0),
    "mmol/kg": SaltUnit("mol", "solvent", 1e-3),
    "mass fraction": SaltUnit("kg", "solution", 1.0),
    "wt%": SaltUnit("kg", "solution", 1e-2),
    "g/kg": SaltUnit("kg", "solution", 1e-3),
    "psu": SaltUnit("kg", "solution", 1e-3 * _SEA_SALT_PER_PSU),
    "mg/kg": SaltUnit("kg", "solution", 1e-6),
    "ppm": SaltUnit("kg", "solution", 1e-6),
    "mol/L": SaltUnit("mol", "volume", 1e3),
    "mmol/L": SaltUnit("mol", "volume", 1.0),
    "g/L": SaltUnit("kg", "volume", 1.0),
    "mg/L": SaltUnit("kg", "volume", 1e-3),
}
# The standard name for the key of each unit that only a salt can have. A component can have a mass fraction too.
CONCENTRATION = {
    **{name.lower(): name for name in SALT_UNITS if name not in ("mass fraction", "wt%")},
    **dict.fromkeys(("molal", "molality", "mol/kgw", "mol/kgwater", "mol/kgh2o", "mol/kgsolvent"), "mol/kg"),
    **dict.fromkeys(("molarity", "mol/dm3"), "mol/L"),
    "ppmw": "ppm",
}
# These are looked up as written, because only their letter case tells them from metres and millimetres.
MOLARITY = {"M": "mol/L", "mM": "mmol/L"}

NO_UNIT = ("", "-", "1")  # the keys with which a header says that its column is dimensionless

_DASHES = re.compile(r"[\u2212\u2013\u2014]")
_NEGATIVE_POWER = re.compile(r"[\s.*\u00b7\u22c5]+([a-z]+)\^?-([123])\b")  # the " kg-1" of "mol kg-1"
# U+00A1 and U+00F8 are the degree signs of a Mac and of a DOS code page, when they are read in Windows' code page.
_DEGREES_AND_PUNCTUATION = re.compile(r"[\u00b0\u00a1\u00f8\s._^()\[\]]|deg(rees?)?")


def key_of(unit: str) -> str:
    """Return the key for a spelling of a unit: "c" for "°C", "mol/kg" for "mol kg-1", "wt%" for "wt. percent"."""
    # These two stand-ins for the degree sign go first, since normalising would change them into other characters.
    text = unit.replace("\N{MASCULINE ORDINAL INDICATOR}", "").replace("\N{RING ABOVE}", "")
    text = unicodedata.normalize("NFKC", text).lower()
    text = _DASHES.sub("-", text)
    text = _NEGATIVE_POWER.sub(_as_denominator, text)
    text = _DEGREES_AND_PUNCTUATION.sub("", text)
    text = re.sub(r"percent(age)?|pct", "%", text)
    text = re.sub(r"frac(tions?)?$", "fraction", text)
    return re.sub(r"(?<=[a-z])-(?=%|fraction)", "", text)  # the hyphen of "mol-%"


def _as_denominator(negative_power: re.Match[str]) -> str:
    unit, power = negative_power.groups()
    return f"/{unit}" if power == "1" else f"/{unit}{power}"


def is_known(unit: str) -> bool:
    """Return whether this spells a unit of any of the tables, leaving aside M and mM."""
    key = key_of(unit)
    return any(key in table for table in (TEMPERATURE, PRESSURE, TENSION, FRACTION, CONCENTRATION))


@lru_cache(maxsize=256)
def salt_unit_name(unit: str) -> str | None:
    """Return the name in `SALT_UNITS` of the unit that this spells, or None if it is no unit for a salt."""
    if unit.strip() in MOLARITY:
        return MOLARITY[unit.strip()]
    key = key_of(unit)
    fraction = FRACTION.get(key)
    if fraction is not None and fraction.basis == "ws":
        return "mass fraction" if fraction.factor == 1 else "wt%"
    return CONCENTRATION.get(key)


def mass_fraction_factor(name: str) -> float | None:
    """Return the factor from one of `SALT_UNITS` to a mass fraction, or None if it is not a share of the mass.

    Practical salinity is a scale of its own, and does not count as one.
    """
    unit = SALT_UNITS[name]
    return unit.factor if unit.per == "solution" and name != "psu" else None
