"""The ions that are covered, and the names and formulas of their salts."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from thermo_ift._errors import InputError
from thermo_ift.io.package_data import Row, read_rows
from thermo_ift.substances.ionic_liquids import ionic_liquid
from thermo_ift_adapters.compounds import Compound, atoms_of, molar_mass
from thermo_ift_adapters.errors import UnusableInput
from thermo_ift_adapters.identifiers import identify

_ACIDS = ("Cl-", "Br-", "I-", "NO3-", "ClO4-", "SO4-2", "H2PO4-")
_COUNTS = ["mono", "di", "tri", "tetra", "penta", "hexa", "hepta", "octa", "nona", "deca", "undeca", "dodeca"]
# chemicals takes these for the salts without their water.
_HYDRATES = {
    "epsom salt": "MgSO4.7H2O",
    "epsom salts": "MgSO4.7H2O",
    "epsomite": "MgSO4.7H2O",
    "gypsum": "CaSO4.2H2O",
    "glauber's salt": "Na2SO4.10H2O",
    "mirabilite": "Na2SO4.10H2O",
    "washing soda": "Na2CO3.10H2O",
    "blue vitriol": "CuSO4.5H2O",
    "green vitriol": "FeSO4.7H2O",
    "bischofite": "MgCl2.6H2O",
}
_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉²³⁺⁻\N{MINUS SIGN}", "012345678923+--", "^")


class Salt(NamedTuple):
    """A formula unit of a salt, or one ion. `water` is of crystallisation; `mass` is in kg/mol, without it."""

    ions: Mapping[str, float]
    mass: float
    water: float = 0.0


@cache
def table() -> dict[str, Row]:
    return {row["ion"]: row for row in read_rows("thermo_ift.substances", "ions.tsv")}


@cache
def charge(species: str) -> int:
    """From the end of a name such as "SO4-2"; zero if it has none."""
    match = re.search(r"([+-])(\d?)$", species)
    return int(match[1] + (match[2] or "1")) if match else 0


def formula(ion: str) -> str:
    return re.sub(r"[+-]\d?$", "", ion)


def counts(cation: str, anion: str) -> tuple[int, int]:
    """How many of each there are in a formula unit."""
    common = math.gcd(charge(cation), charge(anion))
    return -charge(anion) // common, charge(cation) // common


@cache
def salt_name(cation: str, anion: str) -> str:
    if (cation, anion) == ("H+", "H2PO4-"):
        return "H3PO4"

    def part(ion: str, count: int) -> str:
        plain = re.fullmatch("[A-Z][a-z]?", formula(ion))
        return formula(ion) if count == 1 else f"{formula(ion)}{count}" if plain else f"({formula(ion)}){count}"

    return "".join(map(part, (cation, anion), counts(cation, anion)))


def _salt(ions: Mapping[str, float]) -> Salt:
    mass = sum(n * molar_mass(atoms_of(formula(ion))) for ion, n in ions.items()) * 1e-3
    totals = Counter({ion: n for ion, n in ions.items() if ion != "HSO4-"})
    totals.update(dict.fromkeys(("H+", "SO4-2"), ions["HSO4-"]) if "HSO4-" in ions else {})
    return Salt(dict(totals), mass)


@cache
def salt_of(cation: str, anion: str) -> Salt:
    return _salt(dict(zip((cation, anion), counts(cation, anion), strict=True)))


@cache
def _spellings() -> dict[str, str]:
    """Of single ions, in lower case."""
    spellings: dict[str, str] = {}
    formulas = Counter(map(formula, table()))
    for ion, row in table().items():
        sign, size = "+" if charge(ion) > 0 else "-", abs(charge(ion))
        endings = [
            f"{size}{sign}",
            f"{sign}{size}",
            f"({size}{sign})",
            sign * size,
            *[""] * (formulas[formula(ion)] == 1),
        ]
        spellings |= {(formula(ion) + ending).lower(): ion for ending in endings}
        spellings |= {_squeezed(name): ion for name in row["names"].split("|")}
    return spellings


def _squeezed(name: str) -> str:
    return re.sub(r"\s|\bions?$", "", name.translate(_PLAIN).lower().replace("sulph", "sulf"))


def ion_named(name: str) -> str | None:
    """Without a charge or a full name, the letter case must be right: CO is not cobalt."""
    ion = _spellings().get(_squeezed(name))
    return None if ion and _squeezed(name) == formula(ion).lower() and name.strip() != formula(ion) else ion


@cache
def _pairs() -> list[tuple[str, str]]:
    pairs = product((ion for ion in table() if charge(ion) > 0), (ion for ion in table() if charge(ion) < 0))
    return [(cation, anion) for cation, anion in pairs if cation != "H+" or anion in _ACIDS]


@cache
def _by_atoms() -> dict[frozenset[tuple[str, float]], tuple[str, str]]:
    index = {}
    for pair in _pairs():
        atoms = Counter[str]()
        for ion, count in zip(pair, counts(*pair), strict=True):
            atoms.update({element: n * count for element, n in atoms_of(formula(ion)).items()})
        index[frozenset((element, float(n)) for element, n in atoms.items())] = pair
    return index


def _from_formula(text: str) -> tuple[str, str] | None:
    return _by_atoms().get(frozenset((element, float(n)) for element, n in atoms_of(text).items()))


@cache
def _by_name() -> dict[str, tuple[str, str]]:
    """ "Sodium phosphate" is any of three salts, and is left out."""
    names = {salt_name(*pair).lower(): pair for pair in _pairs()}
    for cation, anion in _pairs():
        for first, second in product(*(table()[ion]["names"].split("|") for ion in (cation, anion))):
            prefix = ("", "di", "tri")[counts(cation, anion)[0] - 1]
            ambiguous = anion == "PO4-3" and prefix == "tri"
            names |= {_squeezed(start + first + second): (cation, anion) for start in {prefix, prefix * ambiguous}}
    return names


@lru_cache(maxsize=1024)
def salt_named(name: str) -> Salt:
    """A salt, hydrate or ion, by formula, name or CAS number."""
    if ion := ion_named(name):
        return _salt({ion: 1})
    text, water = _without_water(_HYDRATES.get(name.strip().lower(), name.strip().translate(_PLAIN)))
    pair = _from_formula(text) or _by_name().get(_squeezed(text))
    if pair:
        return salt_of(*pair)._replace(water=water)
    if re.fullmatch("(sodium|potassium|ammonium|lithium)phosphate", _squeezed(text)):
        raise InputError(f"{name!r} may be any of three salts. Give its formula.")
    if ionic_liquid(text):
        raise InputError(f"{name!r} is an ionic liquid. Give it as a component, not as a salt.")
    if text.lower() in ("fe", "iron"):
        raise InputError(f"{name!r} may be either of two ions. Give 'Fe+2' or 'Fe+3'.")
    if re.search(r"[+-]\d?$", text) and not re.fullmatch(r"[\d-]+", text):
        raise InputError(f"Unknown ion {name!r}. The ions covered are {', '.join(table())}.")
    try:
        known = identify(text)
    except UnusableInput:
        raise InputError(
            f"Unknown salt or ion {name!r}. Give a formula such as 'CaCl2', a name, or its ions such as 'Ca+2'."
        ) from None
    if salt := _of_structure(known.formula, known.smiles):
        return salt._replace(water=water or salt.water)
    raise InputError(
        f"{name!r} ({known.name}) is not a salt or mineral acid of the ions covered: {', '.join(table())}. Give a "
        "double salt as its ions, and a molecule or an ionic liquid as a component."
    )


def _without_water(text: str) -> tuple[str, float]:
    if match := re.fullmatch(r"(.+?)\s*[.·•∙⋅*:x]\s*(\d*\.?\d*)\s*H2O", text):
        return match[1], float(match[2] or 1)
    if match := re.fullmatch(rf"(.+?),? +(hemi|{'|'.join(_COUNTS)})hydrate", text, re.IGNORECASE):
        return match[1], 0.5 if match[2].lower() == "hemi" else _COUNTS.index(match[2].lower()) + 1.0
    return re.sub(r"(?i)^anhydrous |,? \(?anhydrous\)?$", "", text), 0.0


def _of_structure(hill: str, smiles: str) -> Salt | None:
    if charge(hill):
        same = [
            ion for ion in table() if charge(ion) == charge(hill) and atoms_of(formula(ion)) == atoms_of(formula(hill))
        ]
        return _salt({same[0]: 1}) if same else None
    water, atoms = smiles.split(".").count("O") * ("." in smiles), Counter(atoms_of(hill))
    atoms.subtract({"H": 2 * water, "O": water})
    pair = _from_formula("".join(f"{element}{n:g}" for element, n in atoms.items() if n))
    # An ammonium salt has the formula of many a molecule: thiourea that of the thiocyanate.
    return salt_of(*pair)._replace(water=water) if pair and (pair[0] != "NH4+" or "." in smiles) else None


def component_salt(compound: Compound) -> Salt | None:
    """What a component of a mixture is, if it is a salt, a mineral acid or an ion."""
    return _of_structure(compound.formula, compound.smiles) if compound.formula else None
