"""The split of a feed into two liquids, for N components and many states at once. It needs no starting estimate.

The feed is tested for stability. If it is unstable, the Gibbs energy of two liquids is minimised, and the tie line is
tested in its turn. If a third liquid lies below the tie line's tangent plane, the split is tried again with that one.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.activity.models import Isotherms
from thermo_ift.bulk.equilibrium.stability import Trials, search
from thermo_ift.numerics.arrays import Bools, Floats, Ints, logistic
from thermo_ift.numerics.descent import Local, descend

# A tangent-plane distance below these shows instability. The feed's is just above rounding: a tie line shorter than
# about 0.003 in mole fraction lowers G / RT by less. The tie line's leaves room for the error of its own solution.
UNSTABLE_FEED = -1e-12
UNSTABLE_TIE_LINE = -1e-8

_MAX_ATTEMPTS = 4
_MAX_ITERATIONS = 200
_TOLERANCE = 1e-10  # in ln(n_first / n_second)
_ENERGY_ROUNDING = 1e-13  # in G / RT
_TRIVIAL_DISTANCE = 1e-4  # in mole fraction. Two liquids that are closer are taken for the trivial solution.

# Rachford and Rice's equation is solved roughly for ln(beta / (1 - beta)), on nested grids.
_MAX_LN_PHASE_RATIO = 96.0
_GRID_INTERVALS = 16
_GRID_LEVELS = 3
_FALLBACK_LN_PHASE_RATIO = 3.0  # Where there is no root, the smaller liquid starts with about 5 % of the feed.
_MAX_LN_K = 600.0  # With the largest phase ratio, this still does not overflow.


class Liquids(IntEnum):
    """How many liquids a state holds."""

    UNSOLVED = 0
    ONE = 1
    TWO = 2
    THREE = 3


class Split(NamedTuple):
    """The number of `Liquids` at each state, their mole fractions (S, 2, N) and their fractions of the feed (S, 2).

    The last two are NaN unless there are two liquids.
    """

    liquids: Ints
    phases: Floats
    fractions: Floats


class TieLines(NamedTuple):
    """Local minima of the Gibbs energy of two liquids. They may be metastable."""

    phases: Floats  # (S, 2, N)
    fractions: Floats  # (S, 2)
    energy: Floats  # G / RT for a mole of feed, less that of the feed as one liquid
    found: Bools  # The solver converged to two distinct liquids that lie no higher than the feed.

    def take(self, rows: Ints | Bools) -> "TieLines":
        return TieLines(self.phases[rows], self.fractions[rows], self.energy[rows], self.found[rows])


def stable_feeds(trials: Trials) -> tuple[Split, Ints]:
    """Return a `Split` that marks the stable feeds as one liquid, and the indices of the feeds that are unstable.

    Every feed that is not stable is left as unsolved.
    """
    S, _, N = trials.xs.shape
    unstable = trials.distances.min(axis=1) < UNSTABLE_FEED
    liquids = np.full(S, Liquids.UNSOLVED, np.intp)
    liquids[~unstable & np.isfinite(trials.distances).all(axis=1)] = Liquids.ONE
    return Split(liquids, np.full((S, 2, N), np.nan), np.full((S, 2), np.nan)), np.flatnonzero(unstable)


@np.errstate(all="ignore")
def split(liquid: Isotherms, zs: Floats) -> Split:
    """Return the liquids that feeds of shape (S, N) form. Every tie line has passed the stability test."""
    N = zs.shape[1]
    trials = search(liquid, zs)
    result, rows = stable_feeds(trials)
    if not len(rows):
        return result

    guesses = _first_guesses(zs[rows], Trials(trials.xs[rows], trials.distances[rows]))
    previous_energy = np.full(len(rows), np.inf)
    for _ in range(_MAX_ATTEMPTS):
        best = _lowest_tie_lines(liquid.take(rows), zs[rows], guesses)
        improved = best.found & (best.energy < previous_energy - _ENERGY_ROUNDING)
        # If no split with the third liquid does better than the last, the lowest state holds all three.
        stuck = ~improved & np.isfinite(previous_energy)
        result.liquids[rows[stuck]] = Liquids.THREE if N > 2 else Liquids.UNSOLVED
        rows = rows[improved]
        if not len(rows):
            break
        best = best.take(improved)

        stable, third = third_liquid(liquid.take(rows), best.phases)
        solved = rows[stable]
        result.liquids[solved] = Liquids.TWO
        result.phases[solved] = best.phases[stable]
        result.fractions[solved] = best.fractions[stable]
        rows = rows[~stable]
        if not len(rows):
            break

        # The third liquid is paired with each end of the tie line, and with the feed.
        previous_energy = best.energy[~stable]
        partners = np.concatenate([best.phases[~stable], zs[rows, None]], axis=1)
        guesses = np.stack([np.broadcast_to(third[~stable, None], partners.shape), partners], axis=2)
    return result


@np.errstate(all="ignore")
def third_liquid(liquid: Isotherms, phases: Floats, slack: float = 0.0) -> tuple[Bools, Floats]:
    """Return whether each tie line (S, 2, N) is stable, and the liquid that lies lowest against its tangent plane.

    `slack` is the tie line's own mismatch of ln activities, if another solver made it.
    """
    midpoints = phases.mean(axis=1, keepdims=True)
    trials = search(liquid, phases[:, 0], midpoints)
    states = np.arange(len(phases))
    lowest = trials.distances.argmin(axis=1)
    stable = trials.distances[states, lowest] > UNSTABLE_TIE_LINE - 2 * slack
    return stable, trials.xs[states, lowest]


def _first_guesses(zs: Floats, trials: Trials) -> Floats:
    """Return two guessed tie lines for each feed, of shape (S, 2, 2, N).

    The lowest trial liquid is paired with the lowest on the feed's other side, and with the feed itself.
    """
    states = np.arange(len(zs))
    lowest = trials.xs[states, trials.distances.argmin(axis=1)]
    is_opposite = ((trials.xs - zs[:, None]) * (lowest - zs)[:, None]).sum(axis=-1) < 0
    opposite_distances = np.where(is_opposite, trials.distances, np.inf)
    opposite = trials.xs[states, opposite_distances.argmin(axis=1)]
    opposite = np.where(opposite_distances.min(axis=1)[:, None] < 0, opposite, zs)
    return np.stack([np.stack([lowest, opposite], axis=1), np.stack([lowest, zs], axis=1)], axis=1)


def _lowest_tie_lines(liquid: Isotherms, zs: Floats, guesses: Floats) -> TieLines:
    """Return for each feed the tie line of least Gibbs energy, among those reached from its K guesses."""
    S, K, _, N = guesses.shape
    states = np.repeat(np.arange(S), K)
    lines = refine(liquid.take(states), zs[states], guesses.reshape(-1, 2, N))
    energies = np.where(lines.found, lines.energy, np.inf).reshape(S, K)
    return lines.take(np.arange(S) * K + energies.argmin(axis=1))


@np.errstate(all="ignore")
def refine(liquid: Isotherms, zs: Floats, guesses: Floats) -> TieLines:
    """Return the tie lines through the feeds that minimise the Gibbs energy, from guessed liquids (S, 2, N)."""
    ln_gammas = liquid.ln_gammas(guesses)
    ln_K = ln_gammas[:, 1] - ln_gammas[:, 0]
    return refine_from(liquid, zs, ln_K + _ln_phase_ratio(zs, ln_K)[:, None])


def refine_from(liquid: Isotherms, zs: Floats, start: Floats, tolerance: float = _TOLERANCE) -> TieLines:
    """Return the same as `refine`. `start` (S, N) and `tolerance` are in each component's ln(n_first / n_second)."""
    feed_ln_gammas = liquid.ln_gammas(zs[:, None])

    def evaluate(u: Floats, rows: Ints) -> Local:
        feeds = zs[rows]
        recoveries, fractions, xs = _divide(feeds, u)
        ln_gammas, slopes = liquid.take(rows).with_slopes(xs)
        # These are ln(a / a_feed), in a form that stays finite for a component that is absent.
        potentials = np.log(recoveries / fractions[..., None]) + ln_gammas - feed_ln_gammas[rows]
        return Local(
            energy=(feeds[:, None] * recoveries * potentials).sum(axis=(1, 2)),
            g=potentials[:, 0] - potentials[:, 1],
            M=((slopes - 1) / fractions[..., None, None]).sum(axis=1),
            s=feeds * recoveries[:, 0] * recoveries[:, 1],
        )

    u, energy, converged = descend(evaluate, start, tolerance, _MAX_ITERATIONS)
    _, fractions, phases = _divide(zs, u)
    distinct = np.abs(phases[:, 0] - phases[:, 1]).max(axis=1) > _TRIVIAL_DISTANCE
    return TieLines(phases, fractions, energy, converged & distinct & (energy < _ENERGY_ROUNDING))


def _divide(zs: Floats, u: Floats) -> tuple[Floats, Floats, Floats]:
    """Return each component's recovery in each liquid, the liquids' fractions of the feed, and their compositions."""
    recoveries = logistic(u[:, None] * np.array([[1.0], [-1.0]]))
    amounts = zs[:, None] * recoveries
    fractions = amounts.sum(axis=-1)
    return recoveries, fractions, amounts / fractions[..., None]


def _ln_phase_ratio(zs: Floats, ln_K: Floats) -> Floats:
    """Return roughly ln(beta / (1 - beta)), where beta is the first liquid's fraction by Rachford and Rice."""
    K = np.exp(np.clip(ln_K, -_MAX_LN_K, _MAX_LN_K))[:, None]
    low = np.full(len(zs), -_MAX_LN_PHASE_RATIO)
    spacing = 2 * _MAX_LN_PHASE_RATIO
    for _ in range(_GRID_LEVELS):
        spacing /= _GRID_INTERVALS
        ln_ratios = (low[:, None] + spacing * np.arange(1, _GRID_INTERVALS))[..., None]
        balance = (zs[:, None] * (K - 1) / (1 + K * np.exp(ln_ratios))).sum(axis=-1)
        low += spacing * (balance > 0).sum(axis=1)
    has_root = np.abs(low) < _MAX_LN_PHASE_RATIO - 1
    return np.asarray(np.where(has_root, low + spacing / 2, np.sign(low) * _FALLBACK_LN_PHASE_RATIO))
