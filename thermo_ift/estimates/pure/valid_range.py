"""Where one of thermo's default curves of a pure liquid's tension can be believed.

Some have a term that takes over at an end of their data, or a pole near the critical point. They are judged by the
local exponent n of sigma ~ (Tc - T)^n, which is about 11/9 for a real liquid.
"""

import math
from functools import lru_cache

import numpy as np

from thermo_ift.numerics.arrays import Bools, Floats
from thermo_ift.substances.substance import Substance

_DEFAULT_FITS = ("Fit 2023", "REFPROP_FIT")
_REDUCED = np.concatenate([np.linspace(0.2, 0.95, 100, endpoint=False), 1 - np.geomspace(0.05, 1e-5, 60)])
_USUAL = (0.7, 2.0)  # a curve flattens, or dips, before it turns round
_STEEP = 3.0
_STEEP_SLOPE = 0.008  # of ln sigma, in 1/K; n alone would blame the curve for a Tc that is estimated too high


@lru_cache(maxsize=2048)  # a fit asks again with each trial's parameters
@np.errstate(all="ignore")
def sound_range(compound: Substance) -> tuple[float, float]:
    """From zero to infinity, unless the curve rises with T, or is far too steep outside its data."""
    curve, Tc = compound.tension, compound.Tc
    if curve is None or curve.method not in _DEFAULT_FITS or Tc is None or not curve.Tmin < min(curve.Tmax, Tc):
        return 0.0, math.inf
    middle = (curve.Tmin + min(curve.Tmax, Tc)) / 2
    T = np.unique(np.append(Tc * _REDUCED, [curve.Tmin, middle, curve.Tmax]).round(3))
    T = T[Tc > T]
    exponents = np.diff(np.log([curve(t) for t in T.tolist()])) / np.diff(np.log(Tc - T))
    between = (T[1:] + T[:-1]) / 2
    steep = exponents > np.maximum(_STEEP, _STEEP_SLOPE * (Tc - between))
    steep &= between < 0.9 * Tc  # or else it merely reaches zero a little early
    outside, start = (between < curve.Tmin) | (between > curve.Tmax), int(np.abs(T - middle).argmin())
    colder, hotter = np.arange(start)[::-1], np.arange(start, len(between))
    down, up = (_sound_steps(exponents[side], steep[side], outside[side]) for side in (colder, hotter))
    return 0.0 if down is None else float(T[start - down]), math.inf if up is None else float(T[start + up])


def _sound_steps(exponents: Floats, steep: Bools, outside: Bools) -> int | None:
    """How many steps outwards from the middle of the data are sound; None if all are."""
    faults = np.flatnonzero((exponents <= 0) | (steep & outside))
    if not len(faults):
        return None
    first = int(faults[0])
    # The bend that leads up to the fault is given up too.
    if steep[first]:
        sound, otherwise = ~steep, first  # data that are steep throughout have no bend
    else:
        sound, otherwise = (exponents > _USUAL[0]) & (exponents < _USUAL[1]), 0
    before = np.flatnonzero(sound[:first])
    return int(before[-1]) + 1 if len(before) else otherwise
