"""The terms of the objective function by which `binary_solubility` fits one pair's NRTL parameters.

Each is an `Evidence`: some temperatures, what the model is asked for there, and the weighted residuals of its answer.
Compositions are u = ln(x1 / x2). All standard deviations and thresholds here are assumed.
"""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from thermo_ift.bulk.activity.models import NRTLIsotherms
from thermo_ift.bulk.activity.pairwise import NRTLPair
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.solubility.mutual import AMBIENT
from thermo_ift.estimates.solubility.nrtl_regression import Evidence, limiting_ln_gammas, mixes_at, robust
from thermo_ift.fitting.measurements import Point
from thermo_ift.numerics.arrays import Floats, logistic
from thermo_ift.numerics.constants import T_ROOM

# The standard deviation of u in a saturated liquid. A concentrated liquid is analysed more closely than a dilute one.
_SD_CONCENTRATED = 0.03
_SD_ADDED_WHEN_DILUTE = 0.05
_DILUTE_U = 5  # The added part grows as tanh(|u| / this).
_USUAL_T_RANGE = (270, 345)  # K. The fit favours these temperatures:
_SD_DOUBLING_T = 25  # K. This far outside them, the standard deviation has doubled.

_SD_EDGE = 0.25  # of u in a liquid from a ternary's solute-free tie line
_EDGE_RESOLUTION = 1e-3  # A tie line's minor fractions are rounded, or lost in the chromatograph, at about this.
_SD_LIMITING = 0.12  # of ln gamma at infinite dilution
_SD_EQUAL_ACTIVITY = 0.001  # of the difference in ln a between two liquids
_DISTANCE_SMOOTHING = 0.25  # Keeps the distance to the binodal finite at a critical point.

# Points of one side within one bin of temperature lose weight once there are more than a few.
_CROWD_T_BIN = 5  # K
_CROWD_SIZE = 4
_CROWD_EXPONENT = 0.35

# The data show a critical point if several points lie near the middle of a narrow gap, at one end of their range.
_CRITICAL_MIN_POINTS = 8
_CRITICAL_MIN_CENTRAL_POINTS = 3
_CRITICAL_MAX_U_OFFSET = 0.4
_CRITICAL_MAX_WIDTH2 = 2
_CRITICAL_MAX_T_FROM_END = 3  # K
_SD_CRITICAL_WIDTH2 = 0.02  # of the gap's squared half-width in u, which is zero at the critical point

_LN_GAMMA_T_EXPONENT = 1.5  # ln gamma of two organic liquids falls about as 1 / T to this power.
_SD_LN_GAMMA_TREND = 3  # of d ln gamma / d ln T about that trend
_TREND_T_MARGIN = 10  # K beyond the data, so that data at one temperature get the trend too

_MISCIBLE_GRID_POINTS = 9
_MISCIBLE_T_MARGIN = 10  # K. This close to a measured split, a pair is not required to mix.


def saturated_liquids(liquids: Sequence[Point], edges: Sequence[Point]) -> Evidence:
    """Return the evidence that the binodal passes through these liquids, of binaries and of ternaries' edges."""
    points = [*liquids, *edges]
    deviations = np.array([*map(_liquid_deviation, liquids), *map(_edge_deviation, edges)])
    T, T_indices = np.unique(np.round([point.T for point in points], 2), return_inverse=True)
    u = np.array([point.value for point in points])
    weights = _crowding_weights(points)

    def residuals(gaps: Floats) -> Floats:
        offset = u - gaps[:, T_indices, 0]
        width2 = gaps[:, T_indices, 1]
        # The distance to the nearer branch, |offset| - sqrt(width2), in a form that is smooth at a critical point.
        distance = (offset**2 - width2) / np.sqrt(2 * (offset**2 + np.maximum(width2, 0.0)) + _DISTANCE_SMOOTHING)
        return weights * robust(distance / deviations)

    return Evidence(T, _gap_middle_and_width2, residuals)


def limiting_coefficients(points: Sequence[Point]) -> Evidence:
    """Return the evidence of measured activity coefficients at infinite dilution."""
    T = np.array([point.T for point in points])
    measured = np.array([point.value for point in points])
    sides = np.array([point.side for point in points])
    indices = np.arange(len(points))
    weights = _crowding_weights(points)

    def residuals(ln_gammas: Floats) -> Floats:
        return weights * robust((ln_gammas[:, indices, sides] - measured) / _SD_LIMITING)

    return Evidence(T, limiting_ln_gammas, residuals)


def organic_temperature_trend(T_range: tuple[float, float]) -> Evidence:
    """Return the weak evidence that both limiting ln gammas of two organic liquids fall with T as is usual."""
    T_low = T_range[0] - _TREND_T_MARGIN
    T_high = T_range[1] + _TREND_T_MARGIN
    T = np.array([T_low, T_high])
    T_ratio = T[0] / T[1]
    expected_ratio = T_ratio**_LN_GAMMA_T_EXPONENT
    deviation = _SD_LN_GAMMA_TREND * (1 - T_ratio)

    def residuals(ln_gammas: Floats) -> Floats:
        return robust((ln_gammas[:, 1] - expected_ratio * ln_gammas[:, 0]) / deviation)

    return Evidence(T, limiting_ln_gammas, residuals)


def miscible_around_room_temperature(liquids: Sequence[Point]) -> Evidence:
    """Return the evidence that a pair mixes at room temperature, and from there to near any measured split."""
    splits_above = min((point.T for point in liquids if point.T > T_ROOM), default=np.inf)
    splits_below = max((point.T for point in liquids if point.T < T_ROOM), default=0.0)
    T = np.linspace(*AMBIENT, _MISCIBLE_GRID_POINTS)
    mixes = (splits_below + _MISCIBLE_T_MARGIN < T) & (splits_above - _MISCIBLE_T_MARGIN > T)
    return mixes_at(np.append(T[mixes], T_ROOM))


def critical_point(pair: NRTLPair, liquids: Sequence[Point]) -> Evidence | None:
    """Return the evidence that the gap closes where the data close it, if they do so at a moderate temperature.

    A real binodal is flatter there than NRTL's, so that a free fit would close it several kelvin late. `pair` is
    such a free fit, which tells which points lie near the critical composition.
    """
    if len(liquids) < _CRITICAL_MIN_POINTS:
        return None
    T = np.array([point.T for point in liquids])
    u = np.array([point.value for point in liquids])
    gap = miscibility_gap(pair.at(T), len(T))
    is_central = (np.abs(u - gap.middle) < _CRITICAL_MAX_U_OFFSET) & (gap.width2 < _CRITICAL_MAX_WIDTH2)
    if is_central.sum() < _CRITICAL_MIN_CENTRAL_POINTS:
        return None
    T_critical = np.median(T[is_central])
    is_at_end = min(T_critical - T.min(), T.max() - T_critical) < _CRITICAL_MAX_T_FROM_END
    if not (is_at_end and AMBIENT[0] < T_critical < AMBIENT[1]):
        return None
    return Evidence(np.array([T_critical]), _gap_middle_and_width2, lambda gaps: gaps[..., 1] / _SD_CRITICAL_WIDTH2)


def equal_activities(T: float, u: Floats) -> Evidence:
    """Return the evidence that the two liquids of compositions `u` are in equilibrium at T."""
    xs = np.stack([logistic(u), logistic(-u)], axis=-1)

    def ln_activity_differences(liquid: NRTLIsotherms) -> Floats:
        ln_activities = np.log(xs) + liquid.ln_gammas(np.broadcast_to(xs, (len(liquid.tau), 2, 2)))
        return ln_activities[:, 0] - ln_activities[:, 1]

    return Evidence(np.array([T]), ln_activity_differences, lambda differences: differences[:, 0] / _SD_EQUAL_ACTIVITY)


def _gap_middle_and_width2(liquid: NRTLIsotherms) -> Floats:
    """Return a row for each state: the middle of the miscibility gap in u, and the square of its half-width."""
    gap = miscibility_gap(liquid, len(liquid.tau))
    return np.stack([gap.middle, gap.width2], axis=1)


def _liquid_deviation(point: Point) -> float:
    """Return the standard deviation of u for a saturated liquid of a binary."""
    dilution = math.tanh(abs(point.value) / _DILUTE_U)
    T_outside = max(point.T - _USUAL_T_RANGE[1], _USUAL_T_RANGE[0] - point.T, 0)
    return (_SD_CONCENTRATED + _SD_ADDED_WHEN_DILUTE * dilution) * (1 + T_outside / _SD_DOUBLING_T)


def _edge_deviation(point: Point) -> float:
    """Return the standard deviation of u for a liquid from a ternary's solute-free tie line."""
    return float(np.hypot(_SD_EDGE, _EDGE_RESOLUTION * np.exp(abs(point.value))))


def _crowding_weights(points: Sequence[Point]) -> Floats:
    """Return weights that keep many points at one temperature, often copies, from outvoting the rest of the curve."""
    bins = [(point.side, round(point.T / _CROWD_T_BIN)) for point in points]
    counts = Counter(bins)
    return np.array([min(1.0, (_CROWD_SIZE / counts[key]) ** _CROWD_EXPONENT) for key in bins])
