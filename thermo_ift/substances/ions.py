"""The ions that are covered, and the names and formulas of their salts.

An ion's standard name is its formula followed by its charge, as in "Na+" and "SO4-2".
"""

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

_IonPair = tuple[str, str]  # a cation and an anion
_Composition = frozenset[tuple[str, float]]  # each element with its count

_MINERAL_ACID_ANIONS = ("Cl-", "Br-", "I-", "NO3-", "ClO4-", "SO4-2", "H2PO4-")
_WATERS_BY_PREFIX = {
    "hemi": 0.5, "mono": 1.0, "di": 2.0, "tri": 3.0, "tetra": 4.0, "penta": 5.0, "hexa": 6.0, "hepta": 7.0,
    "octa": 8.0, "nona": 9.0, "deca": 10.0, "undeca": 11.0, "dodeca": 12.0,
}  # fmt: skip
_CATION_PREFIXES = {1: "", 2: "di", 3: "tri"}  # as in "disodium sulfate"
# chemicals takes these names for the anhydrous salts.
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
_TO_ASCII = str.maketrans("₀₁₂₃₄₅₆₇₈₉²³⁺⁻\N{MINUS SIGN}", "012345678923+--", "^")
_CHARGE_SUFFIX = re.compile(r"(?P<sign>[+-])(?P<size>\d?)$")
_HYDRATE_FORMULA = re.compile(r"(?P<salt>.+?)\s*[.·•∙⋅*:x]\s*(?P<count>\d*\.?\d*)\s*H2O")
_HYDRATE_NAME = re.compile(rf"(?P<salt>.+?),? +(?P<prefix>{'|'.join(_WATERS_BY_PREFIX)})hydrate", re.IGNORECASE)
_ANHYDROUS = re.compile(r"^anhydrous |,? \(?anhydrous\)?$", re.IGNORECASE)


class Salt(NamedTuple):
    """A formula unit of a salt, or a single ion."""

    ions: Mapping[str, float]  # the number of each ion; HSO4- is counted as H+ and SO4-2
    mass: float  # kg/mol, without the water of crystallisation
    water: float = 0.0  # molecules of water of crystallisation


@cache
def table() -> dict[str, Row]:
    """Return the rows of ions.tsv by the ions' standard names."""
    return {row["ion"]: row for row in read_rows("thermo_ift.substances", "ions.tsv")}


@cache
def charge(species: str) -> int:
    """Return the charge that ends a name such as "SO4-2", or zero if there is none."""
    match = _CHARGE_SUFFIX.search(species)
    return int(match["sign"] + (match["size"] or "1")) if match else 0


def counts(cation: str, anion: str) -> tuple[int, int]:
    """Return the numbers of cations and of anions in a formula unit of their salt."""
    common_factor = math.gcd(charge(cation), charge(anion))
    return -charge(anion) // common_factor, charge(cation) // common_factor


@cache
def salt_name(cation: str, anion: str) -> str:
    """Return the formula of the salt of two ions, such as "(NH4)2SO4"."""
    if (cation, anion) == ("H+", "H2PO4-"):
        return "H3PO4"
    cations, anions = counts(cation, anion)
    return _repeated(cation, cations) + _repeated(anion, anions)


@cache
def salt_of(cation: str, anion: str) -> Salt:
    """Return the anhydrous salt of two ions."""
    cations, anions = counts(cation, anion)
    return _salt_from_ions({cation: cations, anion: anions})


def ion_named(name: str) -> str | None:
    """Return the standard name of the ion that this spells, or None.

    A bare formula must be in the right letter case, so that CO is not taken for cobalt.
    """
    spelling = _normalized(name)
    ion = _ions_by_spelling().get(spelling)
    if ion is None:
        return None
    is_bare_formula = spelling == _formula(ion).lower()
    if is_bare_formula and name.strip() != _formula(ion):
        return None
    return ion


@lru_cache(maxsize=1024)
def salt_named(name: str) -> Salt:
    """Return the salt, hydrate or ion that a formula, name or CAS number stands for."""
    if ion := ion_named(name):
        return _salt_from_ions({ion: 1})
    spelled = _HYDRATES.get(name.strip().lower(), name.strip().translate(_TO_ASCII))
    anhydrous, water = _split_hydrate(spelled)
    pair = _pair_with_formula(anhydrous) or _pairs_by_name().get(_normalized(anhydrous))
    if pair:
        return salt_of(*pair)._replace(water=water)

    _refuse_misleading_name(name, anhydrous)
    try:
        identity = identify(anhydrous)
    except UnusableInput:
        raise InputError(
            f"Unknown salt or ion {name!r}. Give a formula such as 'CaCl2', a name, or its ions such as 'Ca+2'."
        ) from None
    if salt := _salt_with_structure(identity.formula, identity.smiles):
        return salt._replace(water=water or salt.water)
    raise InputError(
        f"{name!r} ({identity.name}) is not a salt or mineral acid of the ions covered: {', '.join(table())}. Give a "
        "double salt as its ions, and a molecule or an ionic liquid as a component."
    )


def component_salt(compound: Compound) -> Salt | None:
    """Return a component of a mixture as a `Salt` if it is a salt, a mineral acid or an ion; otherwise None."""
    return _salt_with_structure(compound.formula, compound.smiles) if compound.formula else None


def _formula(ion: str) -> str:
    """Return an ion's name without its charge."""
    return _CHARGE_SUFFIX.sub("", ion)


def _repeated(ion: str, count: int) -> str:
    """Return an ion's part of a salt's formula: "Na", "Na2" or "(NH4)2"."""
    formula = _formula(ion)
    if count == 1:
        return formula
    is_one_atom = re.fullmatch("[A-Z][a-z]?", formula)
    return f"{formula}{count}" if is_one_atom else f"({formula}){count}"


def _salt_from_ions(ions: Mapping[str, float]) -> Salt:
    mass = sum(count * molar_mass(atoms_of(_formula(ion))) for ion, count in ions.items()) * 1e-3
    totals = {ion: count for ion, count in ions.items() if ion != "HSO4-"}
    if "HSO4-" in ions:
        for part in ("H+", "SO4-2"):
            totals[part] = totals.get(part, 0) + ions["HSO4-"]
    return Salt(totals, mass)


def _normalized(name: str) -> str:
    """Return a name in lower case and ASCII, with "sulf" for "sulph", and without spaces or a final "ion"."""
    lowered = name.translate(_TO_ASCII).lower().replace("sulph", "sulf")
    return re.sub(r"\s|\bions?$", "", lowered)


def _full_names(ion: str) -> list[str]:
    return table()[ion]["names"].split("|")


@cache
def _ions_by_spelling() -> dict[str, str]:
    """Return the standard name for each normalized spelling: "ca2+", "ca+2", "ca(2+)", "ca++", "ca" or "calcium"."""
    ions_with_formula = Counter(map(_formula, table()))
    spellings = {}
    for ion in table():
        sign = "+" if charge(ion) > 0 else "-"
        size = abs(charge(ion))
        endings = [f"{size}{sign}", f"{sign}{size}", f"({size}{sign})", sign * size]
        if ions_with_formula[_formula(ion)] == 1:  # "Fe" alone would be ambiguous
            endings.append("")
        for ending in endings:
            spellings[(_formula(ion) + ending).lower()] = ion
        for name in _full_names(ion):
            spellings[_normalized(name)] = ion
    return spellings


@cache
def _all_pairs() -> list[_IonPair]:
    """Return the ions of every salt and mineral acid that is covered."""
    cations = [ion for ion in table() if charge(ion) > 0]
    anions = [ion for ion in table() if charge(ion) < 0]
    pairs = product(cations, anions)
    return [(cation, anion) for cation, anion in pairs if cation != "H+" or anion in _MINERAL_ACID_ANIONS]


def _composition(atoms: Mapping[str, float]) -> _Composition:
    return frozenset((element, float(count)) for element, count in atoms.items())


@cache
def _pairs_by_composition() -> dict[_Composition, _IonPair]:
    pairs = {}
    for pair in _all_pairs():
        atoms: dict[str, float] = {}
        for ion, ion_count in zip(pair, counts(*pair), strict=True):
            for element, count in atoms_of(_formula(ion)).items():
                atoms[element] = atoms.get(element, 0) + count * ion_count
        pairs[_composition(atoms)] = pair
    return pairs


def _pair_with_formula(formula: str) -> _IonPair | None:
    return _pairs_by_composition().get(_composition(atoms_of(formula)))


@cache
def _pairs_by_name() -> dict[str, _IonPair]:
    """Return the ions for each normalized name or formula of a salt, with and without a prefix such as "di"."""
    pairs = {salt_name(*pair).lower(): pair for pair in _all_pairs()}
    for cation, anion in _all_pairs():
        cations, _ = counts(cation, anion)
        prefixes = [_CATION_PREFIXES[cations]]
        needs_prefix = anion == "PO4-3" and cations == 3  # "sodium phosphate" may be any of three salts
        if not needs_prefix:
            prefixes.append("")
        for prefix, cation_name, anion_name in product(prefixes, _full_names(cation), _full_names(anion)):
            pairs[_normalized(prefix + cation_name + anion_name)] = (cation, anion)
    return pairs


def _split_hydrate(text: str) -> tuple[str, float]:
    """Return the anhydrous salt's name or formula, and the number of molecules of water of crystallisation."""
    if match := _HYDRATE_FORMULA.fullmatch(text):
        return match["salt"], float(match["count"] or 1)
    if match := _HYDRATE_NAME.fullmatch(text):
        return match["salt"], _WATERS_BY_PREFIX[match["prefix"].lower()]
    return _ANHYDROUS.sub("", text), 0.0


def _refuse_misleading_name(name: str, anhydrous: str) -> None:
    """Raise for a name that is ambiguous or is not of a covered salt, before chemicals can misread it."""
    if re.fullmatch("(sodium|potassium|ammonium|lithium)phosphate", _normalized(anhydrous)):
        raise InputError(f"{name!r} may be any of three salts. Give its formula.")
    if ionic_liquid(anhydrous):
        raise InputError(f"{name!r} is an ionic liquid. Give it as a component, not as a salt.")
    if anhydrous.lower() in ("fe", "iron"):
        raise InputError(f"{name!r} may be either of two ions. Give 'Fe+2' or 'Fe+3'.")
    is_CAS_number = re.fullmatch(r"[\d-]+", anhydrous)
    if _CHARGE_SUFFIX.search(anhydrous) and not is_CAS_number:
        raise InputError(f"Unknown ion {name!r}. The ions covered are {', '.join(table())}.")


def _salt_with_structure(formula: str, smiles: str) -> Salt | None:
    """Return the salt, hydrate or ion that has this formula and SMILES of chemicals', if it is covered."""
    if charge(formula):
        for ion in table():
            if charge(ion) == charge(formula) and atoms_of(_formula(ion)) == atoms_of(_formula(formula)):
                return _salt_from_ions({ion: 1})
        return None

    fragments = smiles.split(".")
    has_separate_ions = len(fragments) > 1
    water = fragments.count("O") if has_separate_ions else 0
    atoms = Counter(atoms_of(formula))
    atoms.subtract({"H": 2 * water, "O": water})
    pair = _pair_with_formula("".join(f"{element}{count:g}" for element, count in atoms.items() if count))
    if pair is None:
        return None
    if pair[0] == "NH4+" and not has_separate_ions:  # a molecule, as thiourea is an isomer of ammonium thiocyanate
        return None
    return salt_of(*pair)._replace(water=water)
