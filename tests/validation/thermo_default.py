"""The surface tension that thermo gives by default, to stand beside ours."""

from contextlib import suppress
from functools import cache

import numpy as np
from chemicals.interface import Winterfeld_Scriven_Davis
from thermo import ChemicalConstantsPackage

from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.substances import ions
from thermo_ift.substances.substance import load_substance


def thermo_mixture(keys, T, xs):
    """Its default rule on its own pure properties; NaN throughout if it lacks any of them."""
    if all(key.replace("-", "").isdigit() for key in keys):
        compounds = [load_substance(key) for key in keys]
        with suppress(TypeError, ValueError):
            values = [
                Winterfeld_Scriven_Davis(x, [c.tension(t) for c in compounds], [1 / c.volume(t) for c in compounds])
                for t, x in zip(T.tolist(), xs.tolist(), strict=True)
            ]
            return np.array(values, float)
    return np.full(len(T), np.nan)


@cache
def _package(pair):
    try:
        return ChemicalConstantsPackage.from_IDs(["water", ions.salt_name(*pair)])[1].SurfaceTensionMixture
    except ValueError:  # chemicals does not know the salt
        return None


def thermo_solution(pair, T, m):
    """A salt or an acid at these molalities in water, mixed in as a liquid; NaN where thermo has no answer."""
    mixture, mass = _package(pair), ions.salt_named(ions.salt_name(*pair)).mass
    if mixture is None:
        return np.full(len(T), np.nan)
    xs, ws = m / (m + 1 / WATER_MASS), m * mass / (1 + m * mass)
    states = np.column_stack([T, xs, ws]).tolist()
    return np.array([mixture(t, 101325.0, [1 - x, x], [1 - w, w]) for t, x, w in states], float)
