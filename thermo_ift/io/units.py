"""The units that a header may state, each under the key that `key_of` gives its spellings."""

import re
import unicodedata

_ATMOSPHERE, _PSI = 101325.0, 6894.757

# Each unit's factor and offset to SI.
TEMPERATURE = {
    **dict.fromkeys(("k", "kelvin"), (1.0, 0.0)),
    **dict.fromkeys(("c", "oc", "celsius", "centigrade"), (1.0, 273.15)),
    **dict.fromkeys(("f", "of", "fahrenheit"), (5 / 9, 459.67 * 5 / 9)),
    **dict.fromkeys(("r", "rankine"), (5 / 9, 0.0)),
}
_ABSOLUTE = {"pa": 1.0, "hpa": 1e2, "kpa": 1e3, "mpa": 1e6, "mbar": 1e2, "bar": 1e5, "psi": _PSI, "atm": _ATMOSPHERE}
PRESSURE = {
    **{unit + ending: (factor, 0.0) for unit, factor in _ABSOLUTE.items() for ending in ("", "a", "abs")},
    **{unit + "g": (_ABSOLUTE[unit], _ATMOSPHERE) for unit in ("kpa", "mpa", "bar", "psi")},
    **dict.fromkeys(("mmhg", "torr"), (_ATMOSPHERE / 760, 0.0)),
}
TENSION = {
    **dict.fromkeys(("mn/m", "dyn/cm", "dyne/cm", "dynes/cm", "mj/m2", "erg/cm2"), (1e-3, 0.0)),
    **dict.fromkeys(("n/m", "j/m2"), (1.0, 0.0)),
}

_BASES = {
    "zs": ("mol", "mole", "molar"),
    "ws": ("wt", "w", "mass", "weight", "bymass", "byweight"),
    "Vfls": ("vol", "v", "volume", "byvolume"),
}
_RATIOS = {"mol/mol": "zs", "w/w": "ws", "wt/wt": "ws", "m/m": "ws", "kg/kg": "ws", "g/g": "ws", "v/v": "Vfls"}
# The basis, where the unit tells it, and the factor to a fraction.
FRACTION: dict[str, tuple[str | None, float]] = {
    "%": (None, 0.01),
    "fraction": (None, 1.0),
    **{ratio: (basis, 1.0) for ratio, basis in _RATIOS.items()},
    **{word + "fraction": (basis, 1.0) for basis, words in _BASES.items() for word in words},
    **{
        spelling: (basis, 0.01)
        for word, basis in [*_RATIOS.items(), *((word, basis) for basis, words in _BASES.items() for word in words)]
        for spelling in (word + "%", "%" + word)
    },
}
# As `salts=` spells them.
CONCENTRATION = {
    **{u.lower(): u for u in ("mol/kg", "mmol/kg", "g/kg", "mg/kg", "ppm", "psu", "mol/L", "mmol/L", "g/L", "mg/L")},
    **dict.fromkeys(("molal", "molality", "mol/kgw", "mol/kgwater", "mol/kgh2o", "mol/kgsolvent"), "mol/kg"),
    **dict.fromkeys(("molarity", "mol/dm3"), "mol/L"),
    "ppmw": "ppm",
}
MOLAR = {"M": "mol/L", "mM": "mmol/L"}  # told from lengths only by their letter case
NONE = ("", "-", "1")


def key_of(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit.replace("\u00ba", "").replace("\u02da", "")).lower()
    text = re.sub(r"[\u2212\u2013\u2014]", "-", text)
    text = re.sub(r"[\s.*\u00b7\u22c5]+([a-z]+)\^?-([123])\b", lambda m: f"/{m[1]}{m[2].strip('1')}", text)
    # The second and third are the degree sign of a Mac's and of a DOS code page, read as Windows'.
    text = re.sub(r"[\u00b0\u00a1\u00f8\s._^()\[\]]|deg(rees?)?", "", text)
    text = re.sub(r"frac(tions?)?$", "fraction", re.sub(r"percent(age)?|pct", "%", text))
    return re.sub(r"(?<=[a-z])-(?=%|fraction)", "", text)


def is_known(unit: str) -> bool:
    key = key_of(unit)
    return any(key in units for units in (TEMPERATURE, PRESSURE, TENSION, FRACTION, CONCENTRATION))
