"""The miscibility gap of two components, which needs no feed. Compositions are u = ln(x1 / x2)."""

from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.activity.models import Isotherms
from thermo_ift.numerics.arrays import Bools, Floats, binary_fractions

_GRID = np.sinh(np.linspace(-2.6, 2.6, 53)) * 1.9  # steps of 0.2 in the middle, out to 1 in 300,000


class Gap(NamedTuple):
    """The two liquids lie at middle -+ sqrt(width2).

    `width2` passes smoothly through zero at a critical point and is negative where the pair mixes,
    which lets a regression move that point. `sound` is false where one tie line is not the whole
    answer: the model has a second gap, or the solver failed.
    """

    middle: Floats
    width2: Floats
    sound: Bools

    @property
    def splits(self) -> Bools:
        return self.width2 > 0

    @property
    def phases(self) -> Floats:
        """Mole fractions (S, 2, 2), the liquid poor in component 1 first; equal where the pair mixes."""
        half = np.sqrt(np.maximum(self.width2, 0.0))
        return binary_fractions(self.middle[:, None] + half[:, None] * np.array([-1.0, 1.0]))


def stiffness(liquid: Isotherms, u: Floats) -> Floats:
    """d ln(a1 / a2) / du at u of shape (S, K): 1 in an ideal mixture, negative inside the spinodal."""
    xs = binary_fractions(u)
    return _stiffness(xs, liquid.with_slopes(xs)[1])


def _stiffness(xs: Floats, slopes: Floats) -> Floats:
    return 1 + xs[..., 0] * xs[..., 1] * (slopes[..., 0, 0] - 2 * slopes[..., 0, 1] + slopes[..., 1, 1])


@np.errstate(all="ignore")
def miscibility_gap(liquid: Isotherms, count: int) -> Gap:
    """The gap at each of the liquid's `count` states."""
    xs = np.broadcast_to(binary_fractions(_GRID), (count, len(_GRID), 2))
    ln_activities = np.log(xs) + liquid.ln_gammas(xs)
    slopes = np.diff(ln_activities[..., 0] - ln_activities[..., 1]) / np.diff(_GRID)
    centres = (_GRID[1:] + _GRID[:-1]) / 2
    middle, width2 = _softest_point(liquid, centres[np.nan_to_num(slopes, nan=1.0).argmin(axis=1)])
    sound = np.isfinite(width2) & np.isfinite(slopes).all(axis=1)

    # Narrower than this, the expansion about the critical point is exact to rounding in the equations.
    rows = np.flatnonzero(sound & ((width2 > 1e-5) | (slopes.min(axis=1) < 0)))
    if len(rows):
        inside = slopes[rows] < 0
        resolved = inside.sum(axis=1) > 3
        reach = np.sqrt(np.clip(width2[rows], 1e-5, 4.0) / 3)
        low = np.where(resolved, _GRID[inside.argmax(axis=1)], middle[rows] - reach)
        high = np.where(resolved, _GRID[::-1][inside[:, ::-1].argmax(axis=1)], middle[rows] + reach)
        u, tangent, solved = _common_tangent(liquid.take(rows), np.stack([low, high], axis=1))
        heights = (xs[rows] * (ln_activities[rows] - tangent[:, None])).sum(axis=-1)
        beyond = inside & ((centres < u[:, :1]) | (centres > u[:, 1:]))
        sound[rows] = solved & (heights.min(axis=1) > -1e-9) & ~beyond.any(axis=1)
        middle[rows], width2[rows] = u.mean(axis=1), (u[:, 1] - u[:, 0]) ** 2 / 4
    return Gap(middle, width2, sound)


def _softest_point(liquid: Isotherms, u: Floats) -> tuple[Floats, Floats]:
    """Where the stiffness is least, and the squared half-width of a Landau gap about that point."""
    for step in (0.2, 0.05, 0.02):
        left, centre, right = stiffness(liquid, u[:, None] + step * np.array([-1.0, 0.0, 1.0])).T
        slope, bend = (right - left) / (2 * step), np.maximum((left - 2 * centre + right) / step**2, 0.02)
        shift = np.clip(-slope / bend, -2 * step, 2 * step)
        u = u + shift
    return u, -6 * (centre + slope * shift + bend * shift**2 / 2) / bend


def _common_tangent(liquid: Isotherms, spinodal: Floats) -> tuple[Floats, Floats, Bools]:
    """Newton's method on equal activities, from outside the spinodal and never crossing it."""
    centre = spinodal.mean(axis=1, keepdims=True)
    u = centre + np.sqrt(3) * (spinodal - centre)
    outward = np.array([-1.0, 1.0])
    for _ in range(80):
        xs = binary_fractions(u)
        ln_gammas, slopes = liquid.with_slopes(xs)
        ln_activities, stiff = np.log(xs) + ln_gammas, _stiffness(xs, slopes)
        mismatch = ln_activities[:, 1] - ln_activities[:, 0]
        # By Gibbs-Duhem d ln a1 = x2 stiffness du and d ln a2 = -x1 stiffness du, so the system is triangular.
        spread = xs[:, 1, 0] * xs[:, 0, 1] - xs[:, 0, 0] * xs[:, 1, 1]
        step = (xs[:, ::-1] * mismatch[:, None]).sum(axis=-1) / (spread[:, None] * stiff)
        room = 0.25 * (u[:, 1:] - u[:, :1])
        step = np.where(stiff > 0, outward * np.clip(outward * step, -room, 8 * room), outward * room)
        solved = (stiff > 0).all(axis=1) & ((np.abs(step).max(axis=1) < 1e-11) | (np.abs(mismatch).max(axis=1) < 3e-14))
        if (solved | ~np.isfinite(step).all(axis=1)).all():
            break
        u = np.where(solved[:, None], u, np.clip(u + step, -600, 600))
    return u, ln_activities[:, 0], solved
