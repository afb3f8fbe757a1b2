"""The analysis of a mixture's surface tension in Oliveira et al. (2012), section 2.3. SI units."""

from collections.abc import Sequence

import numpy as np

from thermo_ift.numerics.arrays import TINY, Floats
from thermo_ift.numerics.constants import R

_SIGNIFICANCE = 0.05  # the p-value under which a higher degree is accepted
_RELATIVE_ROUNDING = 1e-24  # of a sum of squares. It keeps the F ratio of an exact fit finite.


def deviation(sigma: Floats, xs: Floats, tensions: Floats) -> Floats:
    """Return the tension less the mole-fraction mean of the pure tensions: sigma - sum x_i sigma_i (eq 1)."""
    difference: Floats = sigma - (xs * tensions).sum(axis=-1)
    return difference


def redlich_kister(x1: Floats, x2: Floats, coefficients: Sequence[float]) -> Floats:
    """Return the deviation x1 x2 sum A_k (x1 - x2)^k (eq 2), where `coefficients` holds A_0, A_1 and so on."""
    difference: Floats = x1 * x2 * np.polyval(list(coefficients)[::-1], x1 - x2)
    return difference


def fit_redlich_kister(x1: Floats, deviations: Floats, degree: int) -> tuple[Floats, float]:
    """Return the least-squares coefficients of eq 2, and their sum of squared residuals."""
    design = (x1 * (1 - x1))[:, None] * np.vander(2 * x1 - 1, degree + 1, increasing=True)
    coefficients = np.linalg.lstsq(design, deviations, rcond=None)[0]
    return coefficients.astype(float), float(((design @ coefficients - deviations) ** 2).sum())


def degree_by_f_test(x1: Floats, deviations: Floats, highest: int) -> int:
    """Return the lowest degree, up to `highest`, on which no higher one improves significantly.

    Looking beyond the next degree matters: a symmetric curve has no odd terms, but may need even ones.
    """
    from scipy.special import fdtrc  # slow to import

    squares = [fit_redlich_kister(x1, deviations, degree)[1] for degree in range(highest + 1)]
    rounding = _RELATIVE_ROUNDING * float(deviations @ deviations) + TINY

    def improves(low: int, high: int) -> bool:
        freedom = len(x1) - high - 1
        F = (squares[low] - squares[high]) / (high - low) / ((squares[high] + rounding) / freedom)
        return bool(fdtrc(high - low, freedom, max(F, 0.0)) < _SIGNIFICANCE)

    for degree in range(highest):
        if not any(improves(degree, higher) for higher in range(degree + 1, highest + 1)):
            return degree
    return highest


def relative_adsorption(T: Floats, tension_slopes: Floats, activity_slopes: Floats) -> Floats:
    """Return the relative adsorptions in mol/m^2, from d sigma = -RT sum Gamma_i d ln a_i (eq 3, for any mixture).

    The reference component is left out of both arguments. For each state, `tension_slopes[j]` is
    d sigma / d ln n_j and `activity_slopes[j, i]` is d ln a_i / d ln n_j.
    """
    adsorption: Floats = -np.linalg.solve(activity_slopes, tension_slopes[..., None])[..., 0] / (R * T[:, None])
    return adsorption
