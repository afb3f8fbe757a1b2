"""Checks on single values that a user gives to `Parameters`. Each returns the value in the form that is stored."""

import math
from numbers import Real
from typing import NamedTuple

from thermo_ift._errors import InputError, public_errors
from thermo_ift.parameters.entries import Influence
from thermo_ift.substances.groups import structure_of
from thermo_ift.substances.smiles import count_elements, read_smiles
from thermo_ift_adapters.compounds import molar_mass
from thermo_ift_adapters.cubic import family_of
from thermo_ift_adapters.quantities import magnitude

SOFT_SAFT = "soft-SAFT"


class Limits(NamedTuple):
    """The accepted range of a number, ends included. It is wide: its purpose is to catch a wrong unit."""

    low: float
    high: float
    unit: str = ""  # as messages print it
    pint_unit: str = ""  # as pint reads it, where that differs

    def check(self, name: str, value: object) -> float:
        """Return a number or a pint quantity as a float in `unit`, or raise an `InputError` that quotes `name`."""
        with public_errors():
            value = magnitude(value, self.pint_unit or self.unit, name)
        number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
        if not self.low <= number <= self.high:
            accepted = f"from {self.low:g} to {self.high:g} {self.unit}".strip()
            raise InputError(f"{name} must be a number {accepted}, not {value!r}.")
        return number


MOLECULAR_WEIGHT = Limits(2, 1e6, "g/mol")
INFLUENCE_LIMITS = {
    "c": Limits(1e-22, 1e-15, "J m^5/mol^2", "J*m^5/mol^2"),
    "beta": Limits(0.0, 1.0),
    "kappa": Limits(1e-10, 1e-3, "J mol/m^4", "J*mol/m^4"),
}
_RANGE_TEMPERATURE = Limits(120, 2000, "K")
_COEFFICIENT = Limits(-1e15, 1e15)  # Any finite number passes. The caller checks the sum of the terms.
_MW_TOLERANCE = 0.1  # A given molecular weight may differ from that of its SMILES by this fraction.


def source_text(source: object) -> str:
    """Return a user's citation without the spaces around it."""
    if not isinstance(source, str):
        raise InputError(f"source must be text, not {source!r:.60}.")
    return source.strip()


def is_soft_saft(eos: object) -> bool:
    """Return whether this is a spelling of "soft-SAFT"."""
    return isinstance(eos, str) and eos.strip().lower().replace("-", "").replace("_", "") == "softsaft"


def eos_family(eos: object) -> str:
    """Return the name, such as "PR", under which an equation of state is stored."""
    return SOFT_SAFT if is_soft_saft(eos) else family_of(eos)


def temperature_range(T_range: object) -> tuple[float, float] | None:
    """Return two temperatures in K, the lower one first, or None if no range is given."""
    if T_range is None:
        return None
    if not isinstance(T_range, list | tuple) or len(T_range) != 2:
        raise InputError(f"T_range must be two temperatures in a list, not {T_range!r:.60}.")
    low, high = sorted(_RANGE_TEMPERATURE.check("A temperature of T_range", T) for T in T_range)
    return low, high


def molecular_weight(smiles: object, MW: float | None) -> float:
    """Return `MW` if it agrees with the SMILES, or the SMILES's own molecular weight if it is None, in g/mol."""
    if not isinstance(smiles, str) or structure_of(smiles) is None:
        raise InputError(
            f"{smiles!r} is not the SMILES of one uncharged organic molecule of the groups covered. Check it; or "
            "leave it out, as for an ionic liquid, and give MW."
        )
    from_smiles = molar_mass(count_elements(read_smiles(smiles)))
    if MW is None:
        return round(from_smiles, 3)
    if abs(MOLECULAR_WEIGHT.check("MW", MW) / from_smiles - 1) > _MW_TOLERANCE:
        raise InputError(f"MW is {MW}, but the SMILES {smiles!r} weighs {from_smiles:.1f} g/mol. Check both.")
    return MW


def temperature_coefficients(name: str, value: object, max_terms: int) -> tuple[float, ...]:
    """Return the coefficients of a parameter that is given as a constant, or as a list of its terms in T."""
    terms = list(value) if isinstance(value, list | tuple) else [value]
    if not 0 < len(terms) <= max_terms:
        raise InputError(f"{name} is a number, or a list of up to {max_terms}, not {value!r:.60}.")
    return tuple(_COEFFICIENT.check(name, term) for term in terms)


def influence_at(entry: Influence, T: float) -> float:
    """Return a user's influence parameter at T in K.

    It is checked here because one that depends on temperature cannot be checked when it is given.
    """
    return INFLUENCE_LIMITS[entry.name].check(f"Your {entry.name} at {T:g} K", entry.value + entry.slope * T)
