"""Pure-component values as the interface models need them."""

from collections.abc import Sequence

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.numerics.interpolation import at_each
from thermo_ift.substances.groups import structure_of
from thermo_ift.substances.substance import Substance

# Nearer its critical point a pure liquid swells, which it does not do when dissolved in a heavier one.
_HOTTEST_LIQUID = 0.9
_OVER_MCGOWAN = 1.25  # a liquid's molar volume over McGowan's, to about 10 %


def hottest_liquid(compound: Substance) -> float:
    """The temperature above which the compound keeps its volume."""
    return _HOTTEST_LIQUID * compound.Tc if compound.Tc else np.inf


def molar_volumes(compounds: Sequence[Substance], T: Floats) -> Floats:
    """Liquid molar volumes, of shape (S, N)."""
    return at_each(T, lambda t: [molar_volume(compound, t) for compound in compounds])


def molar_volume(compound: Substance, T: float) -> float:
    volume = compound.volume(min(T, hottest_liquid(compound))) if compound.volume else np.nan
    if not volume > 0:
        if structure := structure_of(compound.smiles):
            return _OVER_MCGOWAN * structure.volume * 1e-4
        raise MissingDataError(
            f"thermo has no liquid density for {compound.name} at {T:g} K. Give its property package a "
            "VolumeLiquid for it, or define it with Parameters().with_liquid(...)."
        )
    return volume


def liquid_pressure(compounds: Sequence[Substance], T: Floats) -> Floats:
    """Enough to keep them all liquid under an equation of state."""
    curves = [compound.vapor_pressure for compound in compounds if compound.vapor_pressure]
    return np.asarray(101325.0 + 1.2 * np.array([np.nansum([curve(t) for curve in curves]) for t in T.tolist()]))


def polarity(compound: Substance) -> float:
    """Gordon's measure of cohesion, sigma / V^(1/3), in J/m^3: 2.7 for water, 0.35 for hexane."""
    T = min(T_ROOM, hottest_liquid(compound))
    tension = compound.tension(T) if compound.tension else np.nan
    return float((tension if tension > 0 else 0.025) / molar_volume(compound, T) ** (1 / 3))
