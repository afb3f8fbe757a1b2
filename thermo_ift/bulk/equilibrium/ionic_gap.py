"""The miscibility gap of water and an ionic liquid.

Each liquid holds water, ion pairs, and as many free cations as anions. It therefore has two unknowns:
ln(water / pairs), and ln(amount of each ion) for one mole of water and pairs.
"""

import numpy as np

from thermo_ift.bulk.electrolyte.mixed_solvent import Solution
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.numerics.arrays import Floats, binary_fractions
from thermo_ift.numerics.roots import Linearisation, difference_points, forward_differences, newton

_LN_TRACE_OF_IONS = -20.0  # So few that the ions are ideal, and one step of substitution estimates their amount.
_TOLERANCE = 1e-8
_MAX_ITERATIONS = 40
_MAX_STEP = 1.0
_REGULARISATION = 1e-14  # Guards against a Jacobian that is exactly singular.
_LEAST_WIDTH = 0.1  # in ln(water / pairs). Liquids that are closer are taken for the trivial solution.


@np.errstate(all="ignore")
def ionic_gap(solution: Solution) -> Floats:
    """Return the amounts (S, 2, 4) of water, pair, cation and anion in each liquid, the aqueous one first.

    They are NaN unless there is exactly one gap. The molecules alone give the starting estimate and the test for a
    single gap, since the ions are too few to open another.
    """
    assert solution.nrtl
    S = len(solution.debye)
    gap = miscibility_gap(solution.nrtl, S)
    start = np.empty((S, 2, 2))
    start[..., 0] = gap.middle[:, None] + np.sqrt(gap.width2)[:, None] * [1.0, -1.0]
    start[..., 1] = _LN_TRACE_OF_IONS
    start[..., 1] += _residuals(solution, start[:, None])[:, 0, :2] / 2

    def linearise(unknowns: Floats) -> Linearisation:
        points = difference_points(unknowns).reshape(S, 5, 2, 2)
        return Linearisation(*forward_differences(_residuals(solution, points)))

    root = newton(
        linearise,
        start.reshape(S, 4),
        tolerance=_TOLERANCE,
        max_iterations=_MAX_ITERATIONS,
        max_step=lambda _: _MAX_STEP,
        regularisation=_REGULARISATION,
    )
    liquids = root.unknowns.reshape(S, 2, 2)
    found = gap.sound & root.converged & (liquids[:, 0, 0] - liquids[:, 1, 0] > _LEAST_WIDTH)
    return np.where(found[:, None, None], _amounts(liquids), np.nan)


def _amounts(liquids: Floats) -> Floats:
    """Return the amounts of water, pair, cation and anion from each liquid's two unknowns."""
    molecules = binary_fractions(liquids[..., 0])
    ions = np.exp(liquids[..., [1, 1]])
    return np.concatenate([molecules, ions], axis=-1)


def _residuals(solution: Solution, liquids: Floats) -> Floats:
    """Return four differences in mu / RT, of shape (S, K, 4), for unknowns of shape (S, K, 2, 2).

    They are those of a pair against its ions in each liquid, and then those of water and of a pair between the liquids.
    """
    S, K = liquids.shape[:2]
    mu = solution.potentials(_amounts(liquids).reshape(S, 2 * K, 4)).reshape(S, K, 2, 4)
    dissociation = mu[..., 1] - mu[..., 2] - mu[..., 3]
    transfer = mu[:, :, 0, :2] - mu[:, :, 1, :2]
    return np.concatenate([dissociation, transfer], axis=-1)
