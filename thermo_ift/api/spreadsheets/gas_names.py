"""The gas that a header or a cell names. chemicals also knows many labels as trade names, and those are refused."""

import re

from thermo_ift._errors import InputError
from thermo_ift.api.gas_input import ALKANES, KIND_OF_GAS, dry_gas
from thermo_ift.api.spreadsheets import column_substances as substances
from thermo_ift.parameters.database import Database
from thermo_ift.substances.substance import Substance

AIR = "air"

_MAX_SHORT_NAME = 5  # characters. A name this short must be the compound's own, or its formula.
_ELEMENT_AND_COUNT = re.compile(r"[A-Z][a-z]?\d*")


def gas_ID(name: str, database: Database) -> str:
    """Return the name as `gas=` takes it, or raise an `InterfaceError` if it is not surely that of a compound."""
    name = name.strip()
    if substances.is_user_defined(name, database):
        return name
    if name.lower() == AIR:
        return AIR
    if name.lower() in ALKANES:
        return ALKANES[name.lower()]
    for spelling in (name, name.upper(), name.capitalize()):  # n2 and AR are formulas too.
        compound = substances.find_compound(spelling, database)
        if compound is not None and _surely_names(spelling, compound):
            return spelling
    if len(name) > _MAX_SHORT_NAME and not KIND_OF_GAS.search(name):
        substances.compound_named(name, database)  # Its error suggests a spelling.
    raise InputError(f"{name!r} is not the name, formula or CAS number of one gas.")


def parts_of(ID: str, database: Database) -> list[tuple[str, Substance, float]]:
    """Return the ID, the substance and the mole fraction of each part of a gas. Only air has more than one."""
    gas = dry_gas(ID)
    shares = zip(gas.IDs, gas.fractions.tolist(), strict=True)
    return [(part, substances.compound_named(part, database), share) for part, share in shares]


def _surely_names(name: str, compound: Substance) -> bool:
    if len(name) == 1 or not compound.has_critical_constants:
        return False
    if name.lower() == compound.name.lower():
        return True
    if len(name) > _MAX_SHORT_NAME:
        return not KIND_OF_GAS.search(name) or name.lower() == f"{compound.name.lower()} gas"
    if len(name) == 2:  # "on" has the atoms of nitric oxide.
        return name == compound.formula
    atoms = _ELEMENT_AND_COUNT.findall(name)
    return "".join(atoms) == name and sorted(atoms) == sorted(_ELEMENT_AND_COUNT.findall(compound.formula))
