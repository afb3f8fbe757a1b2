"""The split of water, a polymer and a salt, in that order, into two aqueous liquids.

The general search starts from the pure components, which here are a melt and a solid, and its first steps overshoot
by the polymer's length. This one starts from liquids near the feed.
"""

import numpy as np

from thermo_ift.bulk.activity.models import Isotherms
from thermo_ift.bulk.equilibrium.split import Liquids, Split, refine_from
from thermo_ift.bulk.equilibrium.stability import Trials, search_from
from thermo_ift.numerics.arrays import Floats, normalized

_SEGMENTS = np.array([1e-8, 0.03, 0.12, 0.3, 0.8])  # of polymer for each water, in the trial liquids
_SHARES = np.array([1e-4, 1e-2, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99])  # of the most that the feed could give of one


def _trials(liquid: Isotherms, zs: Floats, segments: float) -> Trials:
    own = zs[:, 1:2] * segments / zs[:, :1]
    ratios = np.concatenate([np.broadcast_to(_SEGMENTS, (len(zs), len(_SEGMENTS))), own * [0.7, 1.4]], axis=1)
    ratios = np.clip(ratios, 1e-8, 2.0)
    salt = -2.5 * (ratios / (1 + ratios) - own / (1 + own))  # it shuns the polymer
    ln_K = np.stack([0 * salt, np.log(ratios / own), salt], axis=-1)
    return search_from(liquid, zs, liquid.ln_gammas(zs[:, None]), ln_K)


def _start(liquid: Isotherms, zs: Floats, trial: Floats) -> Floats:
    """As much of the trial liquid as lowers the Gibbs energy most, so that no descent leads back to the feed."""
    taken = (zs / trial).min(axis=1)[:, None, None] * _SHARES[:, None] * trial[:, None]
    left = zs[:, None] - taken
    ln_feed, ln_trial, ln_left = (
        np.log(xs) + liquid.ln_gammas(xs) for xs in (zs[:, None], trial[:, None], normalized(left))
    )
    energies = (taken * (ln_trial - ln_feed) + left * (ln_left - ln_feed)).sum(axis=-1)
    return np.asarray(np.log(taken / left)[np.arange(len(zs)), np.nan_to_num(energies, nan=1.0).argmin(axis=1)])


@np.errstate(all="ignore")
def polymer_split(liquid: Isotherms, zs: Floats, segments: float) -> Split:
    """As `split`, with the liquid rich in salt first."""
    S = len(zs)
    result = Split(np.full(S, Liquids.UNSOLVED, np.intp), np.full((S, 2, 3), np.nan), np.full((S, 2), np.nan))
    trials = _trials(liquid, zs, segments)
    unstable = trials.distances.min(axis=1) < -1e-12
    result.liquids[~unstable & np.isfinite(trials.distances).all(axis=1)] = Liquids.ONE
    if not len(rows := np.flatnonzero(unstable)):
        return result
    lowest = trials.xs[rows, trials.distances[rows].argmin(axis=1)]
    lines = refine_from(liquid.take(rows), zs[rows], _start(liquid.take(rows), zs[rows], lowest), 1e-7)
    order = np.argsort(lines.phases[:, :, 1], axis=1)
    phases = np.take_along_axis(lines.phases, order[..., None], axis=1)
    sound = lines.found & (_trials(liquid.take(rows), phases[:, 1], segments).distances.min(axis=1) > -1e-8)
    result.liquids[rows[trials.distances[rows].min(axis=1) > -1e-9]] = Liquids.ONE  # a plait point, to rounding
    result.liquids[rows[sound]], result.phases[rows[sound]] = Liquids.TWO, phases[sound]
    result.fractions[rows[sound]] = np.take_along_axis(lines.fractions, order, axis=1)[sound]
    return result
