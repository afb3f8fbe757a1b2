"""Damped Newton steps on many problems at once, for the stability test, the split and Butler's equation.

Each problem is posed in logarithms u, where the residual g has the Jacobian I + M diag(s) with M
symmetric and s >= 0. That form stays well scaled for a mole fraction of 1e-30, or of zero.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from thermo_ift.numerics.arrays import Bools, Floats, Ints

_ROUNDING = 2e-14  # in a Gibbs energy over RT
_LONGEST_STEP = 4.0


class Local(NamedTuple):
    """The objective and its derivatives at one point of each problem."""

    energy: Floats
    g: Floats
    M: Floats
    s: Floats


def curvature(M: Floats, s: Floats) -> Floats:
    """The symmetric matrix that shares its eigenvalues with the Jacobian."""
    root = np.sqrt(s)
    symmetric: Floats = np.eye(s.shape[-1]) + root[..., :, None] * M * root[..., None, :]
    return symmetric


def descend(
    evaluate: Callable[[Floats, Ints], Local], start: Floats, step_tolerance: float, iterations: int
) -> tuple[Floats, Floats, Bools]:
    """Minimise from each row of `start`. Returns the points, their energies and which have converged."""
    u, count = start.copy(), len(start)
    energy, length = np.full(count, np.inf), np.ones(count)
    direction, converged = np.zeros_like(u), np.zeros(count, bool)
    rows = np.arange(count)
    for _ in range(iterations):
        if not len(rows):
            break
        trial = u[rows] + length[rows, None] * direction[rows]
        local = evaluate(trial, rows)
        better = (local.energy <= energy[rows] + _ROUNDING) & np.isfinite(local.M).all(axis=(1, 2))
        length[rows] *= 0.3
        moved, g = rows[better], local.g[better]
        u[moved], energy[moved] = trial[better], local.energy[better]
        direction[moved] = _newton_step(g, local.M[better], local.s[better])
        size, residual = np.abs(direction[moved]).max(axis=1), np.abs(g).max(axis=1)
        length[moved] = _LONGEST_STEP / np.maximum(size, _LONGEST_STEP)
        # Near a plait point rounding keeps the step from shrinking, though the residual is spent.
        converged[moved] = (size < step_tolerance) | (residual < 1e-13)
        rows = rows[~converged[rows] & (length[rows] > 1e-14)]
    return u, energy, converged


def _newton_step(g: Floats, M: Floats, s: Floats) -> Floats:
    lowest = np.linalg.eigvalsh(curvature(M, s))[:, 0]
    # Mirroring a negative eigenvalue turns the step downhill.
    shift = np.maximum(np.abs(lowest), 1e-13) - lowest
    jacobian = (1 + shift)[:, None, None] * np.eye(s.shape[-1]) + M * s[:, None, :]
    step: Floats = -np.linalg.solve(jacobian, g[..., None])[..., 0]
    return step
