"""Least squares in a few unknowns, by scipy's trust-region method."""

from collections.abc import Callable

import numpy as np

from thermo_ift.numerics.arrays import Floats


def least_squares(
    residuals: Callable[[Floats], Floats],
    jacobian: Callable[[Floats], Floats],
    start: Floats,
    tolerance: float,
    limits: Floats | float = np.inf,
    evaluations: int = 200,
) -> tuple[Floats, float]:
    """Return the unknowns that minimise the sum of the squared residuals, and half that sum, which is the cost.

    Parameters
    ----------
    residuals : callable
        It takes the unknowns and returns the residuals.
    jacobian : callable
        It takes the unknowns and returns the derivatives, with a row for each residual.
    start : array
        The starting values, which must lie within the limits. The first step is no longer than this vector.
    tolerance : float
        The search has converged once a step gains less than this share of the cost.
    limits : array or float
        The largest absolute value of each unknown.
    evaluations : int
        The most steps that a search may try. After that its best point is returned.
    """
    from scipy import optimize  # It is slow to import, and tabulated pairs never need it.

    path: list[Floats] = []

    def recording_jacobian(x: Floats) -> Floats:
        path.append(x.copy())
        return jacobian(x)

    def search(first: Floats, within: Floats | float) -> tuple[Floats, float]:
        fit = optimize.least_squares(
            residuals, first, recording_jacobian, bounds=(-within, within), ftol=tolerance, max_nfev=1 + evaluations
        )
        return fit.x, float(fit.cost)

    # scipy scales each step by the distance to the bounds, so even a distant bound can lead to another local minimum.
    # The limits are therefore imposed only from the point at which a free search first crosses them.
    best = search(start, np.inf)
    outside = [x for x in path if (np.abs(x) > limits).any()]
    if outside:
        return search(np.clip(outside[0], -limits, limits), limits)
    return best
