"""A caller's `gas=`, checked and joined to a request as further components."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift.api.inputs import SUM_TOLERANCE, compounds_of, numbers
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.pipeline.states import Request
from thermo_ift.pipeline.system import System
from thermo_ift.substances.substance import Substance

Gas = str | Mapping[str, object]  # a name, or the dry gas's mole fractions by name

# The short names of a gas analysis. chemicals would read C1 as carbon.
ALKANES = {
    "c1": "methane",
    "c2": "ethane",
    "c3": "propane",
    "ic4": "isobutane",
    "nc4": "butane",
    "ic5": "isopentane",
    "nc5": "pentane",
    "nc6": "hexane",
}
KIND_OF_GAS = re.compile(r"gas\b", re.IGNORECASE)  # chemicals reads "flue gas" as carbon monoxide.
_AIR = {"nitrogen": 0.781, "oxygen": 0.21, "argon": 0.009}
_HIGHEST_TC = 470.0  # K. A main component of a gas has a lower critical temperature, as isopentane has.


class DryGas(NamedTuple):
    """The names of a gas's components, and their mole fractions along the last axis."""

    IDs: tuple[str, ...]
    fractions: Floats


def dry_gas(gas: object) -> DryGas:
    """The argument `gas`, if it is a name or proper mole fractions by name."""
    if isinstance(gas, str):
        return _of_plain_numbers(((gas, 1.0),))
    if type(gas) is dict and all(type(value) is float for value in gas.values()):
        return _of_plain_numbers(tuple(gas.items()))
    return _checked(gas)


@lru_cache(maxsize=64)
def _of_plain_numbers(fractions: tuple[tuple[str, float], ...]) -> DryGas:
    """A loop usually asks for the same gas each time, and checking it costs a fifth of the tension."""
    return _checked(dict(fractions))


def _checked(gas: object) -> DryGas:
    if not isinstance(gas, Mapping) or not gas or not all(isinstance(name, str) for name in gas):
        raise InputError(f"gas is a name, or mole fractions such as {{'methane': 0.9, 'CO2': 0.1}}; not {gas!r:.60}.")
    by_name: dict[str, Floats] = {}
    for name, value in gas.items():
        fraction = numbers(f"The fraction of {name} in the gas", value, "mol/mol")
        spelling = name.strip().lower()
        for part, share in (_AIR if spelling == "air" else {ALKANES.get(spelling, str(name)): 1.0}).items():
            by_name[part] = by_name.get(part, 0.0) + share * fraction
    try:
        fractions = np.stack(np.broadcast_arrays(*by_name.values()), axis=-1)
    except ValueError:
        raise InputError("The fractions in gas do not broadcast. Give them one shape.") from None

    if (fractions < 0).any():
        raise InputError(f"gas holds the negative fraction {fractions.min():g}. Fractions lie between 0 and 1.")
    sums = np.asarray(fractions.sum(axis=-1))
    if (is_wrong := np.abs(sums - 1) > SUM_TOLERANCE).any():
        total = sums[is_wrong].flat[0]
        remedy = "Divide percentages by 100." if abs(total - 100) < 1 else "Divide them by their sum."
        raise InputError(f"The mole fractions in gas sum to {total:g}, not 1. {remedy}")
    return DryGas(tuple(by_name), normalized(fractions))


def gases_beside(system: System, IDs: tuple[str, ...]) -> tuple[Substance, ...]:
    """The substances of a gas that is to saturate the liquids of this system."""
    gases = compounds_of(IDs, system.database, fewest=1)
    for ID, gas in zip(IDs, gases, strict=True):
        if KIND_OF_GAS.search(ID) and ID.strip().lower() != f"{gas.name.lower()} gas":
            raise InputError(f"{ID!r} is a mixture. Give its mole fractions, such as {{'methane': 0.9, 'CO2': 0.1}}.")
        if gas.is_water:
            raise InputError("gas is the dry gas: leave the water out of it. Its share follows from T and P.")
        if any(gas.CAS == liquid.CAS for liquid in system.substances):
            raise InputError(
                f"{gas.name} is both a component and part of gas=. Name it in one of them, or give the whole feed to "
                "interfaces()."
            )
        if not gas.has_critical_constants:
            raise InputError(f"{gas.name} cannot be part of a gas, since it has no critical constants.")
    if all(gas.Tc and gas.Tc > _HIGHEST_TC for gas in gases):
        raise InputError(f"{' + '.join(gas.name for gas in gases)} is a liquid, and not a gas. Name it as a component.")
    return gases


def under_gas(request: Request, gas: DryGas, liquid_count: int) -> Request:
    """The request with the gas's components after the liquids'. Its shape must already take in the gas's."""
    if request.P is None:
        raise InputError("A gas acts through its pressure. Pass P, in pascal.")
    count = len(gas.IDs)
    of_gas = np.zeros((*request.shape, liquid_count + count))
    of_gas[..., liquid_count:] = gas.fractions

    def widened(values: Floats | None) -> Floats | None:
        return None if values is None else np.hstack([values, np.zeros((len(values), count))])

    of_gas = of_gas.reshape(-1, liquid_count + count)
    return request._replace(zs=widened(request.zs), salt_components=widened(request.salt_components), gas=of_gas)
