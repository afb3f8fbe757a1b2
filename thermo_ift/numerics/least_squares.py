"""Least squares in a few unknowns, by Levenberg and Marquardt's steps within a trust region.

Pairs are estimated on first use, and importing scipy's optimisers for that takes a third of a command's time.
"""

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
    """The unknowns, each of a size within its limit, and half the sum of squares.

    The first step is no longer than `start`. It ends once a sound step gains less than `tolerance` of the sum.
    """
    x, values, slopes = start, residuals(start), jacobian(start)
    radius = float(np.linalg.norm(start)) or 1.0
    for _ in range(evaluations):
        cost = values @ values / 2
        free = (np.abs(x) < limits) | (x * (values @ slopes) > 0)
        moved = np.clip(x + _step(slopes * free, values, radius), -limits, limits)
        length, change, trial = np.linalg.norm(moved - x), slopes @ (moved - x), residuals(moved)
        gain, expected = cost - trial @ trial / 2, -change @ (values + change / 2)
        sound = gain > 0.25 * expected > 0
        radius = float(
            radius * (2 if gain > 0.75 * expected and length > 0.95 * radius else 1) if sound else length / 4
        )
        if gain > 0:
            x, values, slopes = moved, trial, jacobian(moved)
        if (sound and gain < tolerance * cost) or radius < 1e-10 or length < 1e-10:
            break
    return x, float(values @ values / 2)


def _step(slopes: Floats, values: Floats, radius: float) -> Floats:
    """Gauss and Newton's, damped until it is no longer than the radius."""
    left, singular, right = np.linalg.svd(slopes, full_matrices=False)
    pull, damping = singular * (values @ left), 1e-24 * (1 + singular[0] ** 2)
    for _ in range(30):
        step = pull / (singular**2 + damping)
        if (length := np.linalg.norm(step)) < 1.0001 * radius:
            break
        # Newton's step on 1 / length, which is nearly linear in the damping.
        damping += (length / radius - 1) * length**2 / (step**2 / (singular**2 + damping)).sum()
    return np.asarray(-step @ right)
