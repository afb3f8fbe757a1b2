"""The action along a valley, by Boole's rule on panels of five nodes that are halved until it is accurate."""

import numpy as np
from numpy.polynomial import polynomial

from thermo_ift._errors import ConvergenceError
from thermo_ift.gradient.potential import GrandPotential, Route, clustered_at_ends
from thermo_ift.gradient.valley import Valley
from thermo_ift.numerics.arrays import Floats, Ints

TOLERANCE = 2e-6  # relative, on the action
_FIRST_GRID = np.linspace(0.0, 1.0, 97)  # 24 panels
_FIRST_FRACTIONS = clustered_at_ends(_FIRST_GRID)
_MAX_REFINEMENTS = 16
_MAX_NODES = 4000

_BOOLE_WEIGHTS = np.array([7, 32, 12, 32, 7]) / 90
_SIMPSON_WEIGHTS = np.array([1, 4, 2, 4, 1]) / 12
# The difference between the two rules estimates the error of a smooth integrand. At a kink it is about 4 times too low.
_ERROR_SAFETY_FACTOR = 4


def _differentiation_matrix(nodes: Floats) -> Floats:
    """Return the matrix that turns values at the nodes into the slopes there of the polynomial through them."""
    vandermonde = polynomial.polyvander(nodes, len(nodes) - 1)
    return np.asarray(vandermonde[:, :-1] @ polynomial.polyder(np.linalg.inv(vandermonde)))


_PANEL_DERIVATIVE = _differentiation_matrix(np.linspace(0.0, 1.0, 5))


def along_valley(potential: GrandPotential, guide: Floats, root: Floats) -> Route:
    """Return the route that has the lowest potential at each value of guide . rho.

    Its length is measured by the influence matrix root root', where `root` has shape (N, rank).
    """
    valley = Valley(potential, guide)
    grid = _FIRST_GRID
    fractions = _FIRST_FRACTIONS
    inner_rhos, inner_values = valley.search(fractions[1:-1])
    rhos = np.concatenate([potential.phases[:1], inner_rhos, potential.phases[1:]])
    values = np.concatenate([[0.0], inner_values, [0.0]])

    for _ in range(_MAX_REFINEMENTS):
        valley.resolve_jumps(fractions, rhos, values)
        tolerance = max(TOLERANCE, potential.check(values))
        panels = np.arange(0, len(grid) - 1, 4)[:, None] + np.arange(5)
        action, panel_errors = _integrate(panels, rhos @ root, values)
        error = _ERROR_SAFETY_FACTOR * float(panel_errors.sum())
        if error < tolerance * action:
            return Route(rhos, values, action, error)
        if len(grid) > _MAX_NODES:
            break

        # Halve each panel that has more than half of its equal share of the tolerance, and always the worst ones.
        allowed_error = tolerance * action / (2 * _ERROR_SAFETY_FACTOR * len(panels))
        is_too_coarse = panel_errors > min(allowed_error, panel_errors.max() / 2)
        left = panels[is_too_coarse, :4].ravel()
        right = left + 1
        midpoints = (grid[left] + grid[right]) / 2
        new_rhos, new_values = valley.search_between(clustered_at_ends(midpoints), rhos[left], rhos[right])
        grid = np.insert(grid, right, midpoints)
        values = np.insert(values, right, new_values)
        rhos = np.insert(rhos, right, new_rhos, axis=0)
        fractions = clustered_at_ends(grid)
    raise ConvergenceError(
        "The tension does not settle as the grid is refined: the path through the interface jumps. Use another method."
    )


def _integrate(panels: Ints, points: Floats, values: Floats) -> tuple[float, Floats]:
    """Return the action and each panel's error. `panels` holds node indices, and `points` is rho . root."""
    length_rates = np.sqrt(((_PANEL_DERIVATIVE @ points[panels]) ** 2).sum(axis=-1))
    integrand = np.sqrt(2 * np.maximum(values, 0.0))[panels] * length_rates
    action = float((integrand @ _BOOLE_WEIGHTS).sum())
    return action, np.abs(integrand @ (_BOOLE_WEIGHTS - _SIMPSON_WEIGHTS))
