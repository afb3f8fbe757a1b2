"""The miscibility gap of two components, which needs no feed.

Compositions are u = ln(x1 / x2). The "stiffness" is d ln(a1 / a2) / du, the thermodynamic factor.
"""

from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.activity.models import Isotherms
from thermo_ift.numerics.arrays import Bools, Floats, binary_fractions

_GRID = np.sinh(np.linspace(-2.6, 2.6, 53)) * 1.9  # Steps of 0.2 in the middle, and out to 1 part in 300,000.
_GRID_CENTRES = (_GRID[1:] + _GRID[:-1]) / 2
_RESOLVED_INTERVALS = 3  # If more of the grid's intervals are unstable, the grid itself locates the spinodal.
_UNSTABLE_DISTANCE = -1e-9  # A grid point further below the common tangent shows a second gap.

# Landau's expansion about the least stiffness.
_PARABOLA_STEPS = (0.2, 0.05, 0.02)
_LEAST_BEND = 0.02  # Keeps the parabola open upwards where the stiffness is flat.
_EXACT_WIDTH2 = 1e-5  # For a narrower gap, the expansion is exact to the rounding of the equations.
_MAX_WIDTH2 = 4.0  # A wider gap from the expansion is clamped, as a starting estimate.

# Newton's method for the common tangent.
_MAX_ITERATIONS = 80
_STEP_TOLERANCE = 1e-11
_ACTIVITY_ROUNDING = 3e-14  # in ln(activity)
_MAX_INWARD_STEP = 0.25  # as a fraction of the gap's width, so that the two liquids never cross
_MAX_OUTWARD_STEP = 2.0  # likewise
_MAX_U = 600.0  # Keeps a mole fraction from underflowing.
_OUTWARD = np.array([-1.0, 1.0])  # The direction in u that takes each liquid away from the other.


class Gap(NamedTuple):
    """A gap at each of S states. Its two liquids lie at u = middle - sqrt(width2) and u = middle + sqrt(width2).

    `width2` passes smoothly through zero at a critical point and is negative where the pair mixes, which lets a
    regression move that point. `sound` is false where one tie line is not the whole answer: the model has a second gap,
    or the solver failed.
    """

    middle: Floats
    width2: Floats
    sound: Bools

    @property
    def splits(self) -> Bools:
        """Whether there are two liquids."""
        return self.width2 > 0

    @property
    def phases(self) -> Floats:
        """The mole fractions (S, 2, 2), the liquid poor in component 1 first. They are equal where the pair mixes."""
        half_width = np.sqrt(np.maximum(self.width2, 0.0))
        return binary_fractions(self.middle[:, None] + half_width[:, None] * _OUTWARD)


def stiffness(liquid: Isotherms, u: Floats) -> Floats:
    """Return d ln(a1 / a2) / du at u of shape (S, K). It is 1 in an ideal mixture, and negative inside the spinodal."""
    xs = binary_fractions(u)
    _, slopes = liquid.with_slopes(xs)
    return _stiffness(xs, slopes)


def _stiffness(xs: Floats, slopes: Floats) -> Floats:
    return 1 + xs[..., 0] * xs[..., 1] * (slopes[..., 0, 0] - 2 * slopes[..., 0, 1] + slopes[..., 1, 1])


@np.errstate(all="ignore")
def miscibility_gap(liquid: Isotherms, count: int) -> Gap:
    """Return the gap at each of the liquid's `count` states."""
    xs = np.broadcast_to(binary_fractions(_GRID), (count, len(_GRID), 2))
    ln_activities = np.log(xs) + liquid.ln_gammas(xs)
    grid_stiffness = np.diff(ln_activities[..., 0] - ln_activities[..., 1]) / np.diff(_GRID)
    softest = _GRID_CENTRES[np.nan_to_num(grid_stiffness, nan=1.0).argmin(axis=1)]
    middle, width2 = _landau_gap(liquid, softest)
    sound = np.isfinite(width2) & np.isfinite(grid_stiffness).all(axis=1)

    is_wide = (width2 > _EXACT_WIDTH2) | (grid_stiffness.min(axis=1) < 0)
    rows = np.flatnonzero(sound & is_wide)
    if len(rows):
        unstable = grid_stiffness[rows] < 0
        spinodal = _rough_spinodal(unstable, middle[rows], width2[rows])
        u, tangent, converged = _common_tangent(liquid.take(rows), spinodal)
        middle[rows] = u.mean(axis=1)
        width2[rows] = (u[:, 1] - u[:, 0]) ** 2 / 4

        distances = (xs[rows] * (ln_activities[rows] - tangent[:, None])).sum(axis=-1)
        outside_gap = (u[:, :1] > _GRID_CENTRES) | (u[:, 1:] < _GRID_CENTRES)
        is_only_gap = (distances.min(axis=1) > _UNSTABLE_DISTANCE) & ~(unstable & outside_gap).any(axis=1)
        sound[rows] = converged & is_only_gap
    return Gap(middle, width2, sound)


def _landau_gap(liquid: Isotherms, u: Floats) -> tuple[Floats, Floats]:
    """Return the point of least stiffness near u, and the squared half-width of the gap by an expansion about it.

    If the stiffness is the parabola least + bend du^2 / 2, the two liquids lie at du^2 = -6 least / bend.
    """
    for step in _PARABOLA_STEPS:
        left, centre, right = stiffness(liquid, u[:, None] + step * np.array([-1.0, 0.0, 1.0])).T
        slope = (right - left) / (2 * step)
        bend = np.maximum((left - 2 * centre + right) / step**2, _LEAST_BEND)
        shift = np.clip(-slope / bend, -2 * step, 2 * step)
        u = u + shift
    least = centre + slope * shift + bend * shift**2 / 2
    return u, -6 * least / bend


def _rough_spinodal(unstable: Bools, middle: Floats, width2: Floats) -> Floats:
    """Return both ends (S, 2) of the spinodal, from the grid's `unstable` intervals or else from the expansion."""
    is_resolved = unstable.sum(axis=1) > _RESOLVED_INTERVALS
    half_width = np.sqrt(np.clip(width2, _EXACT_WIDTH2, _MAX_WIDTH2) / 3)
    low = np.where(is_resolved, _GRID[unstable.argmax(axis=1)], middle - half_width)
    high = np.where(is_resolved, _GRID[::-1][unstable[:, ::-1].argmax(axis=1)], middle + half_width)
    return np.stack([low, high], axis=1)


def _common_tangent(liquid: Isotherms, spinodal: Floats) -> tuple[Floats, Floats, Bools]:
    """Return u of two liquids with equal activities (S, 2), their ln activities, and whether they have converged.

    This is Newton's method with its step in closed form, and with safeguards that keep each liquid outside the
    spinodal and so away from the trivial solution.
    """
    centre = spinodal.mean(axis=1, keepdims=True)
    u = centre + np.sqrt(3) * (spinodal - centre)  # Near a critical point, the gap is this much wider.
    for _ in range(_MAX_ITERATIONS):
        xs = binary_fractions(u)
        ln_gammas, slopes = liquid.with_slopes(xs)
        ln_activities = np.log(xs) + ln_gammas
        stiffnesses = _stiffness(xs, slopes)
        mismatch = ln_activities[:, 1] - ln_activities[:, 0]

        # By Gibbs-Duhem, d ln a1 = x2 stiffness du and d ln a2 = -x1 stiffness du, which decouples the two steps.
        determinant = xs[:, 1, 0] * xs[:, 0, 1] - xs[:, 0, 0] * xs[:, 1, 1]
        step = (xs[:, ::-1] * mismatch[:, None]).sum(axis=-1) / (determinant[:, None] * stiffnesses)
        width = u[:, 1:] - u[:, :1]
        inward_limit = _MAX_INWARD_STEP * width
        outward_step = np.clip(_OUTWARD * step, -inward_limit, _MAX_OUTWARD_STEP * width)
        outside_spinodal = stiffnesses > 0
        step = _OUTWARD * np.where(outside_spinodal, outward_step, inward_limit)  # One inside it is pushed out.

        is_close = (np.abs(step).max(axis=1) < _STEP_TOLERANCE) | (np.abs(mismatch).max(axis=1) < _ACTIVITY_ROUNDING)
        converged = outside_spinodal.all(axis=1) & is_close
        failed = ~np.isfinite(step).all(axis=1)
        if (converged | failed).all():
            break
        u = np.where(converged[:, None], u, np.clip(u + step, -_MAX_U, _MAX_U))
    return u, ln_activities[:, 0], converged
