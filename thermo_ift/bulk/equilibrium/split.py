"""The split of a feed into two liquids, with no guess, for N components and many states at once."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.activity.models import Isotherms
from thermo_ift.bulk.equilibrium.stability import Trials, search
from thermo_ift.numerics.arrays import Bools, Floats, Ints, logistic
from thermo_ift.numerics.descent import Local, descend

# Just above rounding. A tie line shorter than about 0.003 in mole fraction lowers G/RT by less.
_UNSTABLE_FEED = -1e-12
_UNSTABLE_TIE_LINE = -1e-8
_ATTEMPTS = 4


class Liquids(IntEnum):
    """How many liquids a state holds."""

    UNSOLVED = 0
    ONE = 1
    TWO = 2
    THREE = 3


class Split(NamedTuple):
    """`phases` (S, 2, N) and their mole fractions of the feed (S, 2) are NaN unless there are two `liquids`."""

    liquids: Ints
    phases: Floats
    fractions: Floats


class TieLines(NamedTuple):
    """Local minima of the Gibbs energy, measured from the feed's. They may be metastable."""

    phases: Floats
    fractions: Floats
    energy: Floats
    found: Bools


@np.errstate(all="ignore")
def split(liquid: Isotherms, zs: Floats) -> Split:
    """Split feeds of shape (S, N). A tie line is returned only once it has passed the stability test."""
    S, N = zs.shape
    result = Split(np.full(S, Liquids.UNSOLVED, np.intp), np.full((S, 2, N), np.nan), np.full((S, 2), np.nan))
    trials = search(liquid, zs)
    unstable = trials.distances.min(axis=1) < _UNSTABLE_FEED
    result.liquids[~unstable & np.isfinite(trials.distances).all(axis=1)] = Liquids.ONE
    rows = np.flatnonzero(unstable)
    if not len(rows):
        return result
    guesses = _first_guesses(zs[rows], Trials(*(field[rows] for field in trials)))
    ceiling = np.full(len(rows), np.inf)
    for _ in range(_ATTEMPTS):
        best = _lowest(liquid.take(rows), zs[rows], guesses)
        # No split with the intruding liquid does better, so that the lowest state holds all three.
        progress = best.found & (best.energy < ceiling - 1e-13)
        result.liquids[rows[~progress & np.isfinite(ceiling)]] = Liquids.THREE if N > 2 else Liquids.UNSOLVED
        rows, best = rows[progress], TieLines(*(field[progress] for field in best))
        if not len(rows):
            break
        stable, intruder = third_liquid(liquid.take(rows), best.phases)
        done = rows[stable]
        result.liquids[done] = Liquids.TWO
        result.phases[done], result.fractions[done] = best.phases[stable], best.fractions[stable]
        rows, ceiling = rows[~stable], best.energy[~stable]
        if not len(rows):
            break
        partners = np.concatenate([best.phases[~stable], zs[rows, None]], axis=1)
        guesses = np.stack([np.broadcast_to(intruder[~stable, None], partners.shape), partners], axis=2)
    return result


@np.errstate(all="ignore")
def third_liquid(liquid: Isotherms, phases: Floats, slack: float = 0.0) -> tuple[Bools, Floats]:
    """Whether each tie line is stable, and the liquid that lies lowest against its tangent plane.

    `slack` is the tie line's own mismatch of ln activities, if another solver made it.
    """
    trials = search(liquid, phases[:, 0], phases.mean(axis=1, keepdims=True))
    lowest = trials.distances.argmin(axis=1)
    states = np.arange(len(phases))
    return trials.distances[states, lowest] > _UNSTABLE_TIE_LINE - 2 * slack, trials.xs[states, lowest]


def _first_guesses(zs: Floats, trials: Trials) -> Floats:
    """The lowest trial, with the feed and with the lowest trial on the feed's other side: (S, 2, 2, N)."""
    states = np.arange(len(zs))
    first = trials.xs[states, trials.distances.argmin(axis=1)]
    opposite = ((trials.xs - zs[:, None]) * (first - zs)[:, None]).sum(axis=-1) < 0
    distances = np.where(opposite, trials.distances, np.inf)
    second = np.where(distances.min(axis=1)[:, None] < 0, trials.xs[states, distances.argmin(axis=1)], zs)
    return np.stack([np.stack([first, second], axis=1), np.stack([first, zs], axis=1)], axis=1)


def _lowest(liquid: Isotherms, zs: Floats, guesses: Floats) -> TieLines:
    S, K, _, N = guesses.shape
    states = np.repeat(np.arange(S), K)
    lines = refine(liquid.take(states), zs[states], guesses.reshape(-1, 2, N))
    best = np.arange(S) * K + np.where(lines.found, lines.energy, np.inf).reshape(S, K).argmin(axis=1)
    return TieLines(*(field[best] for field in lines))


@np.errstate(all="ignore")
def refine(liquid: Isotherms, zs: Floats, guesses: Floats) -> TieLines:
    """Minimise the Gibbs energy from guessed phases (S, 2, N)."""
    ln_gammas = liquid.ln_gammas(guesses)
    ln_K = ln_gammas[:, 1] - ln_gammas[:, 0]
    return refine_from(liquid, zs, ln_K + _phase_ratio(zs, ln_K)[:, None])


def refine_from(liquid: Isotherms, zs: Floats, start: Floats, tolerance: float = 1e-10) -> TieLines:
    """From and in u = ln(n_first / n_second)."""
    ln_feed = liquid.ln_gammas(zs[:, None])

    def evaluate(u: Floats, rows: Ints) -> Local:
        shares, fractions, xs = _divide(zs[rows], u)
        ln_gammas, slopes = liquid.take(rows).with_slopes(xs)
        potentials = np.log(shares / fractions[..., None]) + ln_gammas - ln_feed[rows]
        return Local(
            energy=(zs[rows, None] * shares * potentials).sum(axis=(1, 2)),
            g=potentials[:, 0] - potentials[:, 1],
            M=((slopes - 1) / fractions[..., None, None]).sum(axis=1),
            s=zs[rows] * shares[:, 0] * shares[:, 1],
        )

    u, energy, converged = descend(evaluate, start, tolerance, 200)
    _, fractions, phases = _divide(zs, u)
    distinct = np.abs(phases[:, 0] - phases[:, 1]).max(axis=1) > 1e-4
    return TieLines(phases, fractions, energy, converged & distinct & (energy < 1e-13))


def _divide(zs: Floats, u: Floats) -> tuple[Floats, Floats, Floats]:
    """Each component's share in each phase, the phases' fractions of the feed, and their compositions."""
    shares = logistic(u[:, None] * np.array([[1.0], [-1.0]]))
    amounts = zs[:, None] * shares
    fractions = amounts.sum(axis=-1)
    return shares, fractions, amounts / fractions[..., None]


def _phase_ratio(zs: Floats, ln_K: Floats) -> Floats:
    """Rachford and Rice's root as ln(beta / (1 - beta)), roughly, by three nested grids."""
    K = np.exp(np.clip(ln_K, -600, 600))[:, None]
    low, span = np.full(len(zs), -96.0), 192.0
    for _ in range(3):
        span /= 16
        ratios = (low[:, None] + span * np.arange(1, 16))[..., None]
        balance = (zs[:, None] * (K - 1) / (1 + K * np.exp(ratios))).sum(axis=-1)
        low += span * (balance > 0).sum(axis=1)
    return np.asarray(np.where(np.abs(low) < 95, low + span / 2, np.sign(low) * 3))
