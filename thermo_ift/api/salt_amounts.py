"""`salts=` as people have it, reduced to the molalities of ions."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift.api.inputs import numbers
from thermo_ift.estimates.electrolytes.salt_terms import apparent_volume
from thermo_ift.numerics.arrays import Floats, Value
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.substances import ions
from thermo_ift_adapters.quantities import has_units, unit_among, unit_of

_WATER_VOLUME = 1 / 997.05  # m^3/kg at 25 C, where analyses are made
_PRACTICAL = 35.16504 / 35  # g/kg of sea salt for a practical salinity of one
# What is counted, per what, and the factor to mol or kg per kg or m^3.
_UNITS = {
    "mol/kg": ("mol", "solvent", 1.0),
    "mmol/kg": ("mol", "solvent", 1e-3),
    "mass fraction": ("kg", "solution", 1.0),
    "wt%": ("kg", "solution", 1e-2),
    "g/kg": ("kg", "solution", 1e-3),
    "psu": ("kg", "solution", 1e-3 * _PRACTICAL),
    "mg/kg": ("kg", "solution", 1e-6),
    "ppm": ("kg", "solution", 1e-6),
    "mol/L": ("mol", "volume", 1e3),
    "mmol/L": ("mol", "volume", 1.0),
    "g/L": ("kg", "volume", 1.0),
    "mg/L": ("kg", "volume", 1e-3),
}
_SPELLINGS = {unit.lower().replace(" ", ""): unit for unit in _UNITS} | {"molal": "mol/kg", "mass%": "wt%"}
_OF_QUANTITIES = {"mol/kg": "mol/kg", "mol/L": "mol/L", "g/L": "g/L", "kg/kg": "mass fraction"}
_MOST = 120.0  # mol/kg of one ion
_MISCIBLE = {"H+", "SO4-2", "NO3-", "H2PO4-"}
DRIEST = 1e-9  # the share of water that stands for none
_NO_SOLVENT = (
    "These salts leave next to no solvent. A bare number is in mol/kg; otherwise give its unit, as in '35000 mg/L' "
    "or '10 wt%'. Give a concentrated acid in wt%."
)


class Amount(NamedTuple):
    salt: ions.Salt
    values: Floats  # mol or kg
    counted: str
    per: str


def amounts_of(salts: object, own_species: Collection[str]) -> dict[str, Amount]:
    """`own_species` are those that the user's parameters name."""
    if not isinstance(salts, Mapping) or not all(isinstance(name, str) for name in salts):
        raise InputError(f"Give salts as a dict of names and amounts, such as {{'NaCl': 1.0}}, not {salts!r:.60}.")
    return {name: _amount(name, value, own_species) for name, value in salts.items()}


def _amount(name: str, given: Any, own_species: Collection[str]) -> Amount:
    is_sea, unit = re.sub(r"[\s_]", "", name.lower()) in ("seawater", "seasalt", "salinity"), None
    if isinstance(given, str):
        match = re.fullmatch(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d,.].*)?", given)
        if match is None:
            raise InputError(f"Cannot read the amount {given!r} of {name}. Write it like '1.5 mol/kg' or '10 wt%'.")
        given, unit = float(match[1]), match[2]
    elif isinstance(given, tuple) and len(given) == 2 and isinstance(given[1], str):
        given, unit = given
    pint_unit = ""
    if has_units(given):
        if unit is not None:
            raise InputError(f"The amount of {name} has a unit of its own and {unit!r} too. Give one of them.")
        pint_unit = _unit_of_quantity(name, given)
        unit = _OF_QUANTITIES[pint_unit]
    values = numbers(f"The amount of {name}", given, pint_unit)
    if (values < 0).any():
        raise InputError(f"The amount of {name} is negative: {values.min():g}. Give zero or more.")
    if is_sea and unit is None and 0 < values.max(initial=0.0) < 0.2:
        raise InputError(f"A salinity is in g/kg, about 35, and {values.max():g} looks like a fraction. Give its unit.")
    spelt = {"M": "mol/L", "mM": "mmol/L"}.get((unit or "").strip(), unit or ("g/kg" if is_sea else "mol/kg"))
    if (known := _SPELLINGS.get(re.sub(r"[\s.]", "", spelt.lower()))) is None:
        raise InputError(f"Unknown unit {unit!r} for {name}. Choose from {', '.join(_UNITS)}.")
    counted, per, factor = _UNITS[known]
    if name.strip() in own_species and name.strip() not in ions.table():
        if counted == "kg" or per != "solvent":
            raise InputError(f"The molar mass of {name} is not known here. Give its amount in mol/kg.")
        return Amount(ions.Salt({name.strip(): 1}, 0.0), values * factor, counted, per)
    return Amount(sea_salt() if is_sea else ions.salt_named(name), values * factor, counted, per)


def _unit_of_quantity(name: str, quantity: object) -> str:
    own, unit = unit_of(quantity), unit_among(quantity, _OF_QUANTITIES)
    # pint cancels mol/mol and kg/kg alike.
    if own in ("dimensionless", "percent"):
        raise InputError(
            f"The amount of {name} is in {own} units, which may be by mass, moles or volume. For a mass fraction, "
            "convert it with .to('g/kg')."
        )
    if unit is None:
        raise InputError(f"The amount of {name} is in {own}. Give it in units like mol/kg, mol/L, g/L or g/kg.")
    return unit


def sea_salt() -> ions.Salt:
    """A mole of its ions. Boric acid and carbon dioxide, 0.06 % of it, count only in the mass."""
    moles = {
        ion: float(row["sea_salt"]) / ions.salt_named(ion).mass for ion, row in ions.table().items() if row["sea_salt"]
    }
    return ions.Salt({ion: n / sum(moles.values()) for ion, n in moles.items()}, 1 / sum(moles.values()))


def molalities_of(database: Database, amounts: Collection[Amount], solvent_volume: Value = None) -> dict[str, Floats]:
    """Totals per kg of solvent, which includes water of crystallisation. The arrays must have one shape."""
    moles = [a.values if a.counted == "mol" else a.values / (a.salt.mass + a.salt.water * WATER_MASS) for a in amounts]
    sizes: dict[str, Value] = {"solvent": 1.0, "solution": 1.0, "volume": _WATER_VOLUME}  # with a kilogram of solvent
    if any(amount.salt.ions.keys() == {"NH4+", "OH-"} and amount.values.any() for amount in amounts):
        raise InputError("Ammonium hydroxide is no salt, but ammonia in water. Give 'ammonia' as a component.")
    if all(amount.per != "volume" for amount in amounts):
        masses = [(a.per, n * a.salt.mass) for a, n in zip(amounts, moles, strict=True)]
        by_solvent, by_solution = (sum(m for per, m in masses if per == key) for key in ("solvent", "solution"))
        if np.any(by_solution > 1 + 1e-12):
            raise InputError(_NO_SOLVENT)
        sizes["solution"] = (1 + by_solvent) / np.maximum(1 - by_solution, DRIEST)
    for _ in range(400):
        totals: dict[str, Any] = defaultdict(float)
        mass: Value = 1.0
        for amount, n in zip(amounts, moles, strict=True):
            mass = mass + n * sizes[amount.per] * amount.salt.mass
            for ion, count in amount.salt.ions.items():
                totals[ion] = totals[ion] + count * n * sizes[amount.per]
        # An acid that mixes with water may leave as little as it likes.
        unbound = {
            ion for a in amounts if "H+" in a.salt.ions and a.salt.ions.keys() <= _MISCIBLE for ion in a.salt.ions
        }
        if any(m.max(initial=0.0) > (1e12 if ion in unbound else _MOST) for ion, m in totals.items()):
            break
        if all(amount.per != "volume" for amount in amounts):
            return dict(totals)
        volume = (_WATER_VOLUME if solvent_volume is None else solvent_volume) + apparent_volume(database, totals)
        if np.allclose([mass, volume], np.broadcast_arrays(sizes["solution"], sizes["volume"], mass)[:2], 1e-14, 0):
            return dict(totals)
        sizes |= {"solution": mass, "volume": volume}
    raise InputError(_NO_SOLVENT)
