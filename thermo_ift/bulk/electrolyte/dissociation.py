"""Chemical equilibrium among the species of a `Solution`, and that liquid in terms of its neutral components.

Each of the M species is made of B building blocks, whose totals are given. Arrays hold K mixtures at each of S
temperatures.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.electrolyte.mixed_solvent import Solution
from thermo_ift.numerics.arrays import Floats, Ints
from thermo_ift.numerics.roots import Linearisation, Linearise, difference_points, forward_differences, newton

_LEAST_AMOUNT = 1e-280  # Keeps the logarithm of an absent species finite.

# Newton's method works on the logarithms of the amounts.
_TOLERANCE = 3e-5  # A step of this size leaves an error of about its square.
_MAX_ITERATIONS = 150
_REGULARISATION = 1e-15  # Guards against a Jacobian that is exactly singular.
_MAX_STEP = 2.0
_DAMPED_AFTER = 20  # iterations. A problem that is still going may be in a cycle, which shorter steps break.
_MAX_DAMPED_STEP = 0.25

# The starting estimate scans ln(activity) of the last block, and then the interval below the point that it found.
_COARSE_SCAN = np.linspace(-60.0, 60.0, 41)
_FINE_SCAN = (_COARSE_SCAN - 60.0) / 40
_BALANCE_ROUNDING = 1e-12

_SLOPE_STEP = 1e-5  # in ln(amount), for central differences


class Species(NamedTuple):
    """The species' amounts (S, K, M) and the building blocks' mu / RT (S, K, B). Both are NaN where not converged."""

    amounts: Floats
    potentials: Floats


@np.errstate(all="ignore")
def dissociate(solution: Solution, totals: Floats, start: Floats | None = None) -> Species:
    """Return the species at equilibrium, for positive totals of the building blocks (S, K, B).

    `start` is an optional estimate of the logarithms of the amounts, of shape (S * K, M).
    """
    S, K, B = totals.shape
    M = len(solution.charges)
    if M == B:  # There is no reaction.
        amounts = np.maximum(totals @ solution.blocks, _LEAST_AMOUNT)
        return Species(amounts, solution.potentials(amounts) @ solution.blocks.T)
    if K > 1:
        solution = solution.take(np.repeat(np.arange(S), K))
    totals = totals.reshape(-1, B)
    reactions = _reactions(solution)
    root = newton(
        _equilibrium_equations(solution, reactions, totals),
        _ideal_ln_amounts(solution, totals) if start is None else start,
        tolerance=_TOLERANCE,
        max_iterations=_MAX_ITERATIONS,
        max_step=_max_step,
        regularisation=_REGULARISATION,
        restrict=lambda rows: _equilibrium_equations(solution.take(rows), reactions, totals[rows]),
    )
    potentials = root.outputs @ solution.blocks.T
    return Species(np.exp(root.unknowns).reshape(S, K, M), potentials.reshape(S, K, B))


def _max_step(iteration: int) -> float:
    return _MAX_STEP if iteration < _DAMPED_AFTER else _MAX_DAMPED_STEP


def _reactions(solution: Solution) -> Floats:
    """Return the stoichiometric coefficients (M - B, M) of forming each further species from its building blocks."""
    coefficients = np.eye(len(solution.charges)) - solution.makeup.T @ solution.blocks
    is_formed = np.abs(coefficients).sum(axis=1) > 0.5  # The row of a block's own species is zero.
    return np.asarray(coefficients[is_formed])


def _equilibrium_equations(solution: Solution, reactions: Floats, totals: Floats) -> Linearise:
    """Return the equations in ln(amounts): ln(sum / total) = 0 for each block, and sum(nu mu) = 0 for each reaction.

    Their outputs are the species' chemical potentials.
    """

    def linearise(ln_amounts: Floats) -> Linearisation:
        mu, mu_slopes = forward_differences(solution.potentials(np.exp(difference_points(ln_amounts))))
        in_each_species = solution.makeup * np.exp(ln_amounts)[:, None]
        sums = in_each_species.sum(axis=-1)
        residuals = np.concatenate([np.log(sums / totals), mu @ reactions.T], axis=1)
        jacobian = np.concatenate([in_each_species / sums[..., None], reactions @ mu_slopes], axis=1)
        return Linearisation(residuals, jacobian, mu, mu_slopes)

    return linearise


def _ideal_ln_amounts(solution: Solution, totals: Floats) -> Floats:
    """Return the logarithms of the amounts in an ideal solution, roughly, as a starting estimate.

    The last block binds to the others, so that its activity alone settles all the amounts. The scans look for the
    least activity at which the species hold that block's total.
    """
    states = np.arange(len(totals))
    last_block = solution.makeup[-1]
    other_blocks = solution.makeup[:-1]
    is_free = ~other_blocks.any(axis=0)  # The last block on its own, without a partner.
    ln_activities = np.broadcast_to(_COARSE_SCAN, (len(totals), len(_COARSE_SCAN)))
    for _ in range(2):
        weights = np.exp(ln_activities[..., None] * last_block - solution.standard[:, None])
        amounts = weights * ((totals[:, None, :-1] / (weights @ other_blocks.T)) @ other_blocks)
        if is_free.any():
            amounts[..., is_free] = weights[..., is_free] * totals.sum(axis=1)[:, None, None]
        falls_short = amounts @ last_block < totals[:, -1:] * (1 - _BALANCE_ROUNDING)
        nearest = np.minimum(falls_short.sum(axis=1), len(_COARSE_SCAN) - 1)
        ln_activities = ln_activities[states, nearest][:, None] + _FINE_SCAN
    return np.asarray(np.log(amounts[states, nearest]))


@dataclass(frozen=True, eq=False)
class Apparent:
    """An electrolyte solution as the `Isotherms` of N neutral (apparent) components.

    A row of `formulas` (N, B) gives the building blocks of one component. However the components divide between two
    liquids, each liquid is then neutral.
    """

    solution: Solution
    formulas: Floats

    def species(self, xs: Floats) -> Species:
        """Return the true species for apparent mole fractions (S, K, N)."""
        return dissociate(self.solution, xs @ self.formulas)

    def ln_activities(self, xs: Floats) -> Floats:
        """Return ln(activity) of each component: the sum of its blocks' potentials."""
        return self.species(xs).potentials @ self.formulas.T

    def ln_gammas(self, xs: Floats) -> Floats:
        return np.asarray(self.ln_activities(xs) - np.log(xs))

    def with_slopes(self, xs: Floats) -> tuple[Floats, Floats]:
        S, K, N = xs.shape
        directions = np.vstack([np.zeros(N), np.eye(N), -np.eye(N)])
        shifted = xs[:, :, None] * np.exp(_SLOPE_STEP * directions)
        ln_activities = self.ln_activities(shifted.reshape(S, -1, N)).reshape(S, K, -1, N)
        raised = ln_activities[:, :, 1 : N + 1]
        lowered = ln_activities[:, :, N + 1 :]
        slopes = (raised - lowered) / (2 * _SLOPE_STEP * xs[..., None])  # Row j is the derivative by n_j.
        # The matrix is symmetric. Of two equal entries, the one divided by the larger fraction is the more accurate.
        slopes = np.where(xs[..., :, None] >= xs[..., None, :], slopes, slopes.swapaxes(-1, -2))
        return ln_activities[:, :, 0] - np.log(xs), slopes + 1 - np.eye(N) / xs[..., None]

    def take(self, rows: Ints) -> "Apparent":
        return Apparent(self.solution.take(rows), self.formulas)
