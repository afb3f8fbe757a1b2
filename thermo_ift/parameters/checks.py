"""Checks on the values that a user gives to `Parameters`."""

import math
from collections import Counter
from numbers import Real

from thermo_ift._errors import InputError, public_errors
from thermo_ift.parameters.entries import Influence
from thermo_ift.substances.groups import structure_of
from thermo_ift.substances.smiles import read_smiles
from thermo_ift_adapters.compounds import molar_mass
from thermo_ift_adapters.cubic import family_of
from thermo_ift_adapters.quantities import magnitude

SOFT_SAFT = "soft-SAFT"
INFLUENCE_LIMITS = {"c": (1e-22, 1e-15, "J m^5/mol^2"), "beta": (0.0, 1.0, ""), "kappa": (1e-10, 1e-3, "J mol/m^4")}


def number_within(name: str, value: object, low: float, high: float, unit: str) -> float:
    with public_errors():
        value = magnitude(value, unit.replace("J m^5", "J*m^5").replace("J mol", "J*mol"), name)
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not low <= number <= high:
        raise InputError(f"{name} must be a number from {low:g} to {high:g} {unit}".strip() + f", not {value!r}.")
    return number


def source_text(source: object) -> str:
    if not isinstance(source, str):
        raise InputError(f"source must be text, not {source!r:.60}.")
    return source.strip()


def is_soft_saft(eos: object) -> bool:
    return isinstance(eos, str) and eos.strip().lower().replace("-", "").replace("_", "") == "softsaft"


def eos_family(eos: object) -> str:
    """The name that a file keeps of an equation of state."""
    return SOFT_SAFT if is_soft_saft(eos) else family_of(eos)


def temperature_range(T_range: object) -> tuple[float, float] | None:
    if T_range is None:
        return None
    if not isinstance(T_range, list | tuple) or len(T_range) != 2:
        raise InputError(f"T_range must be two temperatures in a list, not {T_range!r:.60}.")
    low, high = sorted(number_within("A temperature of T_range", T, 120, 2000, "K") for T in T_range)
    return low, high


def weight_of(smiles: object, MW: float | None) -> float:
    if not isinstance(smiles, str) or structure_of(smiles) is None:
        raise InputError(
            f"{smiles!r} is not the SMILES of one uncharged organic molecule of the groups covered. Check it; or "
            "leave it out, as for an ionic liquid, and give MW."
        )
    atoms = read_smiles(smiles)
    own = molar_mass(Counter(atom.element for atom in atoms) + Counter(H=sum(atom.hydrogens for atom in atoms)))
    if MW is not None and abs(number_within("MW", MW, 2, 1e6, "g/mol") / own - 1) > 0.1:
        raise InputError(f"MW is {MW}, but the SMILES {smiles!r} weighs {own:.1f} g/mol. Check both.")
    return round(own, 3) if MW is None else MW


def coefficients(name: str, value: object, most: int = 3) -> tuple[float, ...]:
    values = list(value) if isinstance(value, list | tuple) else [value]
    if not 0 < len(values) <= most:
        raise InputError(f"{name} is a number, or a list of up to {most}, not {value!r:.60}.")
    return tuple(number_within(name, entry, -1e15, 1e15, "") for entry in values)


def influence_at(entry: Influence, T: float) -> float:
    """A user's influence parameter at T. One that changes with temperature can be checked only now."""
    return number_within(f"Your {entry.name} at {T:g} K", entry.value + entry.slope * T, *INFLUENCE_LIMITS[entry.name])
