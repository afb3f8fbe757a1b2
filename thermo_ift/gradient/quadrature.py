"""The action along a valley, by Boole's rule on panels that are halved until it is accurate."""

import numpy as np
from numpy.polynomial import polynomial

from thermo_ift._errors import ConvergenceError
from thermo_ift.gradient.potential import GrandPotential, Route, crowded
from thermo_ift.gradient.valley import Valley
from thermo_ift.numerics.arrays import Floats

TOLERANCE = 2e-6
_FIRST = np.linspace(0.0, 1.0, 97)
_FIRST_SHARES = crowded(_FIRST)
_HALVINGS = 16
_MOST_NODES = 4000
_BOOLE = np.array([7, 32, 12, 32, 7]) / 90
_SIMPSON = np.array([1, 4, 2, 4, 1]) / 12


def _differentiation(nodes: Floats) -> Floats:
    values = polynomial.polyvander(nodes, len(nodes) - 1)
    return np.asarray(values[:, :-1] @ polynomial.polyder(np.linalg.inv(values)))


_SLOPES = _differentiation(np.linspace(0.0, 1.0, 5))


def along_valley(potential: GrandPotential, guide: Floats, root: Floats) -> Route:
    """`root` (N, rank) is the influence matrix's, by which the way is measured."""
    valley, t, shares = Valley(potential, guide), _FIRST, _FIRST_SHARES
    inside, values = valley.at(shares[1:-1])
    rhos = np.concatenate([potential.phases[:1], inside, potential.phases[1:]])
    values = np.concatenate([[0.0], values, [0.0]])
    for _ in range(_HALVINGS):
        valley.mend(shares, rhos, values)
        tolerance = max(TOLERANCE, potential.check(values))
        panels = np.arange(0, len(t) - 1, 4)[:, None] + np.arange(5)
        speeds = np.sqrt(((_SLOPES @ (rhos @ root)[panels]) ** 2).sum(axis=-1))
        integrand = np.sqrt(2 * np.maximum(values, 0.0))[panels] * speeds
        action, errors = float((integrand @ _BOOLE).sum()), np.abs(integrand @ (_BOOLE - _SIMPSON))
        # That estimate holds for a smooth integrand only. At a kink it is too low by about this factor.
        error = 4 * float(errors.sum())
        if error < tolerance * action:
            return Route(rhos, values, action, error)
        if len(t) > _MOST_NODES:
            break
        left = panels[errors > min(tolerance * action / (8 * len(panels)), errors.max() / 2), :4].ravel()
        middles = (t[left] + t[left + 1]) / 2
        new_rhos, new_values = valley.between(crowded(middles), rhos[left], rhos[left + 1])
        t, values = np.insert(t, left + 1, middles), np.insert(values, left + 1, new_values)
        rhos, shares = np.insert(rhos, left + 1, new_rhos, axis=0), crowded(t)
    raise ConvergenceError(
        "The tension does not settle as the grid is refined: the path through the interface jumps. Use another method."
    )
