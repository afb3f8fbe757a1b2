"""Hajjar & Enders 2024, Fluid Phase Equilibria, doi:10.1016/j.fluid.2024.114104.

Gradient theory for an incompressible liquid. Each recipe is a guide, along which the grand potential is least,
and an influence matrix that measures the path so found. In a ternary, components are ordered water, ester, alcohol.
"""

from collections.abc import Mapping

import numpy as np

from thermo_ift.numerics.arrays import Floats

_RANK_TOLERANCE = 1e-12  # for the least squares, which fix w only up to a constant


def kappa(a: float, b: float, T: float) -> float:
    """Return the influence parameter in J mol/m^4: kappa = a + b T (eq 13), with a and b scaled as in Table 8."""
    return a * 1e-6 + b * 1e-9 * T


def one_pair_splits(kappa_12: float) -> tuple[Floats, Floats]:
    """Return the guide and the influence matrix of a ternary in which only water and the ester split.

    The grand potential is minimised at each fraction of ester (eq 11), and
    sigma = integral of sqrt(2 kappa_12 dOmega) dx_1 (eq 7).
    """
    return np.array([0.0, 1.0, 0.0]), np.diag([kappa_12, 0.0, 0.0])


def two_pairs_split(kappa_12: float, kappa_13: float) -> tuple[Floats, Floats]:
    """Return the guide and the influence matrix of a ternary in which water splits from both other components.

    The grand potential is minimised at each value of sqrt(kappa_12) x_2 + sqrt(kappa_13) x_3 (eq 10), and
    sigma = integral of sqrt(2 dOmega (kappa_12 dx_2^2 + kappa_13 dx_3^2)) (eqs 7 and 8).
    """
    kappas = np.array([0.0, kappa_12, kappa_13])
    return np.sqrt(kappas), np.diag(kappas)


def positions(N: int, pairs: Mapping[tuple[int, int], tuple[float, float, float]]) -> Floats:
    """Return the vector w of the gradient term (w . dx/dz)^2 / 2, for any number of components. Not in the paper.

    `pairs` holds those that split, the more polar component i first. Each has sqrt(kappa), its share of the
    interface, and how far its miscibility gap is open, from 0 to 1. There are two conditions:

    - w_j - w_i = sqrt(kappa) for each pair, so that its binary obeys eq 7.
    - A component in no pair has the w of the less polar liquid, which puts the gradient term on water, as in
      `one_pair_splits`.

    Where they conflict they are met by weighted least squares.
    """
    unpaired = np.ones(N)  # falls from 1 to 0 as a gap of that component opens
    for indices, (_, _, openness) in pairs.items():
        unpaired[list(indices)] *= 1 - openness

    identity = np.eye(N)
    rows = []
    targets = []
    for (i, j), (sqrt_kappa, share, openness) in pairs.items():
        applies = unpaired.copy()  # how far w_k - w_i = sqrt(kappa) is asked of each component k
        applies[i] = 0.0
        applies[j] = 1.0
        for k in range(N):
            weight = np.sqrt(share * openness * applies[k])
            rows.append(weight * (identity[k] - identity[i]))
            targets.append(weight * sqrt_kappa)
    return np.asarray(np.linalg.lstsq(np.array(rows), np.array(targets), rcond=_RANK_TOLERANCE)[0])
