"""Minimisation by damped Newton steps on many problems at once: the stability test, the split and Butler's equation.

Unlike `roots.newton`, it only ever goes downhill, and so cannot converge to a saddle point or a maximum.

Each problem is posed in logarithms u, where the residual g has the Jacobian I + M diag(s), with M symmetric and s >= 0.
That form stays well scaled for a mole fraction of 1e-30, or of zero.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from thermo_ift.numerics.arrays import Bools, Floats, Ints

_ENERGY_ROUNDING = 2e-14  # in a Gibbs energy over RT. A rise smaller than this does not reject a step.
_RESIDUAL_ROUNDING = 1e-13  # Near a plait point the residual falls to this, while rounding keeps the step large.
_LEAST_CURVATURE = 1e-13  # Keeps the Jacobian from being singular.
_MAX_STEP = 4.0  # in u
_BACKTRACKING = 0.3  # A step that goes uphill is shortened by this factor.
_LEAST_DAMPING = 1e-14  # A problem whose step has been shortened this much is given up.


class Local(NamedTuple):
    """The objective at one point of each of S problems, with the terms of the Jacobian I + M diag(s)."""

    energy: Floats  # (S,): what is minimised
    g: Floats  # (S, N): the residuals, such as differences in mu / RT, which vanish at a minimum
    M: Floats  # (S, N, N): the non-ideal part, such as n d(ln gamma_i)/d(n_j)
    s: Floats  # (S, N): the derivatives of the amounts by u, such as the mole fractions


def curvature(M: Floats, s: Floats) -> Floats:
    """Return the symmetric matrix I + sqrt(s) M sqrt(s), which has the eigenvalues of the Jacobian."""
    root = np.sqrt(s)
    symmetric: Floats = np.eye(s.shape[-1]) + root[..., :, None] * M * root[..., None, :]
    return symmetric


def descend(
    evaluate: Callable[[Floats, Ints], Local], start: Floats, step_tolerance: float, iterations: int
) -> tuple[Floats, Floats, Bools]:
    """Return the lowest point reached from each row of `start`, its energy, and whether it has converged.

    `evaluate` takes the points of the problems that are still active, and the indices of those problems.
    """
    count = len(start)
    u = start.copy()
    energy = np.full(count, np.inf)
    step = np.zeros_like(u)
    damping = np.ones(count)
    converged = np.zeros(count, bool)
    active = np.arange(count)
    for _ in range(iterations):
        if not len(active):
            break
        trial = u[active] + damping[active, None] * step[active]
        local = evaluate(trial, active)
        accepted = (local.energy <= energy[active] + _ENERGY_ROUNDING) & np.isfinite(local.M).all(axis=(1, 2))
        damping[active] *= _BACKTRACKING  # It is set anew below, where the step was accepted.

        moved = active[accepted]
        residuals = local.g[accepted]
        u[moved] = trial[accepted]
        energy[moved] = local.energy[accepted]
        step[moved] = _downhill_step(residuals, local.M[accepted], local.s[accepted])
        length = np.abs(step[moved]).max(axis=1)
        damping[moved] = _MAX_STEP / np.maximum(length, _MAX_STEP)
        converged[moved] = (length < step_tolerance) | (np.abs(residuals).max(axis=1) < _RESIDUAL_ROUNDING)
        active = active[~converged[active] & (damping[active] > _LEAST_DAMPING)]
    return u, energy, converged


def _downhill_step(g: Floats, M: Floats, s: Floats) -> Floats:
    """Return Newton's step, with the Jacobian's diagonal raised so that a negative eigenvalue changes its sign."""
    lowest = np.linalg.eigvalsh(curvature(M, s))[:, 0]
    shift = np.maximum(np.abs(lowest), _LEAST_CURVATURE) - lowest
    jacobian = (1 + shift)[:, None, None] * np.eye(s.shape[-1]) + M * s[:, None, :]
    step: Floats = -np.linalg.solve(jacobian, g[..., None])[..., 0]
    return step
