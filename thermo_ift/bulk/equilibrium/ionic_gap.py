"""Water and an ionic liquid as two liquids, each of which holds water, ion pairs and as many cations as anions."""

import numpy as np

from thermo_ift.bulk.electrolyte.mixed_solvent import Solution
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.numerics.arrays import Floats, binary_fractions

_STEP = 1e-7
_SHIFTS = _STEP * np.eye(5, 4, -1).reshape(5, 2, 2)


@np.errstate(all="ignore")
def ionic_gap(solution: Solution) -> Floats:
    """Amounts (S, 2, 4) of water, pair, cation and anion, the aqueous liquid first. NaN where there is no one gap.

    The molecules alone give the start and the test for a single gap: the ions are too few to open another.
    """
    assert solution.nrtl
    S = len(solution.debye)
    gap = miscibility_gap(solution.nrtl, S)
    u = np.zeros((S, 2, 2))  # of each liquid: ln of water over pairs, and ln of the ions
    u[..., 0], u[..., 1] = gap.middle[:, None] + np.sqrt(gap.width2)[:, None] * [1.0, -1.0], -20.0
    u[..., 1] += _mismatches(solution, u[:, None])[:, 0, :2] / 2
    for _ in range(40):
        values = _mismatches(solution, u[:, None] + _SHIFTS)
        jacobian = np.nan_to_num(values[:, 1:] - values[:, :1]).swapaxes(1, 2) / _STEP + 1e-14 * np.eye(4)
        step = -np.linalg.solve(jacobian, values[:, 0, :, None]).reshape(S, 2, 2)
        size = np.abs(step).max(axis=(1, 2), keepdims=True)
        u = u + step / np.maximum(size, 1.0)
        if not (size > 1e-8).any():
            break
    found = gap.sound & (size[:, 0, 0] <= 1e-8) & (u[:, 0, 0] - u[:, 1, 0] > 0.1)
    return np.where(found[:, None, None], _amounts(u), np.nan)


def _amounts(u: Floats) -> Floats:
    return np.concatenate([binary_fractions(u[..., 0]), np.exp(u[..., [1, 1]])], axis=-1)


def _mismatches(solution: Solution, u: Floats) -> Floats:
    """A pair against its ions in each liquid; then water, and a pair, between the liquids."""
    S, K = u.shape[:2]
    mu = solution.potentials(_amounts(u).reshape(S, 2 * K, 4)).reshape(S, K, 2, 4)
    return np.concatenate([mu[..., 1] - mu[..., 2] - mu[..., 3], mu[:, :, 0, :2] - mu[:, :, 1, :2]], axis=-1)
