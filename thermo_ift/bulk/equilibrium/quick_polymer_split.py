"""The split of water, a polymer and a salt where it is plain: near known tie lines, with no third liquid in sight.

Whatever it cannot show to be stable, it leaves to `polymer_split`. A liquid is given by the logarithms of its polymer
and its salt for each water, so that tie lines are of shape (S, 2, 2), the liquid rich in salt first.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from thermo_ift.bulk.electrolyte.dissociation import Apparent
from thermo_ift.bulk.equilibrium.polymer_split import polymer_split
from thermo_ift.bulk.equilibrium.split import Liquids
from thermo_ift.numerics.arrays import Bools, Floats, Ints, normalized
from thermo_ift.numerics.constants import WATER_MASS

# The feeds of the known tie lines. With more salt the model may have a further minimum, near the molten salt.
_GUIDE_SEGMENTS, _GUIDE_MOLALITIES = 0.15, np.geomspace(0.15, 2.2, 40)
_NODES = 6.0  # K between them
_STEP, _NEWTON_STEPS = 1e-7, 8
_CONVERGED = 1e-5  # a step that leaves its square
_SHIFTS = _STEP * np.eye(3, 2, -1)
_APART = 0.02  # the least difference of the two liquids, in segments for each water
_TRIALS = np.concatenate([np.geomspace(1e-8, 1e-2, 7), np.linspace(0.14, 2.0**0.5, 41) ** 2])  # segments likewise
_BESIDE = np.array([0.7, 0.9, 1.1, 1.4])  # further trials, as multiples of each liquid's polymer
_TRIAL_STEPS, _SETTLED = 5, 0.1


class PolymerSplitter:
    """`model` gives the liquid at some temperatures. Tie lines at every few kelvins of `T_range` are kept as starts."""

    def __init__(self, model: Callable[[Floats], Apparent], segments: float, T_range: tuple[float, float]) -> None:
        self._model, self._segments, self._T_range = model, segments, T_range
        self._known = cache(self._tie_lines_at)

    def split(self, T: Floats, zs: Floats) -> tuple[Ints, Floats, Floats]:
        """How many liquids each feed holds; and if two, their mole fractions (S, 2, 3) and ln activities (S, 3)."""
        S, liquid, nodes = len(T), self._model(T), np.rint(T.clip(*self._T_range) / _NODES) * _NODES
        plain, phases, potentials = np.empty(S, bool), np.empty((S, 2, 3)), np.empty((S, 3))
        for node in set(nodes.tolist()):
            rows = np.flatnonzero(nodes == node)
            found = _quick_split(liquid.take(rows), zs[rows], self._segments, self._known(node))
            plain[rows], phases[rows], potentials[rows] = found
        count = np.full(S, Liquids.TWO, np.intp)
        if len(rows := np.flatnonzero(~plain)):
            count[rows], phases[rows], _ = polymer_split(liquid.take(rows), zs[rows], self._segments)
            potentials[rows] = liquid.take(rows).ln_activities(phases[rows, :1])[:, 0]
        return count, phases, potentials

    def _tie_lines_at(self, T: float) -> Floats:
        """From the shortest to the longest."""
        salt = _GUIDE_MOLALITIES * WATER_MASS
        feeds = np.column_stack(np.broadcast_arrays(1.0, _GUIDE_SEGMENTS / self._segments, salt))
        found = polymer_split(self._model(np.full(len(salt), T)), normalized(feeds), self._segments)
        phases = found.phases[(found.liquids == Liquids.TWO) & (found.phases > 0).all(axis=(1, 2))]
        return np.asarray(np.log(phases[..., 1:] / phases[..., :1]))


@np.errstate(all="ignore")
def _quick_split(liquid: Apparent, zs: Floats, segments: float, known: Floats) -> tuple[Bools, Floats, Floats]:
    """Which feeds are plain, their liquids and ln activities. `known` may be of a nearby temperature."""
    feeds = zs[:, 1:] / zs[:, :1]
    if len(known) < 2:
        return np.zeros(len(zs), bool), np.full((len(zs), 2, 3), np.nan), np.full_like(zs, np.nan)
    lines, potentials, converged = _newton(liquid, feeds, _interpolated(known, feeds))
    first, second = np.exp(lines[:, :, 0]).T
    plain = converged & (first < feeds[:, 0]) & (feeds[:, 0] < second) & ((second - first) * segments > _APART)
    if len(rows := np.flatnonzero(plain)):
        plain[rows] = _is_stable(liquid.take(rows), lines[rows], potentials[rows], segments)
    return plain, normalized(_amounts(lines)), potentials


def _amounts(liquids: Floats) -> Floats:
    amounts = np.ones((*liquids.shape[:-1], 3))
    amounts[..., 1:] = np.exp(liquids)
    return amounts


def _potentials(liquid: Apparent, amounts: Floats) -> Floats:
    return liquid.ln_activities(amounts.reshape(len(amounts), -1, 3)).reshape(amounts.shape)


def _saltier(feeds: Floats, first: Floats, second: Floats) -> Floats:
    """How much more salt a feed has than the line through two liquids has at the feed's polymer."""
    along, away = second - first, feeds - first
    return np.asarray(away[..., 1] - along[..., 1] * away[..., 0] / along[..., 0])


def _interpolated(known: Floats, feeds: Floats) -> Floats:
    ends, states = np.exp(known), np.arange(len(feeds))
    excess = _saltier(feeds[:, None], ends[:, 0], ends[:, 1])
    below = np.clip((excess > 0).sum(axis=1) - 1, 0, len(known) - 2)
    share = excess[states, below] / (excess[states, below] - excess[states, below + 1])
    share = np.where(excess[:, -1] > 0, np.nan, share.clip(0, 1))
    return np.asarray(known[below] + share[:, None, None] * (known[below + 1] - known[below]))


def _newton(liquid: Apparent, feeds: Floats, lines: Floats) -> tuple[Floats, Floats, Bools]:
    """Equal activities, on a line through the feed. Returns the tie lines, their ln activities and which converged."""
    S = len(feeds)
    for _ in range(_NEWTON_STEPS):
        amounts = _amounts(lines[:, :, None] + _SHIFTS)
        (first, second), ends = _potentials(liquid, amounts).swapaxes(0, 1), amounts[..., 1:]
        # At the point itself, and after a step in each of the four unknowns.
        residuals = np.empty((S, 2, 3, 4))
        residuals[:, 0, :, :3], residuals[:, 1, :, :3] = first - second[:, :1], first[:, :1] - second
        residuals[:, 0, :, 3] = _saltier(feeds[:, None], ends[:, 0], ends[:, 1, :1])
        residuals[:, 1, :, 3] = _saltier(feeds[:, None], ends[:, 0, :1], ends[:, 1])
        jacobian = (residuals[:, :, 1:] - residuals[:, :, :1]).reshape(S, 4, 4).swapaxes(1, 2) / _STEP
        jacobian[np.linalg.det(jacobian) == 0] = np.nan  # one that has run away must not stop the others
        step = -np.linalg.solve(jacobian, residuals[:, 0, 0, :, None]).reshape(S, 2, 2)
        lines, size = lines + step, np.abs(step).max(axis=(1, 2))
        if not (size > _CONVERGED).any():
            break
    return lines, first[:, 0] + (step[:, :1] @ (first[:, 1:] - first[:, :1]))[:, 0] / _STEP, size <= _CONVERGED


def _is_stable(liquid: Apparent, lines: Floats, potentials: Floats, segments: float) -> Bools:
    """The tangent-plane test, on a ladder of trial liquids whose salt is moved to where each lies lowest."""
    own = np.exp(lines[:, :, 0]) * segments
    beside = (own[..., None] * _BESIDE).reshape(len(own), -1)
    ratios = np.concatenate([np.broadcast_to(_TRIALS, (len(own), len(_TRIALS))), beside], axis=1)
    share, (low, high) = ratios / (1 + ratios), (own / (1 + own)).T[..., None]
    trials = np.empty((*ratios.shape, 2))
    trials[..., 0] = np.log(ratios / segments)
    trials[..., 1] = lines[:, :1, 1] + (share - low) / (high - low) * (lines[:, 1:, 1] - lines[:, :1, 1])
    for _ in range(_TRIAL_STEPS):
        amounts = _amounts(trials[:, :, None] + _SHIFTS[::2])
        heights = _potentials(liquid, amounts) - potentials[:, None, None]
        pull, stiffness = heights[:, :, 0, 2], (heights[:, :, 1, 2] - heights[:, :, 0, 2]) / _STEP
        step = -pull / stiffness
        # Twice what a further step would gain is taken off.
        lowest = (amounts[:, :, 0] * heights[:, :, 0]).sum(axis=-1) + amounts[:, :, 0, 2] * pull * step
        stable = ((stiffness > 0) & (np.abs(step) < _SETTLED) & (lowest > -1e-9)).all(axis=1)
        if (stable | np.isnan(step).any(axis=1)).all():
            break
        trials[..., 1] += np.clip(step, -1.0, 1.0)
    return np.asarray(stable)
