"""Pure-component properties in the form that the interface models need them."""

from collections.abc import Sequence

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.numerics.interpolation import at_each
from thermo_ift.substances.substance import Substance

# T / Tc. Nearer its critical point a pure liquid swells, which it does not do when dissolved in a heavier one.
_MAX_REDUCED_T = 0.9
_VOLUME_OVER_MCGOWAN = 1.25  # A liquid's molar volume is this multiple of McGowan's volume, to about 10 %.
_ATMOSPHERE = 101325.0  # Pa
_VAPOR_PRESSURE_MARGIN = 1.2  # An assumed safety factor on the sum of the vapour pressures.
_TYPICAL_TENSION = 0.025  # N/m. Assumed, for ranking by polarity a liquid whose tension is unknown.


def hottest_liquid(compound: Substance) -> float:
    """Return the temperature in K at which the compound's liquid properties are clamped: 0.9 Tc, if Tc is known."""
    return _MAX_REDUCED_T * compound.Tc if compound.Tc else np.inf


def molar_volumes(compounds: Sequence[Substance], T: Floats) -> Floats:
    """Return the liquid molar volumes in m^3/mol, with a row for each temperature and a column for each compound."""
    return at_each(T, lambda t: [molar_volume(compound, t) for compound in compounds])


def molar_volume(compound: Substance, T: float) -> float:
    """Return the liquid molar volume in m^3/mol. If there is no correlation, it is estimated from the structure."""
    volume = compound.volume(min(T, hottest_liquid(compound))) if compound.volume else np.nan
    if volume > 0:
        return volume
    if compound.structure:
        return _VOLUME_OVER_MCGOWAN * compound.structure.volume * 1e-4
    raise MissingDataError(
        f"thermo has no liquid density for {compound.name} at {T:g} K. Give its property package a "
        "VolumeLiquid for it, or define it with Parameters().with_liquid(...)."
    )


def liquid_pressure(compounds: Sequence[Substance], T: Floats) -> Floats:
    """Return, for each temperature, a pressure in Pa that keeps all the compounds liquid under an equation of state."""
    curves = [compound.vapor_pressure for compound in compounds if compound.vapor_pressure]
    summed_pressures = np.array([np.nansum([curve(t) for curve in curves]) for t in T.tolist()])
    return np.asarray(_ATMOSPHERE + _VAPOR_PRESSURE_MARGIN * summed_pressures)


def polarity(compound: Substance) -> float:
    """Return Gordon's measure of cohesion, sigma / V^(1/3), in SI units: 2.7 for water and 0.35 for hexane."""
    T = min(T_ROOM, hottest_liquid(compound))
    tension = compound.tension(T) if compound.tension else np.nan
    if not tension > 0:
        tension = _TYPICAL_TENSION
    return float(tension / molar_volume(compound, T) ** (1 / 3))
