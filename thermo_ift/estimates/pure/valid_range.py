"""The temperatures at which one of thermo's default curves of a pure liquid's tension is physically valid.

Some of these curves have a term that takes over at an end of their data, or a pole near the critical point. They are
judged by the local exponent n of sigma ~ (Tc - T)^n, which is about 11/9 for a real liquid.
"""

import math
from functools import lru_cache

import numpy as np

from thermo_ift.numerics.arrays import Bools, Floats
from thermo_ift.substances.substance import Substance

ALWAYS_VALID = (0.0, math.inf)

_DEFAULT_FITS = ("Fit 2023", "REFPROP_FIT")  # Only these methods of thermo are checked.
# The curve is scanned at these values of T / Tc, which crowd towards the critical point.
_REDUCED_T = np.concatenate([np.linspace(0.2, 0.95, 100, endpoint=False), 1 - np.geomspace(0.05, 1e-5, 60)])

# The limits below are assumed.
_USUAL_EXPONENTS = (0.7, 2.0)  # A curve leaves this range as it flattens, or dips, before it turns round.
# A curve is too steep where it exceeds both of the next two. The exponent alone would blame the curve for a Tc that
# is estimated too high.
_STEEP_EXPONENT = 3.0
_STEEP_SLOPE = 0.008  # -d ln sigma / dT, in 1/K
_MAX_STEEP_REDUCED_T = 0.9  # Above this T / Tc, a steep curve merely reaches zero a little early.


@lru_cache(maxsize=2048)  # A fit asks again with each trial's parameters.
@np.errstate(all="ignore")
def valid_range(compound: Substance) -> tuple[float, float]:
    """Return the temperatures in K between which the compound's tension curve is valid.

    They are zero and infinity, unless the curve rises with T, or is far too steep outside its data.
    """
    curve = compound.tension
    Tc = compound.Tc
    if curve is None or curve.method not in _DEFAULT_FITS or Tc is None or not curve.Tmin < min(curve.Tmax, Tc):
        return ALWAYS_VALID
    T_middle = (curve.Tmin + min(curve.Tmax, Tc)) / 2
    T = np.unique(np.append(Tc * _REDUCED_T, [curve.Tmin, T_middle, curve.Tmax]).round(3))
    T = T[Tc > T]

    # These arrays have an entry for each interval between two temperatures.
    exponents = np.diff(np.log([curve(t) for t in T.tolist()])) / np.diff(np.log(Tc - T))
    midpoints = (T[1:] + T[:-1]) / 2
    is_steep = exponents > np.maximum(_STEEP_EXPONENT, _STEEP_SLOPE * (Tc - midpoints))
    is_steep &= midpoints < _MAX_STEEP_REDUCED_T * Tc
    is_extrapolated = (midpoints < curve.Tmin) | (midpoints > curve.Tmax)

    middle = int(np.abs(T - T_middle).argmin())
    colder = np.arange(middle)[::-1]
    hotter = np.arange(middle, len(midpoints))
    valid_below = _count_valid(exponents[colder], is_steep[colder], is_extrapolated[colder])
    valid_above = _count_valid(exponents[hotter], is_steep[hotter], is_extrapolated[hotter])
    low = 0.0 if valid_below is None else float(T[middle - valid_below])
    high = math.inf if valid_above is None else float(T[middle + valid_above])
    return low, high


def _count_valid(exponents: Floats, is_steep: Bools, is_extrapolated: Bools) -> int | None:
    """Return how many intervals are valid, counted outwards from the middle of the data, or None if all are.

    The bend that leads up to the first faulty interval counts as invalid too.
    """
    faults = np.flatnonzero((exponents <= 0) | (is_steep & is_extrapolated))
    if not len(faults):
        return None
    first_fault = int(faults[0])

    if is_steep[first_fault]:
        not_steep = np.flatnonzero(~is_steep[:first_fault])
        # Data that are steep throughout have no bend.
        return int(not_steep[-1]) + 1 if len(not_steep) else first_fault

    before_fault = exponents[:first_fault]
    usual = np.flatnonzero((before_fault > _USUAL_EXPONENTS[0]) & (before_fault < _USUAL_EXPONENTS[1]))
    return int(usual[-1]) + 1 if len(usual) else 0
