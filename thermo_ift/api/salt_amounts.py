"""The argument `salts=`, read in any of its units and converted to the molalities of the ions."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift.api.inputs import numbers
from thermo_ift.estimates.electrolytes.salt_terms import apparent_volume
from thermo_ift.io import units
from thermo_ift.numerics.arrays import Floats, Value
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.substances import ions
from thermo_ift_adapters.quantities import has_units, unit_among, unit_of

DRIEST = 1e-9  # The mass fraction of water that stands for none, so that molalities stay finite.
MISCIBLE_ACID_ANIONS = frozenset(["SO4-2", "NO3-", "H2PO4-"])  # Their acids mix with water in any proportion.

_MISCIBLE_ACID_IONS = MISCIBLE_ACID_ANIONS | {"H+"}
_WATER_VOLUME = 1 / 997.05  # m^3/kg at 25 C, where analyses are made
_MAX_MOLALITY = 120.0  # mol/kg of one ion. More is taken for a mistake in the unit.
_MAX_ACID_MOLALITY = 1e12  # mol/kg. A miscible acid may hold next to no water.
_MASS_FRACTION_ROUNDING = 1e-12  # The salts' mass fractions may exceed one by this much.
_MIN_SALINITY = 0.2  # g/kg. A smaller salinity without a unit is more likely a mass fraction.
_MAX_ITERATIONS = 400  # of the successive substitution for amounts per volume
_RELATIVE_TOLERANCE = 1e-14  # on the solution's mass and volume in that iteration

_SEA_SALT_NAMES = ("seawater", "seasalt", "salinity")
_NUMBER_AND_UNIT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d,.].*)?")
_PINT_UNITS = ("mol/kg", "mol/L", "g/L", "kg/kg")  # A quantity is converted to the one that has its dimension.
_NO_SOLVENT = (
    "These salts leave next to no solvent. A bare number is in mol/kg; otherwise give its unit, as in '35000 mg/L' "
    "or '10 wt%'. Give a concentrated acid in wt%."
)


class Amount(NamedTuple):
    """The amount of one salt in each state. `counted` and `per` are as in `units.SaltUnit`."""

    salt: ions.Salt
    values: Floats  # mol or kg, per kg or m^3
    counted: str
    per: str


def amounts_of(salts: object, own_species: Collection[str]) -> dict[str, Amount]:
    """Return the amount for each name in `salts=`. `own_species` are those that the user's parameters define."""
    if not isinstance(salts, Mapping) or not all(isinstance(name, str) for name in salts):
        raise InputError(f"Give salts as a dict of names and amounts, such as {{'NaCl': 1.0}}, not {salts!r:.60}.")
    return {name: _amount(name, given, own_species) for name, given in salts.items()}


def is_sea_salt(name: str) -> bool:
    """Return whether this name stands for sea salt, whose amount is in g/kg unless a unit is given."""
    return re.sub(r"[\s_]", "", name.lower()) in _SEA_SALT_NAMES


def sea_salt() -> ions.Salt:
    """Return sea salt as one mole of its ions. Boric acid and carbon dioxide, 0.06 % of it, count only in the mass."""
    moles_per_kg = {}
    for ion, row in ions.table().items():
        if row["sea_salt"]:
            moles_per_kg[ion] = float(row["sea_salt"]) / ions.salt_named(ion).mass
    total = sum(moles_per_kg.values())
    return ions.Salt({ion: moles / total for ion, moles in moles_per_kg.items()}, 1 / total)


def _amount(name: str, given: object, own_species: Collection[str]) -> Amount:
    values, spelling = _values_and_unit(name, given)
    is_sea = is_sea_salt(name)
    if is_sea and spelling is None and 0 < values.max(initial=0.0) < _MIN_SALINITY:
        raise InputError(f"A salinity is in g/kg, about 35, and {values.max():g} looks like a fraction. Give its unit.")
    default_unit = "g/kg" if is_sea else "mol/kg"
    unit_name = units.salt_unit_name(spelling or default_unit)
    if unit_name is None:
        raise InputError(f"Unknown unit {spelling!r} for {name}. Choose from {', '.join(units.SALT_UNITS)}.")
    unit = units.SALT_UNITS[unit_name]

    species = name.strip()
    if species in own_species and species not in ions.table():
        if unit.counted == "kg" or unit.per != "solvent":
            raise InputError(f"The molar mass of {name} is not known here. Give its amount in mol/kg.")
        salt = ions.Salt({species: 1}, 0.0)
    elif is_sea:
        salt = sea_salt()
    else:
        salt = ions.salt_named(name)
    return Amount(salt, values * unit.factor, unit.counted, unit.per)


def _values_and_unit(name: str, given: Any) -> tuple[Floats, str | None]:
    """Return the numbers and the unit, if any, of 1.5, "1.5 mol/kg", (1.5, "mol/kg") or a pint quantity."""
    unit = None
    if isinstance(given, str):
        match = _NUMBER_AND_UNIT.fullmatch(given)
        if match is None:
            raise InputError(f"Cannot read the amount {given!r} of {name}. Write it like '1.5 mol/kg' or '10 wt%'.")
        given = float(match[1])
        unit = match[2]
    elif isinstance(given, tuple) and len(given) == 2 and isinstance(given[1], str):
        given, unit = given

    pint_unit = ""
    if has_units(given):
        if unit is not None:
            raise InputError(f"The amount of {name} has a unit of its own and {unit!r} too. Give one of them.")
        pint_unit = _unit_of_quantity(name, given)
    values = numbers(f"The amount of {name}", given, pint_unit)
    if (values < 0).any():
        raise InputError(f"The amount of {name} is negative: {values.min():g}. Give zero or more.")
    return values, pint_unit or unit


def _unit_of_quantity(name: str, quantity: object) -> str:
    """Return the one of `_PINT_UNITS` to which a pint quantity can be converted."""
    stated = unit_of(quantity)
    compatible = unit_among(quantity, _PINT_UNITS)
    if stated in ("dimensionless", "percent"):  # pint cancels mol/mol and kg/kg alike
        raise InputError(
            f"The amount of {name} is in {stated} units, which may be by mass, moles or volume. For a mass fraction, "
            "convert it with .to('g/kg')."
        )
    if compatible is None:
        raise InputError(f"The amount of {name} is in {stated}. Give it in units like mol/kg, mol/L, g/L or g/kg.")
    return compatible


def molalities_of(database: Database, amounts: Collection[Amount], solvent_volume: Value = None) -> dict[str, Floats]:
    """Return the total molality of each ion, in mol per kg of solvent, which includes water of crystallisation.

    The amounts' arrays must have one shape. `solvent_volume` is in m^3/kg, and is water's by default; only amounts
    per volume need it.
    """
    if any(amount.salt.ions.keys() == {"NH4+", "OH-"} and amount.values.any() for amount in amounts):
        raise InputError("Ammonium hydroxide is no salt, but ammonia in water. Give 'ammonia' as a component.")
    in_moles = [_in_moles(amount) for amount in amounts]
    if any(amount.per == "volume" for amount in in_moles):
        return _iterated_molalities(database, in_moles, _WATER_VOLUME if solvent_volume is None else solvent_volume)
    return _ion_molalities(in_moles, {"solvent": 1.0, "solution": _solution_mass(in_moles)})


def _in_moles(amount: Amount) -> Amount:
    if amount.counted == "mol":
        return amount
    molar_mass = amount.salt.mass + amount.salt.water * WATER_MASS  # as it is weighed, with its water
    return Amount(amount.salt, amount.values / molar_mass, "mol", amount.per)


def _solution_mass(in_moles: Sequence[Amount]) -> Value:
    """Return the kg of solution that hold a kg of solvent, where no amount is per volume.

    It is (1 + a) / (1 - b), with a the kg of salts given per kg of solvent and b those given per kg of solution.
    """
    salt_mass_per: dict[str, Value] = {"solvent": 0.0, "solution": 0.0}
    for amount in in_moles:
        salt_mass_per[amount.per] = salt_mass_per[amount.per] + amount.values * amount.salt.mass
    if np.any(salt_mass_per["solution"] > 1 + _MASS_FRACTION_ROUNDING):
        raise InputError(_NO_SOLVENT)
    return (1 + salt_mass_per["solvent"]) / np.maximum(1 - salt_mass_per["solution"], DRIEST)


def _iterated_molalities(database: Database, in_moles: Sequence[Amount], solvent_volume: Value) -> dict[str, Floats]:
    """Return the molalities by successive substitution, since the solution's volume depends on them."""
    per_kg_solvent: dict[str, Value] = {"solvent": 1.0, "solution": 1.0, "volume": _WATER_VOLUME}
    for _ in range(_MAX_ITERATIONS):
        molalities = _ion_molalities(in_moles, per_kg_solvent)
        mass: Value = 1.0
        for amount in in_moles:
            mass = mass + amount.values * per_kg_solvent[amount.per] * amount.salt.mass
        volume = solvent_volume + apparent_volume(database, molalities)

        last_mass, last_volume, _ = np.broadcast_arrays(per_kg_solvent["solution"], per_kg_solvent["volume"], mass)
        if np.allclose([mass, volume], [last_mass, last_volume], rtol=_RELATIVE_TOLERANCE, atol=0):
            return molalities
        per_kg_solvent["solution"] = mass
        per_kg_solvent["volume"] = volume
    raise InputError(_NO_SOLVENT)


def _ion_molalities(in_moles: Sequence[Amount], per_kg_solvent: Mapping[str, Value]) -> dict[str, Floats]:
    """Return the ions' molalities, given the kg of "solution" and the m^3 of "volume" that hold a kg of solvent."""
    molalities: dict[str, Value] = defaultdict(float)
    acid_ions: set[str] = set()
    for amount in in_moles:
        for ion, count in amount.salt.ions.items():
            molalities[ion] = molalities[ion] + count * amount.values * per_kg_solvent[amount.per]
        if "H+" in amount.salt.ions and amount.salt.ions.keys() <= _MISCIBLE_ACID_IONS:
            acid_ions.update(amount.salt.ions)
    for ion, molality in molalities.items():
        limit = _MAX_ACID_MOLALITY if ion in acid_ions else _MAX_MOLALITY
        if molality.max(initial=0.0) > limit:
            raise InputError(_NO_SOLVENT)
    return dict(molalities)
