"""The split of water, a polymer and a salt, in that order, into two aqueous liquids.

The general `split` starts from the pure components, which here are a melt and a solid, and its first steps overshoot by
the polymer's length. This one starts from liquids near the feed. A "segment ratio" is the moles of polymer segments for
each mole of water.
"""

import numpy as np

from thermo_ift.bulk.activity.models import Isotherms
from thermo_ift.bulk.equilibrium.split import UNSTABLE_TIE_LINE, Liquids, Split, refine_from, stable_feeds
from thermo_ift.bulk.equilibrium.stability import Trials, search_from
from thermo_ift.numerics.arrays import Floats, normalized

# The stability test starts from these segment ratios, and from these multiples of the feed's own.
_TRIAL_SEGMENT_RATIOS = np.array([1e-8, 0.03, 0.12, 0.3, 0.8])
_TRIAL_MULTIPLES = np.array([0.7, 1.4])
_SEGMENT_RATIO_LIMITS = (1e-8, 2.0)
_SALT_EXCLUSION = -2.5  # Assumed for the starts: the slope of ln(salt / water) with the fraction of segments.

# The amounts of a trial liquid that are tried, as fractions of the most that the feed could give.
_WITHDRAWALS = np.array([1e-4, 1e-2, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99])
_TOLERANCE = 1e-7  # in ln(n_first / n_second)
_PLAIT_POINT_DISTANCE = -1e-9  # A feed that is no more unstable, and gives no tie line, is at its plait point.


@np.errstate(all="ignore")
def polymer_split(liquid: Isotherms, zs: Floats, segments: float) -> Split:
    """Return the liquids that feeds (S, 3) form, the one rich in salt first. The polymer has `segments` segments."""
    trials = _search(liquid, zs, segments)
    result, rows = stable_feeds(trials)
    if not len(rows):
        return result

    liquid = liquid.take(rows)
    feeds = zs[rows]
    distances = trials.distances[rows]
    lowest = trials.xs[rows, distances.argmin(axis=1)]
    lines = refine_from(liquid, feeds, _start(liquid, feeds, lowest), _TOLERANCE)
    by_polymer = np.argsort(lines.phases[:, :, 1], axis=1)
    phases = np.take_along_axis(lines.phases, by_polymer[..., None], axis=1)
    fractions = np.take_along_axis(lines.fractions, by_polymer, axis=1)
    stable = _search(liquid, phases[:, 1], segments).distances.min(axis=1) > UNSTABLE_TIE_LINE
    solved = lines.found & stable

    result.liquids[rows[distances.min(axis=1) > _PLAIT_POINT_DISTANCE]] = Liquids.ONE
    result.liquids[rows[solved]] = Liquids.TWO
    result.phases[rows[solved]] = phases[solved]
    result.fractions[rows[solved]] = fractions[solved]
    return result


def _search(liquid: Isotherms, zs: Floats, segments: float) -> Trials:
    """Return local minima of the tangent-plane distance, from starts that hold less salt as they hold more polymer."""
    of_feed = zs[:, 1:2] * segments / zs[:, :1]
    fixed = np.broadcast_to(_TRIAL_SEGMENT_RATIOS, (len(zs), len(_TRIAL_SEGMENT_RATIOS)))
    segment_ratios = np.concatenate([fixed, of_feed * _TRIAL_MULTIPLES], axis=1).clip(*_SEGMENT_RATIO_LIMITS)
    ln_K_polymer = np.log(segment_ratios / of_feed)
    ln_K_salt = _SALT_EXCLUSION * (segment_ratios / (1 + segment_ratios) - of_feed / (1 + of_feed))
    ln_K = np.stack([np.zeros_like(ln_K_salt), ln_K_polymer, ln_K_salt], axis=-1)
    return search_from(liquid, zs, liquid.ln_gammas(zs[:, None]), ln_K)


def _start(liquid: Isotherms, zs: Floats, trial: Floats) -> Floats:
    """Return ln(n_first / n_second) after withdrawing as much of the trial liquid as lowers the Gibbs energy most.

    From there, no descent leads back to the feed.
    """

    def ln_activities(xs: Floats) -> Floats:
        return np.asarray(np.log(xs) + liquid.ln_gammas(xs))

    most = (zs / trial).min(axis=1)
    withdrawn = most[:, None, None] * _WITHDRAWALS[:, None] * trial[:, None]
    remaining = zs[:, None] - withdrawn
    of_feed = ln_activities(zs[:, None])
    of_trial = ln_activities(trial[:, None])
    of_remaining = ln_activities(normalized(remaining))
    energies = (withdrawn * (of_trial - of_feed) + remaining * (of_remaining - of_feed)).sum(axis=-1)
    best = np.nan_to_num(energies, nan=1.0).argmin(axis=1)
    return np.asarray(np.log(withdrawn / remaining)[np.arange(len(zs)), best])
