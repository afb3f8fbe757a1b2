"""The planar interface between two phases, from a free energy and an influence matrix alone."""

from typing import NamedTuple

import numpy as np

from thermo_ift._errors import ConvergenceError, InputError
from thermo_ift.gradient.geodesic import least_action
from thermo_ift.gradient.potential import FreeEnergy, GrandPotential
from thermo_ift.gradient.quadrature import along_valley
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import R

_RANK_TOLERANCE = 1e-10  # An eigenvalue under this fraction of the largest one counts as zero.
_MIN_PHASE_DISTANCE = 1e-9  # relative; as measured by the influence matrix or the guide
_PROFILE_SEGMENTS = 256  # enough for a smooth drawing
_MIN_SIGNAL_TO_NOISE = 100  # A node whose potential is within this factor of rounding is taken to be in a bulk phase.


class Path(NamedTuple):
    """The path through an interface, both phases included. Its length s is measured by the influence matrix.

    For an incompressible liquid `rhos` are mole fractions and the grand potential is per mole.
    """

    sigma: float  # N/m
    error: float  # of the discretisation, N/m
    rhos: Floats  # (K, N)
    lengths: Floats  # (K - 1,), from each node to the next
    speeds: Floats  # (K,), ds/dz, which equals the square root of twice the excess grand potential


@np.errstate(all="ignore")
def solve(
    energy: FreeEnergy, T: float, influence: Floats, phases: Floats, guide: Floats | None = None, fine: bool = False
) -> Path:
    """Return the path that minimises sigma = integral of (dOmega + rho' . influence . rho' / 2) dz.

    Parameters
    ----------
    energy : FreeEnergy
        The bulk model at `T`.
    T : float
        Temperature, [K]
    influence : array (N, N)
        The influence matrix, [J m^5/mol^2], or [J mol/m^4] for an incompressible liquid.
    phases : array (2, N)
        The densities of the coexisting phases, [mol/m^3], or their mole fractions.
    guide : array (N,), optional
        If given, the path is not relaxed. It takes the lowest dOmega at each value of guide . rho.
    fine : bool
        Whether to use enough nodes for drawing a profile.

    Raises `ConvergenceError` rather than return an answer that fails a check.
    """
    potential = GrandPotential(energy, phases)
    root = _matrix_root(influence, energy.incompressible)
    has_rank_one = root.shape[1] == 1
    if guide is None and has_rank_one and (energy.incompressible or (root > 0).all()):
        guide = root[:, 0]  # the valley is then the exact minimum

    first, second = phases @ (root if guide is None else guide[:, None])
    if not np.abs(first - second).max() > _MIN_PHASE_DISTANCE * np.abs(first + second).max():
        raise ConvergenceError("The influence parameters do not tell the two phases apart, and give no tension.")
    if guide is None:
        route = least_action(potential, root, min_segments=_PROFILE_SEGMENTS if fine else 0)
    else:
        route = along_valley(potential, guide, root)

    sqrt_RT = (R * T) ** 0.5
    segments = (route.rhos[1:] - route.rhos[:-1]) @ root
    resolved_potential = np.where(route.potential > _MIN_SIGNAL_TO_NOISE * potential.noise, route.potential, 0.0)
    return Path(
        sigma=route.action * sqrt_RT,
        error=route.error * sqrt_RT,
        rhos=route.rhos,
        lengths=np.sqrt((segments**2).sum(axis=1)),
        speeds=np.sqrt(2 * resolved_potential) * sqrt_RT,
    )


def _matrix_root(influence: Floats, incompressible: bool) -> Floats:
    """Return F of shape (N, rank) such that F F' is the influence matrix, on the directions that a path can take."""
    N = len(influence)
    if N == 1:
        return np.sqrt(influence)
    if incompressible:  # the fractions sum to one, so only differences between components count
        centring = np.eye(N) - 1 / N
        influence = centring @ influence @ centring
        scales = np.ones(N)
    else:
        scales = np.sqrt(influence.diagonal())
    eigenvalues, eigenvectors = np.linalg.eigh(influence / (scales * scales[:, None]))
    negligible = _RANK_TOLERANCE * eigenvalues[-1]
    if not eigenvalues[0] > -negligible:
        raise InputError("The influence matrix is not positive semidefinite, so the functional has no minimum.")
    kept = eigenvalues > negligible
    root: Floats = scales[:, None] * eigenvectors[:, kept] * np.sqrt(eigenvalues[kept])
    return root if root[0, -1] > 0 else -root
