"""Where a liquid becomes unstable to small changes of composition: the spinodal, and the critical point on it."""

import numpy as np
from scipy.optimize import root

from thermo_ift.bulk.activity.models import Isotherms
from thermo_ift.numerics.arrays import Floats, binary_fractions, normalized
from thermo_ift.numerics.descent import curvature

# Positions on a tie line, as ln(lever ratio). They lie close in the middle, and reach out to very dilute ends.
_POSITIONS = np.sinh(np.linspace(-3.6, 3.6, 145))
_BISECTIONS = 40

# The search for a plait point, in ln(x1 / x3) and ln(x2 / x3).
_CURVATURE_STEP = 1e-4  # for the central difference of the least curvature
_RESIDUAL_NOISE = 1e-10  # scipy takes its own difference step from this.
_RESIDUAL_TOLERANCE = 1e-5
_MAX_LN_RATIO = 50.0  # Keeps a wild step from overflowing.
_LEAST_FRACTION = 1e-6  # in the starting estimate, since the tie line may lie on an edge of the diagram


def least_curvature(liquid: Isotherms, xs: Floats) -> Floats:
    """Return the lowest eigenvalue of the scaled Hessian of G / RT, at mole fractions of shape (S, K, N).

    It is 1 in an ideal mixture, and negative inside the spinodal.
    """
    return _softest_mode(liquid, xs)[0]


def _softest_mode(liquid: Isotherms, xs: Floats) -> tuple[Floats, Floats]:
    """Return the least curvature, and the change of composition (S, K, N) along which it lies."""
    N = xs.shape[-1]
    _, slopes = liquid.with_slopes(xs)
    hessians = curvature(np.nan_to_num(slopes).reshape(-1, N, N), xs.reshape(-1, N))
    eigenvalues, eigenvectors = np.linalg.eigh(hessians)
    direction = np.sqrt(xs) * eigenvectors[:, :, 0].reshape(xs.shape)
    return eigenvalues[:, 0].reshape(xs.shape[:-1]), direction


def spinodal_on(liquid: Isotherms, tie_lines: Floats) -> Floats:
    """Return the two points (S, 2, N) on each tie line up to which its liquids stay metastable.

    A critical point is its own spinodal. A tie line with no unstable part gives NaN.
    """

    def composition_at(positions: Floats) -> Floats:
        return binary_fractions(-positions) @ tie_lines

    S = len(tie_lines)
    unstable = least_curvature(liquid, composition_at(np.tile(_POSITIONS, (S, 1)))) < 0
    first_unstable = _POSITIONS[unstable.argmax(axis=1)]
    last_unstable = _POSITIONS[::-1][unstable[:, ::-1].argmax(axis=1)]
    inside = np.column_stack([first_unstable, last_unstable])
    outside = np.tile(_POSITIONS[[0, -1]], (S, 1))
    for _ in range(_BISECTIONS):
        middle = (inside + outside) / 2
        is_inside = least_curvature(liquid, composition_at(middle)) < 0
        inside = np.where(is_inside, middle, inside)
        outside = np.where(is_inside, outside, middle)
    is_critical = (tie_lines[:, 0] == tie_lines[:, 1]).all(axis=1)
    has_spinodal = unstable.any(axis=1) | is_critical
    return np.where(has_spinodal[:, None, None], composition_at(inside), np.nan)


def ternary_fractions(ln_ratios: Floats) -> Floats:
    """Return the mole fractions (..., 3) from ln(x1 / x3) and ln(x2 / x3) along the last axis."""
    of_third = np.zeros((*ln_ratios.shape[:-1], 1))
    return normalized(np.exp(np.concatenate([ln_ratios, of_third], axis=-1)))


@np.errstate(all="ignore")
def plait_point(liquid: Isotherms, tie_line: Floats) -> Floats | None:
    """Return the critical point of a ternary next to a short tie line (2, 3), or None if there is none.

    At that point the least curvature is zero, and does not change along its own direction.
    """
    along = tie_line[1] - tie_line[0]

    def composition(ln_ratios: Floats) -> Floats:
        return ternary_fractions(np.clip(ln_ratios, -_MAX_LN_RATIO, _MAX_LN_RATIO))

    def conditions(ln_ratios: Floats) -> list[float]:
        xs = composition(ln_ratios)
        least, directions = _softest_mode(liquid, xs[None, None])
        direction = directions[0, 0]
        step = _CURVATURE_STEP * direction * np.sign(direction @ along)  # An eigenvector's own sign is arbitrary.
        ahead, behind = least_curvature(liquid, normalized(np.abs([[xs + step, xs - step]])))[0]
        return [least.item(), (ahead - behind) / (2 * _CURVATURE_STEP)]

    middle = np.maximum(tie_line.mean(axis=0), _LEAST_FRACTION)
    solution = root(conditions, np.log(middle[:2] / middle[2]), options={"eps": _RESIDUAL_NOISE})
    point = composition(solution.x)
    converged = np.abs(solution.fun).max() < _RESIDUAL_TOLERANCE
    is_near = np.abs(point - middle).max() < np.abs(along).max()
    return point if converged and is_near else None
