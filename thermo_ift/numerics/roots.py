"""Newton's method and the secant method, on many independent problems at once.

The first axis of every array runs over the S problems. scipy has no batched solver for systems of equations.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from thermo_ift.numerics.arrays import Bools, Floats, Ints

DIFFERENCE_STEP = 1e-7  # Near the square root of the rounding error, for logarithms and mole fractions.


class Linearisation(NamedTuple):
    """The residuals (S, n) of n equations, and their Jacobian (S, n, n) with one row for each equation.

    `outputs` (S, m) are any further quantities that are wanted at the root, and `output_slopes` (S, m, n) are their
    derivatives. They are extrapolated along the last step, which saves one evaluation of the model.
    """

    residuals: Floats
    jacobian: Floats
    outputs: Floats | None = None
    output_slopes: Floats | None = None


class Root(NamedTuple):
    """The unknowns (S, n) and the outputs (S, m) at each root. Both are NaN where it has not `converged`."""

    unknowns: Floats
    outputs: Floats
    converged: Bools


Linearise = Callable[[Floats], Linearisation]


def difference_points(unknowns: Floats) -> Floats:
    """Return the point (..., n) itself, followed by the point after a small step in each unknown: (..., n + 1, n)."""
    return unknowns[..., None, :] + _difference_steps(unknowns.shape[-1])


@cache
def _difference_steps(count: int) -> Floats:
    return DIFFERENCE_STEP * np.eye(count + 1, count, -1)


def forward_differences(values: Floats) -> tuple[Floats, Floats]:
    """Return a function's value (S, m) and Jacobian (S, m, n), from its values (S, n + 1, m) at `difference_points`."""
    return values[:, 0], (values[:, 1:] - values[:, :1]).swapaxes(1, 2) / DIFFERENCE_STEP


def newton(
    linearise: Linearise,
    start: Floats,
    *,
    tolerance: float,
    max_iterations: int,
    max_step: Callable[[int], float] | None = None,
    regularisation: float = 0.0,
    restrict: Callable[[Ints], Linearise] | None = None,
) -> Root:
    """Return the roots of S systems of n equations. A problem that fails does not disturb the others.

    Parameters
    ----------
    linearise
        Gives the residuals and the Jacobian at unknowns of shape (S, n), usually through `forward_differences`.
    start
        The first estimates, of shape (S, n).
    tolerance
        A problem has converged when no unknown's step exceeds this. That step is still taken, so that the error
        left is of the order of its square.
    max_iterations
        The most steps that are taken.
    max_step
        Gives, for an iteration counted from zero, the most that any unknown may change. A longer step is scaled down.
    regularisation
        Is added to the diagonal of the Jacobian.
    restrict
        Gives `linearise` for the problems with these indices. With it, a problem is dropped as soon as it has
        finished. Without it, all are iterated until the last has finished.
    """
    count, size = start.shape
    roots = np.full((count, size), np.nan)
    outputs: Floats = np.empty((count, 0))
    has_converged = np.zeros(count, bool)
    diagonal = regularisation * np.eye(size)
    active = np.arange(count)
    unknowns = start
    for iteration in range(max_iterations):
        local = linearise(unknowns)
        if iteration == 0 and local.outputs is not None:
            outputs = np.full(local.outputs.shape, np.nan)
        step = _newton_step(local.jacobian + diagonal, local.residuals)
        length = np.abs(step).max(axis=1)
        if max_step is not None:
            limit = max_step(iteration)
            step *= (limit / np.maximum(length, limit))[:, None]
        unknowns = unknowns + step

        unfinished = length > tolerance  # A step of NaN finishes a problem too, as a failure.
        remaining = np.count_nonzero(unfinished)
        is_last = remaining == 0 or iteration == max_iterations - 1
        if not is_last and (restrict is None or remaining == len(active)):
            continue

        converged = length <= tolerance
        rows = active[converged]
        has_converged[rows] = True
        roots[rows] = unknowns[converged]
        if local.outputs is not None and local.output_slopes is not None:
            change = local.output_slopes[converged] @ step[converged, :, None]
            outputs[rows] = local.outputs[converged] + change[..., 0]
        if is_last or restrict is None:
            break
        active = active[unfinished]
        unknowns = unknowns[unfinished]
        linearise = restrict(active)
    return Root(roots, outputs, has_converged)


def _newton_step(jacobian: Floats, residuals: Floats) -> Floats:
    """Return -J^-1 r for each problem, or NaN where J is singular."""
    try:
        solution = np.linalg.solve(jacobian, residuals[..., None])
    except np.linalg.LinAlgError:  # numpy refuses the whole batch for one singular matrix.
        singular = np.linalg.det(jacobian) == 0
        solution = np.linalg.solve(np.where(singular[:, None, None], np.nan, jacobian), residuals[..., None])
    return np.asarray(-solution[..., 0])


class Secant:
    """The secant method for S equations of the form r(x) = g(x) - x = 0, each in one unknown.

    The caller owns the loop and the test of convergence, and so keeps whatever it computed along with the residual.
    The first step takes the slope as -1, which makes it a step of successive substitution, x = g(x).

    Parameters
    ----------
    slope_limits
        The slope dr/dx is clamped between these two negative numbers, so that every step goes the way of substitution.
    regularisation
        The slope is (dr - regularisation) / (dx + regularisation), which is -1 for a problem that has stopped moving.
    max_step
        The most that x may change in one step.
    """

    def __init__(self, slope_limits: tuple[float, float], regularisation: float, max_step: float | None = None) -> None:
        self._slope_limits = slope_limits
        self._regularisation = regularisation
        self._max_step = max_step
        self._previous: tuple[Floats, Floats] | None = None

    def next_estimate(self, x: Floats, residual: Floats) -> Floats:
        """Return the next x, from the residual at this x and that of the call before."""
        slope: Floats | float = -1.0
        if self._previous is not None:
            previous_x, previous_residual = self._previous
            slope = (residual - previous_residual - self._regularisation) / (x - previous_x + self._regularisation)
        self._previous = x, residual
        step = residual / np.clip(slope, *self._slope_limits)
        if self._max_step is not None:
            step = np.clip(step, -self._max_step, self._max_step)
        estimate: Floats = x - step
        return estimate
