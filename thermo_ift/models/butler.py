"""Butler's equation: sigma = sigma_i + (RT / A_i) ln(a_i,surface / a_i,bulk) for every component.

Arrays have one row a state; everything is in SI units.
"""

from collections.abc import Callable

import numpy as np

from thermo_ift.numerics.arrays import TINY, Floats, Ints, normalized
from thermo_ift.numerics.constants import R
from thermo_ift.numerics.descent import Local, descend

SurfaceActivity = Callable[[Floats, Ints], tuple[Floats, Floats]]
"""Takes surface mole fractions and the indices of their states; returns ln gamma and n d(ln gamma_i)/d(n_j)."""

_FILM_IMPURITY = 1e-3  # the amount of bulk liquid in a starting film of one component
_STEP_TOLERANCE = 1e-9  # in the logarithm of a mole fraction
_MAX_ITERATIONS = 200


@np.errstate(all="ignore")
def solve(
    T: Floats, xs: Floats, activities: Floats, tensions: Floats, areas: Floats, surface_activity: SurfaceActivity
) -> tuple[Floats, Floats]:
    """Return the tension, which is NaN where no root is found, and the surface's mole fractions.

    `xs` and `activities` are the bulk's, and `tensions` and the molar `areas` are the pure components'. The roots are
    the stationary points, over the surface's mole fractions y, of the monolayer's free energy per area:

    sigma = sum y_i [sigma_i A_i + RT ln(a_i,surface / a_i,bulk)] / sum y_i A_i

    The stable root is the lowest minimum.
    """
    S = len(xs)
    reduced_areas = areas / (R * T[:, None])
    offsets = tensions * reduced_areas - np.log(activities + TINY)
    scale = reduced_areas.mean(axis=1)  # makes the tension, which is minimised, dimensionless

    def evaluate(ln_amounts: Floats, rows: Ints) -> Local:
        states = rows % S
        ln_surface = ln_amounts - np.logaddexp.reduce(ln_amounts, axis=1, keepdims=True)
        surface = np.exp(ln_surface)
        ln_gammas, slopes = surface_activity(surface, states)
        potentials = ln_surface + ln_gammas + offsets[states]  # equal to sigma A_i / RT at a root
        sigma = (surface * potentials).sum(axis=1) / (surface * reduced_areas[states]).sum(axis=1)
        residuals = potentials - sigma[:, None] * reduced_areas[states]
        return Local(sigma * scale[states], residuals, slopes, surface)

    starts = _starting_layers(xs, tensions, reduced_areas, offsets)
    ln_amounts, energy, converged = descend(evaluate, starts, _STEP_TOLERANCE, _MAX_ITERATIONS)
    best_start = np.where(converged, energy, np.inf).reshape(-1, S).argmin(axis=0)
    best = best_start * S + np.arange(S)
    surface = normalized(np.exp(ln_amounts[best] - ln_amounts[best].max(axis=1, keepdims=True)))
    return np.where(converged[best], energy[best] / scale, np.nan), surface


def _starting_layers(xs: Floats, tensions: Floats, reduced_areas: Floats, offsets: Floats) -> Floats:
    """Return the logarithms of several starting compositions for each state, as blocks of one row a state.

    A surface can have two minima, so the search starts from a film of each component. With more than two components
    it also starts from the bulk, and from the ideal layer at the highest pure tension.
    """
    N = xs.shape[1]
    starts = [np.log(_FILM_IMPURITY * xs + pure + TINY) for pure in np.eye(N)]
    if N > 2:
        starts.append(np.log(xs + TINY))
        starts.append(np.minimum(tensions.max(axis=1, keepdims=True) * reduced_areas - offsets, 0.0))
    return np.vstack(starts)
