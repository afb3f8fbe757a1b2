"""Where a liquid becomes unstable to small changes: the spinodal, and the critical point on it."""

import numpy as np
from scipy.optimize import root

from thermo_ift.bulk.activity.models import Isotherms
from thermo_ift.numerics.arrays import Floats, binary_fractions, normalized
from thermo_ift.numerics.descent import curvature

# Places on a tie line as ln(lever ratio): close in the middle, and out to very dilute ends.
_PLACES = np.sinh(np.linspace(-3.6, 3.6, 145))
_STEP = 1e-4


def least_curvature(liquid: Isotherms, xs: Floats) -> Floats:
    """The lowest eigenvalue of G/RT's scaled Hessian at xs (S, K, N): 1 if ideal, negative inside the spinodal."""
    return _softest_mode(liquid, xs)[0]


def _softest_mode(liquid: Isotherms, xs: Floats) -> tuple[Floats, Floats]:
    N = xs.shape[-1]
    slopes = np.nan_to_num(liquid.with_slopes(xs)[1])
    values, vectors = np.linalg.eigh(curvature(slopes.reshape(-1, N, N), xs.reshape(-1, N)))
    return values[:, 0].reshape(xs.shape[:-1]), np.sqrt(xs) * vectors[:, :, 0].reshape(xs.shape)


def spinodal_on(liquid: Isotherms, tie_lines: Floats) -> Floats:
    """How far each liquid stays metastable along its tie line (S, 2, N). A critical point is its own spinodal."""

    def at(places: Floats) -> Floats:
        return binary_fractions(-places) @ tie_lines

    unstable = least_curvature(liquid, at(np.tile(_PLACES, (len(tie_lines), 1)))) < 0
    inside = np.column_stack([_PLACES[unstable.argmax(axis=1)], _PLACES[::-1][unstable[:, ::-1].argmax(axis=1)]])
    outside = np.tile(_PLACES[[0, -1]], (len(tie_lines), 1))
    for _ in range(40):
        middle = (inside + outside) / 2
        within = least_curvature(liquid, at(middle)) < 0
        inside, outside = np.where(within, middle, inside), np.where(within, outside, middle)
    critical = (tie_lines[:, 0] == tie_lines[:, 1]).all(axis=1)
    return np.where((unstable.any(axis=1) | critical)[:, None, None], at(inside), np.nan)


@np.errstate(all="ignore")
def plait_point(liquid: Isotherms, tie_line: Floats) -> Floats | None:
    """The critical point of a ternary next to a short tie line (2, 3), or None if there is none.

    There the least curvature is zero, and does not change along its own direction.
    """
    along = tie_line[1] - tie_line[0]

    def composition(ln_ratios: Floats) -> Floats:
        return normalized(np.exp(np.append(np.clip(ln_ratios, -50, 50), 0.0)))

    def conditions(ln_ratios: Floats) -> list[float]:
        x = composition(ln_ratios)
        value, direction = _softest_mode(liquid, x[None, None])
        step = _STEP * direction[0, 0] * np.sign(direction[0, 0] @ along)
        ahead, behind = least_curvature(liquid, normalized(np.abs([[x + step, x - step]])))[0]
        return [value.item(), (ahead - behind) / (2 * _STEP)]

    middle = np.maximum(tie_line.mean(axis=0), 1e-6)  # the tie line may lie on an edge
    solution = root(conditions, np.log(middle[:2] / middle[2]), options={"eps": 1e-10})
    point = composition(solution.x)
    found = np.abs(solution.fun).max() < 1e-5 and np.abs(point - middle).max() < np.abs(along).max()
    return point if found else None
