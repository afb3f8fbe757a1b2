"""Butler's equation: sigma = sigma_i + (RT / A_i) ln(a_i,surface / a_i,bulk) for every component.

Arrays have one row a state; everything is in SI units.
"""

from collections.abc import Callable

import numpy as np

from thermo_ift.numerics.arrays import TINY, Floats, Ints, normalized
from thermo_ift.numerics.constants import R
from thermo_ift.numerics.descent import Local, descend

SurfaceActivity = Callable[[Floats, Ints], tuple[Floats, Floats]]
"""From some states' surface compositions and their numbers: ln gamma, and n d(ln gamma_i)/d(n_j)."""


@np.errstate(all="ignore")
def solve(
    T: Floats, xs: Floats, activities: Floats, tensions: Floats, areas: Floats, surface_activity: SurfaceActivity
) -> tuple[Floats, Floats]:
    """The tension and the surface's mole fractions; NaN where no root is found.

    The roots are the stationary points of the monolayer's free energy per area, and the stable one is its
    minimum. A surface can have two minima, so the search starts from a film of each component; and with more
    than two, also from the bulk and from an enriched layer.
    """
    S, N = xs.shape
    rates = areas / (R * T[:, None])
    offsets = tensions * rates - np.log(activities + TINY)
    scale = rates.mean(axis=1)

    def evaluate(u: Floats, rows: Ints) -> Local:
        states = rows % S
        ln_layer = u - np.logaddexp.reduce(u, axis=1, keepdims=True)
        layer = np.exp(ln_layer)
        ln_gammas, slopes = surface_activity(layer, states)
        potentials = ln_layer + ln_gammas + offsets[states]
        sigma = (layer * potentials).sum(axis=1) / (layer * rates[states]).sum(axis=1)
        return Local(sigma * scale[states], potentials - sigma[:, None] * rates[states], slopes, layer)

    enriched = np.minimum(tensions.max(axis=1, keepdims=True) * rates - offsets, 0.0)
    starts = [np.log(1e-3 * xs + pure + TINY) for pure in np.eye(N)] + [np.log(xs + TINY), enriched] * (N > 2)
    u, energy, converged = descend(evaluate, np.vstack(starts), 1e-9, 200)
    best = np.where(converged, energy, np.inf).reshape(-1, S).argmin(axis=0) * S + np.arange(S)
    surface = normalized(np.exp(u[best] - u[best].max(axis=1, keepdims=True)))
    return np.where(converged[best], energy[best] / scale, np.nan), surface
