"""Henry constants in water, from Sander's compilation as thermo ships it."""

import math

from .compounds import Compound
from .identifiers import WATER
from .stock_thermo import stock_thermo

_TABLE = "Sander Const"
_SLOPED_TABLE = "Sander T dep"
_T = 298.15  # K, the temperature of the table
_MAX_EXTRAPOLATION = 30  # K. A vapour pressure is used this far below the range of its correlation.


@stock_thermo()
def ln_gamma_in_water(compound: Compound) -> float | None:
    """Return ln gamma at infinite dilution in water at 298.15 K, as ln(H / Psat); None unless both are measured."""
    from thermo.interaction_parameters import IPDB  # importing it reads megabytes of tables

    pressure = compound.vapor_pressure
    key = [compound.CAS, WATER]
    if pressure is None or pressure.estimated or not pressure.Tmin - _MAX_EXTRAPOLATION < _T < pressure.Tmax:
        return None
    if not IPDB.has_ip_specific(_TABLE, key, "A") or not pressure(_T) > 0:
        return None
    return float(IPDB.get_ip_specific(_TABLE, key, "A")) - math.log(pressure(_T))


@stock_thermo()
def henry_in_water(compound: Compound) -> tuple[float, float] | None:
    """Return ln(H / Pa) at 298.15 K and its slope with 1 / T in K, or None if the table lacks them."""
    from thermo.interaction_parameters import IPDB

    key = [compound.CAS, WATER]
    if not IPDB.has_ip_specific(_SLOPED_TABLE, key, "A"):
        return None
    A, B = (float(IPDB.get_ip_specific(_SLOPED_TABLE, key, name)) for name in "AB")
    return A + B / _T, B
