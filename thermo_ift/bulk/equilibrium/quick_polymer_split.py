"""A fast split of water, a polymer and a salt, for feeds that lie between known tie lines.

Any feed whose tie line it cannot show to be stable is left to `polymer_split`.

A liquid is given by two mole ratios, polymer / water and salt / water. `ln_ratios` of shape (S, 2, 2) are the
logarithms of these at both ends of S tie lines, the liquid rich in salt first. A "segment ratio" is the moles of
polymer segments for each mole of water.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from thermo_ift.bulk.electrolyte.dissociation import Apparent
from thermo_ift.bulk.equilibrium.polymer_split import polymer_split
from thermo_ift.bulk.equilibrium.split import Liquids
from thermo_ift.numerics.arrays import Bools, Floats, Ints, normalized
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.numerics.roots import (
    DIFFERENCE_STEP,
    Linearisation,
    Root,
    difference_points,
    forward_differences,
    newton,
)

# The feeds of the known tie lines. With more salt the model may have a further minimum, near the molten salt.
_KNOWN_SEGMENT_RATIO = 0.15
_KNOWN_MOLALITIES = np.geomspace(0.15, 2.2, 40)  # mol/kg
_KNOWN_T_SPACING = 6.0  # K

_NEWTON_TOLERANCE = 1e-5  # A step of this size leaves an error of about its square.
_MAX_NEWTON_ITERATIONS = 8
_SHORTEST_TIE_LINE = 0.02  # in segment ratio. A shorter one is left to the full split.

# The stability test tries these segment ratios, and these multiples of each liquid's own.
_TRIAL_SEGMENT_RATIOS = np.concatenate([np.geomspace(1e-8, 1e-2, 7), np.linspace(0.14, 2.0**0.5, 41) ** 2])
_TRIAL_MULTIPLES = np.array([0.7, 0.9, 1.1, 1.4])
_SALT_DIFFERENCE_STEPS = np.array([[0.0, 0.0], [0.0, DIFFERENCE_STEP]])
_MAX_TRIAL_ITERATIONS = 5
_MAX_TRIAL_STEP = 1.0  # in ln(salt / water)
_TRIAL_TOLERANCE = 0.1  # in ln(salt / water). This close to its minimum, a trial's distance is extrapolated.
_UNSTABLE_DISTANCE = -1e-9  # A trial liquid further below the tangent plane shows the tie line to be unstable.


class PolymerSplitter:
    """The split of water, one polymer and one salt, which keeps tie lines as starting estimates.

    `model` gives the liquid at an array of temperatures, and `segments` is the polymer's number of segments. Tie lines
    are kept at every few kelvins of `T_range`, each set being computed when it is first needed.
    """

    def __init__(self, model: Callable[[Floats], Apparent], segments: float, T_range: tuple[float, float]) -> None:
        self._model = model
        self._segments = segments
        self._T_range = T_range
        self._known_tie_lines = cache(self._tie_lines_at)

    def split(self, T: Floats, zs: Floats) -> tuple[Ints, Floats, Floats]:
        """Return each feed's number of `Liquids`, their mole fractions (S, 2, 3) and the ln activities (S, 3).

        The last two are NaN unless there are two liquids.
        """
        S = len(T)
        liquid = self._model(T)
        accepted = np.empty(S, bool)
        phases = np.empty((S, 2, 3))
        ln_activities = np.empty((S, 3))
        nearest_known_T = np.rint(T.clip(*self._T_range) / _KNOWN_T_SPACING) * _KNOWN_T_SPACING
        for known_T in set(nearest_known_T.tolist()):
            rows = np.flatnonzero(nearest_known_T == known_T)
            found = _quick_split(liquid.take(rows), zs[rows], self._segments, self._known_tie_lines(known_T))
            accepted[rows], phases[rows], ln_activities[rows] = found

        liquids = np.full(S, Liquids.TWO, np.intp)
        rows = np.flatnonzero(~accepted)
        if len(rows):
            remaining = liquid.take(rows)
            liquids[rows], phases[rows], _ = polymer_split(remaining, zs[rows], self._segments)
            ln_activities[rows] = remaining.ln_activities(phases[rows, :1])[:, 0]
        return liquids, phases, ln_activities

    def _tie_lines_at(self, T: float) -> Floats:
        """Return the ln ratios of the known tie lines at one temperature, from the shortest to the longest."""
        salt = _KNOWN_MOLALITIES * WATER_MASS
        polymer = _KNOWN_SEGMENT_RATIO / self._segments
        feeds = np.column_stack(np.broadcast_arrays(1.0, polymer, salt))
        found = polymer_split(self._model(np.full(len(salt), T)), normalized(feeds), self._segments)
        phases = found.phases[(found.liquids == Liquids.TWO) & (found.phases > 0).all(axis=(1, 2))]
        return np.asarray(np.log(phases[..., 1:] / phases[..., :1]))


@np.errstate(all="ignore")
def _quick_split(liquid: Apparent, zs: Floats, segments: float, known: Floats) -> tuple[Bools, Floats, Floats]:
    """Return which feeds have a stable tie line, its two liquids, and their ln activities.

    The `known` tie lines may be those of a nearby temperature.
    """
    if len(known) < 2:
        return np.zeros(len(zs), bool), np.full((len(zs), 2, 3), np.nan), np.full_like(zs, np.nan)
    feeds = zs[:, 1:] / zs[:, :1]
    root = _solve_tie_lines(liquid, feeds, _interpolate_tie_lines(known, feeds))
    ln_ratios = root.unknowns.reshape(-1, 2, 2)
    ln_activities = root.outputs

    least_polymer, most_polymer = np.exp(ln_ratios[:, :, 0]).T
    holds_feed = (least_polymer < feeds[:, 0]) & (feeds[:, 0] < most_polymer)
    is_long = (most_polymer - least_polymer) * segments > _SHORTEST_TIE_LINE
    accepted = root.converged & holds_feed & is_long
    rows = np.flatnonzero(accepted)
    if len(rows):
        accepted[rows] = _is_stable(liquid.take(rows), ln_ratios[rows], ln_activities[rows], segments)
    return accepted, normalized(_amounts(ln_ratios)), ln_activities


def _amounts(ln_ratios: Floats) -> Floats:
    """Return the moles of water, polymer and salt for one mole of water."""
    amounts = np.ones((*ln_ratios.shape[:-1], 3))
    amounts[..., 1:] = np.exp(ln_ratios)
    return amounts


def _ln_activities(liquid: Apparent, amounts: Floats) -> Floats:
    """Return the ln activities for amounts of any shape (S, ..., 3)."""
    return liquid.ln_activities(amounts.reshape(len(amounts), -1, 3)).reshape(amounts.shape)


def _excess_salt(feeds: Floats, first: Floats, second: Floats) -> Floats:
    """Return a feed's salt ratio, less that on the line through two liquids at the feed's polymer ratio."""
    along = second - first
    to_feed = feeds - first
    return np.asarray(to_feed[..., 1] - along[..., 1] * to_feed[..., 0] / along[..., 0])


def _interpolate_tie_lines(known: Floats, feeds: Floats) -> Floats:
    """Return ln ratios between those of the two known tie lines next to each feed; NaN beyond the longest."""
    ends = np.exp(known)
    states = np.arange(len(feeds))
    excess = _excess_salt(feeds[:, None], ends[:, 0], ends[:, 1])
    below = np.clip((excess > 0).sum(axis=1) - 1, 0, len(known) - 2)
    weight = excess[states, below] / (excess[states, below] - excess[states, below + 1])
    weight = np.where(excess[:, -1] > 0, np.nan, weight.clip(0, 1))
    return np.asarray(known[below] + weight[:, None, None] * (known[below + 1] - known[below]))


def _solve_tie_lines(liquid: Apparent, feeds: Floats, start: Floats) -> Root:
    """Return the ln ratios (S, 4) of two liquids with equal activities, on a line through the feed.

    The outputs are the ln activities.
    """
    S = len(feeds)

    def linearise(unknowns: Floats) -> Linearisation:
        # A liquid's activities depend on its own two unknowns only, so that six evaluations serve in place of ten.
        amounts = _amounts(difference_points(unknowns.reshape(S, 2, 2)))
        first, second = _ln_activities(liquid, amounts).swapaxes(0, 1)
        first_ratios, second_ratios = amounts[..., 1:].swapaxes(0, 1)

        # Along axis 1: the point itself, two steps in the first liquid, and two steps in the second.
        residuals = np.empty((S, 5, 4))
        residuals[:, :3, :3] = first - second[:, :1]
        residuals[:, 3:, :3] = first[:, :1] - second[:, 1:]
        residuals[:, :3, 3] = _excess_salt(feeds[:, None], first_ratios, second_ratios[:, :1])
        residuals[:, 3:, 3] = _excess_salt(feeds[:, None], first_ratios[:, :1], second_ratios[:, 1:])

        activity_slopes = np.zeros((S, 3, 4))
        ln_activities, activity_slopes[..., :2] = forward_differences(first)
        return Linearisation(*forward_differences(residuals), ln_activities, activity_slopes)

    return newton(linearise, start.reshape(S, 4), tolerance=_NEWTON_TOLERANCE, max_iterations=_MAX_NEWTON_ITERATIONS)


def _trial_liquids(ln_ratios: Floats, segments: float) -> Floats:
    """Return the ln ratios (S, K, 2) of trial liquids, their salt interpolated between the tie line's two ends."""
    S = len(ln_ratios)
    of_ends = np.exp(ln_ratios[:, :, 0]) * segments
    fixed = np.broadcast_to(_TRIAL_SEGMENT_RATIOS, (S, len(_TRIAL_SEGMENT_RATIOS)))
    near_ends = (of_ends[..., None] * _TRIAL_MULTIPLES).reshape(S, -1)
    segment_ratios = np.concatenate([fixed, near_ends], axis=1)

    segment_fractions = segment_ratios / (1 + segment_ratios)
    low, high = (of_ends / (1 + of_ends)).T[..., None]
    position = (segment_fractions - low) / (high - low)
    trials = np.empty((*segment_ratios.shape, 2))
    trials[..., 0] = np.log(segment_ratios / segments)
    trials[..., 1] = ln_ratios[:, :1, 1] + position * (ln_ratios[:, 1:, 1] - ln_ratios[:, :1, 1])
    return trials


def _is_stable(liquid: Apparent, ln_ratios: Floats, ln_activities: Floats, segments: float) -> Bools:
    """Return whether each tie line passes the tangent-plane test.

    Each trial liquid keeps its polymer, while its salt moves towards the least distance from the plane. That is
    Newton's method, but not `newton`: it stops as soon as the sign of the distance is clear, well before the root.
    """
    trials = _trial_liquids(ln_ratios, segments)
    for _ in range(_MAX_TRIAL_ITERATIONS):
        amounts = _amounts(trials[:, :, None] + _SALT_DIFFERENCE_STEPS)
        above_plane = _ln_activities(liquid, amounts) - ln_activities[:, None, None]
        salt_residual = above_plane[:, :, 0, 2]
        salt_slope = (above_plane[:, :, 1, 2] - salt_residual) / DIFFERENCE_STEP
        step = -salt_residual / salt_slope

        distance = (amounts[:, :, 0] * above_plane[:, :, 0]).sum(axis=-1)
        # For safety, twice what the next step would gain is taken off.
        lower_bound = distance + amounts[:, :, 0, 2] * salt_residual * step
        near_minimum = (salt_slope > 0) & (np.abs(step) < _TRIAL_TOLERANCE)
        stable = (near_minimum & (lower_bound > _UNSTABLE_DISTANCE)).all(axis=1)
        if (stable | np.isnan(step).any(axis=1)).all():
            break
        trials[..., 1] += np.clip(step, -_MAX_TRIAL_STEP, _MAX_TRIAL_STEP)
    return np.asarray(stable)
