"""The species that given totals form in a `Solution`, and the liquid as its neutral components see it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.electrolyte.mixed_solvent import Solution
from thermo_ift.numerics.arrays import Floats, Ints

_STEP = 1e-7
_LONGEST = 2.0  # of a Newton step, in the logarithm of an amount
_RATIOS = np.linspace(-60.0, 60.0, 41)


class Species(NamedTuple):
    """Amounts (S, K, M), and the building blocks' mu / RT (S, K, B). NaN where they were not found."""

    amounts: Floats
    potentials: Floats


@np.errstate(all="ignore")
def dissociate(solution: Solution, totals: Floats, start: Floats | None = None) -> Species:
    """Equilibrium for positive totals of the building blocks (S, K, B). `start` guesses ln of the amounts (S K, M)."""
    (S, K, B), M = totals.shape, len(solution.charges)
    if M == B:
        amounts = np.maximum(totals @ solution.blocks, 1e-280)
        return Species(amounts, solution.potentials(amounts) @ solution.blocks.T)
    flat = solution.take(np.repeat(np.arange(S), K)) if K > 1 else solution
    totals = totals.reshape(-1, B)
    amounts, potentials = _newton(flat, totals, _ideal(flat, totals) if start is None else start)
    return Species(amounts.reshape(S, K, M), potentials.reshape(S, K, B))


def _newton(solution: Solution, totals: Floats, u: Floats) -> tuple[Floats, Floats]:
    """On the logarithms of the amounts: each balance, and each further species' potential against its blocks'."""
    makeup, (S, B), M = solution.makeup, totals.shape, len(solution.charges)
    reactions = np.eye(M) - makeup.T @ solution.blocks
    reactions = reactions[np.abs(reactions).sum(axis=1) > 0.5]
    shifts = _STEP * np.eye(M + 1, M, -1)
    amounts, potentials, rows = np.full((S, M), np.nan), np.full((S, B), np.nan), np.arange(S)
    guard = 1e-15 * np.eye(M)  # against a matrix that is exactly singular
    for count in range(150):
        mu = solution.potentials(np.exp(u[:, None] + shifts))
        held = makeup * np.exp(u)[:, None]
        sums, slopes = held.sum(axis=-1), (mu[:, 1:] - mu[:, :1]).swapaxes(1, 2) / _STEP
        residuals = np.concatenate([np.log(sums / totals), mu[:, 0] @ reactions.T], axis=1)
        jacobian = np.concatenate([held / sums[..., None], reactions @ slopes], axis=1)
        step = -np.linalg.solve(jacobian + guard, residuals[..., None])[..., 0]
        size = np.abs(step).max(axis=1)
        longest = _LONGEST if count < 20 else 0.25  # one that is still going may be in a cycle
        u = u + step * (longest / np.maximum(size, longest))[:, None]
        if (over := ~(size > 3e-5)).any():  # what a step of that size leaves is of its square
            amounts[rows[over]] = np.exp(u[over])
            potentials[rows[over]] = (mu[over, 0] + (slopes[over] @ step[over, :, None])[..., 0]) @ solution.blocks.T
            if over.all():
                break
            solution, rows, u, totals = solution.take(np.flatnonzero(~over)), rows[~over], u[~over], totals[~over]
    return amounts, potentials


def _ideal(solution: Solution, totals: Floats) -> Floats:
    """A start. The last block binds to the others, so that its activity alone settles an ideal solution."""
    bound, others, S = solution.makeup[-1], solution.makeup[:-1], len(totals)
    ratios = np.broadcast_to(_RATIOS, (S, len(_RATIOS)))
    for _ in range(2):
        weights = np.exp(ratios[..., None] * bound - solution.standard[:, None])
        amounts = weights * ((totals[:, None, :-1] / (weights @ others.T)) @ others)
        if not (owned := others.any(axis=0)).all():  # an ion that is free of its partner
            amounts[..., ~owned] = weights[..., ~owned] * totals.sum(axis=1)[:, None, None]
        nearest = np.minimum((amounts @ bound < totals[:, -1:] * (1 - 1e-12)).sum(axis=1), len(_RATIOS) - 1)
        ratios = ratios[np.arange(S), nearest][:, None] + (_RATIOS - 60.0) / 40
    return np.asarray(np.log(amounts[np.arange(S), nearest]))


@dataclass(frozen=True, eq=False)
class Apparent:
    """`Isotherms` of neutral components, each of the building blocks in a row of `formulas`.

    Whatever the components do between two liquids, each liquid is neutral.
    """

    solution: Solution
    formulas: Floats

    def species(self, xs: Floats) -> Species:
        return dissociate(self.solution, xs @ self.formulas)

    def ln_activities(self, xs: Floats) -> Floats:
        return self.species(xs).potentials @ self.formulas.T

    def ln_gammas(self, xs: Floats) -> Floats:
        return np.asarray(self.ln_activities(xs) - np.log(xs))

    def with_slopes(self, xs: Floats) -> tuple[Floats, Floats]:
        (S, K, N), step = xs.shape, 1e-5
        shifted = xs[:, :, None] * np.exp(step * np.vstack([np.zeros(N), np.eye(N), -np.eye(N)]))
        values = self.ln_activities(shifted.reshape(S, -1, N)).reshape(S, K, -1, N)
        # Row j is the derivative by ln n_j. Of two equal entries, the one that divides by more is the more exact.
        slopes = (values[:, :, 1 : N + 1] - values[:, :, N + 1 :]) / (2 * step * xs[..., None])
        slopes = np.where(xs[..., :, None] >= xs[..., None, :], slopes, slopes.swapaxes(-1, -2))
        return values[:, :, 0] - np.log(xs), slopes + 1 - np.eye(N) / xs[..., None]

    def take(self, rows: Ints) -> "Apparent":
        return Apparent(self.solution.take(rows), self.formulas)
