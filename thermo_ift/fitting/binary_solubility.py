"""A robust fit of one pair's NRTL parameters to its measured solubilities and limiting activity coefficients.

Compositions are u = ln(x1 / x2); in a pair with water, water is component 2. Side 0 of the miscibility gap is the
liquid that is poor in component 1, and side 1 is the liquid that is rich in it. Each side rests on the best basis
that it has:

- "lle": saturated liquids of the binary;
- "gamma": activity coefficients at infinite dilution;
- "edge": saturated liquids from the solute-free tie lines of ternaries;
- "structure": no measurement, only the estimate from molecular structure.

The thresholds in this module are assumed.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.activity.pairwise import NRTLPair
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.solubility import nrtl_regression as nrtl
from thermo_ift.estimates.solubility.mutual import AMBIENT, miscible_alpha
from thermo_ift.estimates.solubility.water_affinity import Affinity
from thermo_ift.fitting import solubility_evidence
from thermo_ift.fitting.measurements import PairData, Point
from thermo_ift.numerics.arrays import Floats, logistic
from thermo_ift.numerics.constants import T_ROOM

# Which data are used.
_ROOM_T_TOLERANCE = 3  # K. A split this close to room temperature is ignored for a pair known to mix there.
_DILUTE_LN_GAMMA = 5.5  # Above this, a limiting coefficient says the same as a solubility, and is used beside it.
_FAR_ABOVE_ROOM_T = 360  # K. Data that are all hotter say little about room temperature.

# How many temperature terms each tau gets.
_THREE_TERMS_MIN_T_SPAN = 12  # K
_FOUR_TERMS_MIN_T_SPAN = 35  # K
_FOUR_TERMS_MIN_POINTS = 40

# Where the fit starts.
_ALPHA_FACTORS = (1.0, 0.75, 0.5)  # The non-randomness alpha is lowered by these until the fit is well behaved.
_START_QUANTILES = (0.3, 0.7)  # of u on each side. They lean outwards, away from a critical point.
_START_LN_GAMMA_EXCESS = 0.5  # A limiting ln gamma starts this far above -ln(solubility).
_AQUEOUS_CURVED_UP_TO = 353.15  # K. The taus of a pair with water follow their curve at least up to here.

# Where a fit must be well behaved.
_EXTRAPOLATION_MARGIN = 40.0  # K on either side of the data. A reopening gap is looked for twice as far out.
_SINGLE_GAP_GRID_POINTS = 41
_REOPENING_GRID_POINTS = 21

# How saturated liquids are sorted into the two sides.
_TRIMMED_ABOVE_POINTS = 20  # With more points than this, the extremes of u are taken as quantiles, to skip outliers.
_TRIMMED_QUANTILES = (0.02, 0.98)
_AQUEOUS_DIVIDE = -2.0  # The u below which a saturated liquid is usually the aqueous one.
_WATER_RICH_GAP = (-2.5, -1)  # A gap that lies wholly within this range of u is divided at its own middle.
# An amine's organic liquid can be nine tenths water. The sign of that is a wide stretch of u without points.
_WET_ORGANIC_DIVIDE = -4.0
_EMPTY_STRETCH_STARTS_BELOW = -5
_EMPTY_STRETCH_ENDS_ABOVE = -3
_EMPTY_STRETCH_MIN_WIDTH = 3
# Without water, two groups of points are two branches if their median u are far apart. If they are closer, they
# must share temperatures, and each must reach towards its own pure component.
_BRANCHES_FAR_APART = 3
_BRANCHES_MIN_APART = 0.3
_LOWER_BRANCH_REACHES_BELOW = 0.5
_UPPER_BRANCH_REACHES_ABOVE = -1.5


@dataclass(frozen=True, eq=False)
class BinaryFit:
    """A fitted pair. Each tuple has an entry for side 0 and one for side 1."""

    nrtl: NRTLPair
    bases: tuple[str, str]
    used: tuple[list[Point], list[Point]]  # the points of that basis
    errors: tuple[Floats, Floats]  # in ln x or ln gamma, at each of those points

    @property
    def T_range(self) -> tuple[float, float]:
        """The lowest and the highest temperature of the points used, in K."""
        return _T_range([*self.used[0], *self.used[1]])


class _Side(NamedTuple):
    """The measurements that one side of the gap rests on."""

    basis: str
    points: list[Point]


def fit_pair(data: PairData, prior: Affinity | None, miscible: bool) -> BinaryFit | None:
    """Return the fit of a pair, or None if its data are too few or no well-behaved curve follows them.

    `prior` is the estimate from structure for a pair with water, and stands in for a side that was not measured.
    `miscible` says that the pair is known to mix at room temperature.
    """
    liquids = with_sides(data.liquids, aqueous=prior is not None)
    if miscible:
        liquids = [point for point in liquids if abs(point.T - T_ROOM) >= _ROOM_T_TOLERANCE]
    by_basis = {"lle": liquids, "gamma": data.limiting, "edge": [] if miscible else data.edges}
    sides = (_best_basis(by_basis, 0), _best_basis(by_basis, 1))
    measured_sides = sum(bool(side.points) for side in sides)
    if measured_sides < (1 if prior else 2):
        return None

    T_range = _T_range([*sides[0].points, *sides[1].points])
    evidence = _evidence(sides, T_range, data.limiting, prior, miscible)
    terms = _number_of_terms(sides, T_range, has_prior=prior is not None)
    for alpha_factor in _ALPHA_FACTORS:
        start = _starting_pair(sides, T_range, prior, miscible, alpha_factor)
        pair = _regress(start, evidence, terms, liquids, T_range)
        if is_well_behaved(pair, *T_range):
            return BinaryFit(
                nrtl=pair,
                bases=(sides[0].basis, sides[1].basis),
                used=(sides[0].points, sides[1].points),
                errors=(_errors(pair, sides[0]), _errors(pair, sides[1])),
            )
    return None


def _best_basis(by_basis: dict[str, list[Point]], side: int) -> _Side:
    """Return the first basis that has points on this side, with those points."""
    for basis, points in by_basis.items():
        on_side = [point for point in points if point.side == side]
        if on_side:
            return _Side(basis, on_side)
    return _Side("structure", [])


def _points_of(sides: Sequence[_Side], basis: str) -> list[Point]:
    """Return the points of the sides that rest on this basis."""
    return [point for side in sides if side.basis == basis for point in side.points]


def _T_range(points: Sequence[Point]) -> tuple[float, float]:
    Ts = [point.T for point in points]
    return min(Ts), max(Ts)


def _number_of_terms(sides: Sequence[_Side], T_range: tuple[float, float], has_prior: bool) -> int:
    """Return how many terms of tau(T) the data support. A prior supplies a curvature where they do not."""
    T_span = T_range[1] - T_range[0]
    if len(_points_of(sides, "lle")) >= _FOUR_TERMS_MIN_POINTS and T_span > _FOUR_TERMS_MIN_T_SPAN:
        return 4
    if has_prior or T_span > _THREE_TERMS_MIN_T_SPAN:
        return 3
    return 2


def _evidence(
    sides: Sequence[_Side],
    T_range: tuple[float, float],
    limiting: Sequence[Point],
    prior: Affinity | None,
    miscible: bool,
) -> list[nrtl.Evidence]:
    """Return the terms of the objective function: a regularisation, and then the measurements."""
    if prior is None:
        evidence = [solubility_evidence.organic_temperature_trend(T_range)]
    elif T_range[0] < _FAR_ABOVE_ROOM_T:
        evidence = [nrtl.near_affinity(prior, nrtl.robust)]
    else:  # The estimate must hold at room temperature, so no robust loss lets the data overrule it.
        evidence = [nrtl.near_affinity(prior)]

    liquids = _points_of(sides, "lle")
    edges = _points_of(sides, "edge")
    if liquids or edges:
        evidence.append(solubility_evidence.saturated_liquids(liquids, edges))
    useful = [
        point for point in limiting if miscible or sides[point.side].basis == "gamma" or point.value > _DILUTE_LN_GAMMA
    ]
    if useful:
        evidence.append(solubility_evidence.limiting_coefficients(useful))
    if miscible:
        evidence.append(solubility_evidence.miscible_around_room_temperature(liquids))
    return evidence


def _starting_pair(
    sides: Sequence[_Side], T_range: tuple[float, float], prior: Affinity | None, miscible: bool, alpha_factor: float
) -> NRTLPair:
    """Return a pair that is independent of temperature and has about the right gap."""
    ln_gammas = np.zeros(2)  # at infinite dilution
    saturated_u = np.full(2, np.nan)
    for index, side in enumerate(sides):
        values = [point.value for point in side.points]
        if side.basis in ("lle", "edge"):
            saturated_u[index] = np.quantile(values, _START_QUANTILES[index])
            ln_solvent_over_solute = saturated_u[index] if index else -saturated_u[index]
            ln_gammas[index] = np.logaddexp(0.0, ln_solvent_over_solute) + _START_LN_GAMMA_EXCESS
        elif prior is not None:
            ln_gammas[index] = np.median(values) if values else prior.values[index, 0]

    if miscible and not _points_of(sides, "lle"):
        alpha = miscible_alpha(ln_gammas)
    else:
        alpha = round(nrtl.demixing_alpha(ln_gammas.max()) * alpha_factor, 3)
    curved = T_range
    if prior is not None:
        curved = min(T_range[0], AMBIENT[0]), max(T_range[1], _AQUEOUS_CURVED_UP_TO)
    pair = nrtl.constant_pair(ln_gammas, alpha, curved)
    if np.isfinite(saturated_u).all():
        equilibrium = solubility_evidence.equal_activities(float(np.mean(curved)), saturated_u)
        pair, _ = nrtl.regress(pair, [equilibrium], 1)
    return pair


def _regress(
    pair: NRTLPair,
    evidence: Sequence[nrtl.Evidence],
    terms: int,
    liquids: Sequence[Point],
    T_range: tuple[float, float],
) -> NRTLPair:
    """Return the pair regressed in stages.

    The temperature terms are freed one at a time. Then the critical point is imposed, if the data show one. Last,
    a gap that reopens outside the data is closed.
    """
    for free_terms in range(2, terms + 1):
        pair, _ = nrtl.regress(pair, evidence, free_terms)
    critical = solubility_evidence.critical_point(pair, liquids)
    if critical is not None:
        evidence = [*evidence, critical]
        pair, _ = nrtl.regress(pair, evidence, terms)
    must_mix = _temperatures_to_keep_closed(pair, *T_range)
    if len(must_mix):
        pair, _ = nrtl.regress(pair, [*evidence, nrtl.mixes_at(must_mix)], terms)
    return pair


def is_well_behaved(pair: NRTLPair, low: float, high: float) -> bool:
    """Return whether the pair can be extrapolated beyond the range from `low` to `high`, in K.

    It must have at most one gap at each temperature in and around the range, and a gap that has closed outside
    the range must not open again.
    """
    T = np.linspace(low - _EXTRAPOLATION_MARGIN, high + _EXTRAPOLATION_MARGIN, _SINGLE_GAP_GRID_POINTS)
    has_single_gap = bool(miscibility_gap(pair.at(T), len(T)).sound.all())
    return has_single_gap and not len(_temperatures_to_keep_closed(pair, low, high))


def _temperatures_to_keep_closed(pair: NRTLPair, low: float, high: float) -> Floats:
    """Return the temperatures beyond the point where the gap closes, at each end of the range where it reopens."""
    upwards = np.linspace(high, high + 2 * _EXTRAPOLATION_MARGIN, _REOPENING_GRID_POINTS)
    downwards = np.linspace(low, low - 2 * _EXTRAPOLATION_MARGIN, _REOPENING_GRID_POINTS)
    temperatures: list[float] = []
    for T in (upwards, downwards):
        splits = miscibility_gap(pair.at(T), len(T)).splits
        has_closed = np.maximum.accumulate(~splits)
        if (splits & has_closed).any():
            temperatures.extend(T[has_closed][1:])
    return np.array(temperatures)


def with_sides(points: Sequence[Point], aqueous: bool) -> list[Point]:
    """Return the saturated liquids with their sides, since the labels in the sources cannot be trusted for this.

    For a pair without water, the list is empty unless the points show both branches of the binodal.
    """
    if not points:
        return []
    u = np.array([point.value for point in points])
    if aqueous:
        divide = _aqueous_divide(u)
    else:
        low, high = _extremes(u)
        divide = (low + high) / 2
        if not _has_two_branches(points, divide):
            return []
    return [point._replace(side=int(point.value > divide)) for point in points]


def _extremes(u: Floats) -> tuple[float, float]:
    """Return the lowest and the highest u, without outliers if there are enough points to tell."""
    if len(u) > _TRIMMED_ABOVE_POINTS:
        low, high = np.quantile(u, _TRIMMED_QUANTILES)
        return low, high
    return u.min(), u.max()


def _aqueous_divide(u: Floats) -> float:
    """Return the u that separates the aqueous liquids from the organic ones."""
    ordered = np.sort(u)
    starts = ordered[:-1]
    ends = ordered[1:]
    spans_divide = (starts < _EMPTY_STRETCH_STARTS_BELOW) & (ends > _EMPTY_STRETCH_ENDS_ABOVE)
    if (spans_divide & (ends - starts > _EMPTY_STRETCH_MIN_WIDTH)).any():
        return _WET_ORGANIC_DIVIDE
    low, high = _extremes(u)
    if _WATER_RICH_GAP[0] <= low and high <= _WATER_RICH_GAP[1]:
        return (low + high) / 2
    return _AQUEOUS_DIVIDE


def _has_two_branches(points: Sequence[Point], divide: float) -> bool:
    """Return whether the points on either side of `divide` are two branches, and not the halves of one.

    The halves of one branch lie at different temperatures, whereas two branches overlap.
    """
    T = np.array([point.T for point in points])
    u = np.array([point.value for point in points])
    upper = u > divide
    lower = ~upper
    if not (upper.any() and lower.any()):
        return False
    separation = np.median(u[upper]) - np.median(u[lower])
    if separation > _BRANCHES_FAR_APART:
        return True
    share_temperatures = min(T[lower].max(), T[upper].max()) >= max(T[lower].min(), T[upper].min())
    reach_outwards = u.min() < _LOWER_BRANCH_REACHES_BELOW and u.max() > _UPPER_BRANCH_REACHES_ABOVE
    return bool(share_temperatures and separation > _BRANCHES_MIN_APART and reach_outwards)


def _errors(pair: NRTLPair, side: _Side) -> Floats:
    """Return ln(calculated / measured) at each point of a side, for gamma or for the minor mole fraction."""
    if not side.points:
        return np.empty(0)
    T = np.array([point.T for point in side.points])
    values = np.array([point.value for point in side.points])
    if side.basis == "gamma":
        return np.asarray(nrtl.limiting_ln_gammas(pair.at(T))[:, side.points[0].side] - values)
    return minor_fraction_errors(pair, T, values)


def minor_fraction_errors(pair: NRTLPair, T: Floats, u: Floats) -> Floats:
    """Return ln(calculated / measured) for the minor mole fraction of each saturated liquid, on the nearer branch.

    Where the model does not split, the error is 1: a factor of e.
    """
    gap = miscibility_gap(pair.at(T), len(T))
    calculated_u = gap.middle + np.sign(u - gap.middle) * np.sqrt(np.abs(gap.width2))
    signs = np.where(u < 0, 1.0, -1.0)  # logistic(u) is x1, and logistic(-u) is x2.
    errors = np.log(logistic(signs * calculated_u) / logistic(signs * u))
    return np.where(gap.splits, errors, 1.0)
