"""The planar interface between two phases, from a free energy and an influence matrix alone."""

from typing import NamedTuple

import numpy as np

from thermo_ift._errors import ConvergenceError, InputError
from thermo_ift.gradient.geodesic import least_action
from thermo_ift.gradient.potential import FreeEnergy, GrandPotential
from thermo_ift.gradient.quadrature import along_valley
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import R

_NEGLIGIBLE = 1e-10  # an eigenvalue, over the largest


class Path(NamedTuple):
    """The way through an interface, both phases included. Its length is measured by the influence matrix.

    For an incompressible liquid `rhos` are mole fractions and the grand potential is per mole.
    """

    sigma: float  # N/m
    error: float  # of the discretisation, N/m
    rhos: Floats  # (K, N)
    lengths: Floats  # (K - 1,), from each node to the next
    speeds: Floats  # (K,), length over z: the square root of twice the grand potential


@np.errstate(all="ignore")
def solve(
    energy: FreeEnergy, T: float, influence: Floats, phases: Floats, guide: Floats | None = None, fine: bool = False
) -> Path:
    """Minimise the integral over z of the grand potential + rho' . influence . rho' / 2, between `phases` (2, N).

    With a `guide` the path is not relaxed, but held to the valley along guide . rho. `fine` asks for enough nodes
    to draw a profile from. Raises `ConvergenceError` rather than return an answer that fails a check.
    """
    potential, root = GrandPotential(energy, phases), _root(influence, energy.incompressible)
    if guide is None and root.shape[1] == 1 and (energy.incompressible or (root > 0).all()):
        guide = root[:, 0]
    first, second = phases @ (root if guide is None else guide[:, None])
    if not np.abs(first - second).max() > 1e-9 * np.abs(first + second).max():
        raise ConvergenceError("The influence parameters do not tell the two phases apart, and give no tension.")
    route = least_action(potential, root, 256 * fine) if guide is None else along_valley(potential, guide, root)
    sides, scale = (route.rhos[1:] - route.rhos[:-1]) @ root, (R * T) ** 0.5
    resolved = np.where(route.potential > 100 * potential.noise, route.potential, 0.0)
    lengths = np.sqrt((sides**2).sum(axis=1))
    return Path(route.action * scale, route.error * scale, route.rhos, lengths, np.sqrt(2 * resolved) * scale)


def _root(influence: Floats, incompressible: bool) -> Floats:
    """F of shape (N, rank), with F F' the influence matrix as far as it acts."""
    if len(influence) == 1:
        return np.sqrt(influence)
    if incompressible:  # only differences between components count
        centring = np.eye(len(influence)) - 1 / len(influence)
        influence = centring @ influence @ centring
    scales = np.ones(len(influence)) if incompressible else np.sqrt(influence.diagonal())
    values, vectors = np.linalg.eigh(influence / (scales * scales[:, None]))
    if not values[0] > -_NEGLIGIBLE * values[-1]:
        raise InputError("The influence matrix is not positive semidefinite, so the functional has no minimum.")
    kept = values > _NEGLIGIBLE * values[-1]
    root: Floats = scales[:, None] * vectors[:, kept] * np.sqrt(values[kept])
    return root if root[0, -1] > 0 else -root
