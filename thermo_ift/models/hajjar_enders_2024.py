"""Hajjar & Enders 2024, Fluid Phase Equilibria, doi:10.1016/j.fluid.2024.114104.

Gradient theory for an incompressible liquid. Each recipe is a guide, along which the grand potential is least,
and an influence matrix that measures the path so found. In a ternary, components are ordered water, ester, alcohol.
"""

from collections.abc import Mapping

import numpy as np

from thermo_ift.numerics.arrays import Floats


def kappa(a: float, b: float, T: float) -> float:
    """Eq 13 with Table 8's scales, [J mol/m^4]."""
    return a * 1e-6 + b * 1e-9 * T


def one_pair_splits(kappa_12: float) -> tuple[Floats, Floats]:
    """Eq 11 minimises at each fraction of the ester; eq 7 integrates over that of water."""
    return np.array([0.0, 1.0, 0.0]), np.diag([kappa_12, 0.0, 0.0])


def two_pairs_split(kappa_12: float, kappa_13: float) -> tuple[Floats, Floats]:
    """Eqs 10 and 8."""
    kappas = np.array([0.0, kappa_12, kappa_13])
    return np.sqrt(kappas), np.diag(kappas)


def positions(N: int, pairs: Mapping[tuple[int, int], tuple[float, float, float]]) -> Floats:
    """Beyond the paper: w of the gradient term (w . dx/dz)^2 / 2, for any number of components.

    `pairs` are those that split, the more polar component first, each with sqrt(kappa), its share of the interface,
    and how far its gap is open, from 0 to 1. A pair lies sqrt(kappa) apart, so that its binary is eq 7's. A component
    in no pair lies with the less polar one, which puts the gradient term on water, as in the first recipe. Where
    these conditions conflict they are met by least squares.
    """
    free = np.ones(N)
    for places, (_, _, openness) in pairs.items():
        free[list(places)] *= 1 - openness
    rows, distances, identity = [], [], np.eye(N)
    for (i, j), (root, share, openness) in pairs.items():
        for k in range(N):
            weight = np.sqrt(share * openness * (1.0 if k == j else 0.0 if k == i else free[k]))
            rows.append(weight * (identity[k] - identity[i]))
            distances.append(weight * root)
    return np.asarray(np.linalg.lstsq(np.array(rows), np.array(distances), rcond=1e-12)[0])
