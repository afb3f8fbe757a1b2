"""One pair's NRTL parameters from its measured solubilities and limiting activity coefficients."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from thermo_ift.bulk.activity.models import NRTLIsotherms
from thermo_ift.bulk.activity.pairwise import NRTLPair
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.solubility import nrtl_regression as nrtl
from thermo_ift.estimates.solubility.mutual import AMBIENT, miscible_alpha
from thermo_ift.estimates.solubility.water_affinity import Affinity
from thermo_ift.fitting.measurements import PairData, Point
from thermo_ift.numerics.arrays import Floats, logistic

_SD_LIMITING, _SD_EDGE = 0.12, 0.25
_WATER_RICH = -2.0  # ln(x_organic / x_water) below which a saturated liquid is the aqueous one
_GUARD = 40.0  # K on either side of the data, in which a fit must still behave


@dataclass(frozen=True, eq=False)
class BinaryFit:
    """`used` and `bases` are by side; a side without data has the basis "structure"."""

    nrtl: NRTLPair
    bases: tuple[str, str]
    used: tuple[list[Point], list[Point]]
    errors: tuple[Floats, Floats]  # of ln x or ln gamma, point by point

    @property
    def T_range(self) -> tuple[float, float]:
        Ts = [point.T for side in self.used for point in side]
        return min(Ts), max(Ts)


def fit_pair(data: PairData, prior: Affinity | None, miscible: bool) -> BinaryFit | None:
    """Fit a pair; None if its data are too few or no well-behaved curve follows them.

    `prior` is given for pairs with water, and stands in for a side that was not measured.
    """
    liquids = [p for p in with_sides(data.liquids, prior is not None) if not (miscible and abs(p.T - 298.15) < 3)]
    used, bases = [], []
    for side in (0, 1):
        options = {"lle": liquids, "gamma": data.limiting, "edge": [] if miscible else data.edges}
        found = [(basis, [p for p in points if p.side == side]) for basis, points in options.items()]
        basis, points = next(((basis, points) for basis, points in found if points), ("structure", []))
        bases.append(basis)
        used.append(points)
    if not (any(used) if prior else all(used)):
        return None
    candidate = BinaryFit(
        _start(used, bases, prior, miscible), (bases[0], bases[1]), (used[0], used[1]), (np.empty(0),) * 2
    )
    evidence = _evidence(candidate, data, prior, miscible)
    low, high = candidate.T_range
    span = high - low if prior is None else np.inf
    count = sum(len(points) for points, basis in zip(used, bases, strict=True) if basis == "lle")
    most_terms = 4 if count >= 40 and high - low > 35 else 3 if span > 12 else 2
    for shrink in (1.0, 0.75, 0.5):
        pair = _start(used, bases, prior, miscible, shrink)
        for terms in range(2, most_terms + 1):
            pair = nrtl.regress(pair, evidence, terms)[0]
        if critical := _critical_point(pair, liquids):
            pair = nrtl.regress(pair, [*evidence, critical], most_terms)[0]
        if len(closed := _reopening(pair, low, high)):
            pair = nrtl.regress(pair, [*evidence, *filter(None, [critical]), nrtl.mixes_at(closed)], most_terms)[0]
        if is_well_behaved(pair, low, high):
            errors = [_errors(pair, points, basis) for points, basis in zip(used, bases, strict=True)]
            return replace(candidate, nrtl=pair, errors=(errors[0], errors[1]))
    return None


def _critical_point(pair: NRTLPair, points: Sequence[Point]) -> nrtl.Evidence | None:
    """Where the data close the gap at a moderate temperature, the model must too.

    A real binodal is flatter there than NRTL's, so that a free fit would close it several kelvin late.
    """
    if len(points) < 8:
        return None
    T, u = np.array([point[:2] for point in points]).T
    gap = miscibility_gap(pair.at(T), len(T))
    central = T[(np.abs(u - gap.middle) < 0.4) & (gap.width2 < 2)]
    critical = np.median(central) if len(central) > 2 else np.nan
    if not (AMBIENT[0] < critical < AMBIENT[1] and min(critical - T.min(), T.max() - critical) < 3):
        return None
    return nrtl.Evidence(np.array([critical]), _gap_shape, lambda values: values[..., 1] / 0.02)


def _gap_shape(liquid: NRTLIsotherms) -> Floats:
    gap = miscibility_gap(liquid, len(liquid.tau))
    return np.stack([gap.middle, gap.width2], axis=1)


def is_well_behaved(pair: NRTLPair, low: float, high: float) -> bool:
    """One gap at a time, in and around the range, and none that opens again once it has closed outside it."""
    T = np.linspace(low - _GUARD, high + _GUARD, 41)
    gap = miscibility_gap(pair.at(T), len(T))
    return bool(gap.sound.all()) and not len(_reopening(pair, low, high))


def _reopening(pair: NRTLPair, low: float, high: float) -> Floats:
    """If the gap closes beside the range and then opens again, the temperatures at which it must not."""
    closed = []
    for T in (np.linspace(high, high + 2 * _GUARD, 21), np.linspace(low, low - 2 * _GUARD, 21)):
        splits = miscibility_gap(pair.at(T), len(T)).splits
        beyond = np.maximum.accumulate(~splits)
        closed.append(T[beyond][1:] if (splits & beyond).any() else T[:0])
    return np.concatenate(closed)


def with_sides(points: Sequence[Point], aqueous: bool) -> list[Point]:
    """Sort saturated liquids into the two branches. Labels in the sources cannot be trusted for this."""
    if not points:
        return []
    u = np.array([point.value for point in points])
    low, high = np.quantile(u, [0.02, 0.98]) if len(u) > 20 else (u.min(), u.max())
    ordered = np.sort(u)
    empty = np.diff(ordered, append=ordered[-1]) * (ordered < -5) * (np.roll(ordered, -1) > -3)
    if aqueous and empty.max() > 3:  # an amine's organic liquid can be nine tenths water
        divide = -4.0
    elif aqueous:
        divide = _WATER_RICH if low < -2.5 or high > -1 else (low + high) / 2
    else:
        divide = (low + high) / 2
        if not _has_two_branches(points, divide):
            return []
    return [point._replace(side=int(point.value > divide)) for point in points]


def _has_two_branches(points: Sequence[Point], divide: float) -> bool:
    """One branch, cut in two, has its halves at different temperatures; two branches overlap."""
    halves = [np.array([(p.T, p.value) for p in points if (p.value > divide) == side]) for side in (False, True)]
    if not all(map(len, halves)):
        return False
    shared = min(half[:, 0].max() for half in halves) - max(half[:, 0].min() for half in halves)
    apart = np.median(halves[1][:, 1]) - np.median(halves[0][:, 1])
    return bool(apart > 3 or (shared >= 0 and apart > 0.3 and halves[0][:, 1].min() < 0.5 < halves[1][:, 1].max() + 2))


def _start(
    used: Sequence[Sequence[Point]],
    bases: Sequence[str],
    prior: Affinity | None,
    miscible: bool,
    shrink: float = 1.0,
) -> NRTLPair:
    """A pair that is independent of temperature and has about the right gap."""
    Ts = [point.T for side in used for point in side]
    curved = (min(Ts), max(Ts)) if prior is None else (min(*Ts, AMBIENT[0]), max(*Ts, 353.15))
    levels, ends = np.zeros(2), np.full(2, np.nan)
    for side, (points, basis) in enumerate(zip(used, bases, strict=True)):
        values = [point.value for point in points]
        if basis in ("lle", "edge"):
            ends[side] = np.quantile(values, 0.7 if side else 0.3)
            levels[side] = np.logaddexp(0.0, ends[side] * (1 if side else -1)) + 0.5
        elif prior is not None:
            levels[side] = np.median(values) if values else prior.values[side, 0]
    only_mixes = miscible and "lle" not in bases
    alpha = miscible_alpha(levels) if only_mixes else round(nrtl.demixing_alpha(levels.max()) * shrink, 3)
    pair = nrtl.constant_pair(levels, alpha, curved)
    if np.isfinite(ends).all():
        xs = np.stack([logistic(ends), logistic(-ends)], axis=-1)

        def mismatch(liquid: NRTLIsotherms) -> Floats:
            ln_activities = np.log(xs) + liquid.ln_gammas(np.broadcast_to(xs, (len(liquid.tau), 2, 2)))
            return ln_activities[:, 0] - ln_activities[:, 1]

        equal = nrtl.Evidence(np.array([np.mean(curved)]), mismatch, lambda values: values[:, 0] / 0.001)
        pair = nrtl.regress(pair, [equal], 1)[0]
    return pair


def _evidence(fit: BinaryFit, data: PairData, prior: Affinity | None, miscible: bool) -> list[nrtl.Evidence]:
    by_basis: dict[str, list[Point]] = {"lle": [], "gamma": [], "edge": [], "structure": []}
    for points, basis in zip(fit.used, fit.bases, strict=True):
        by_basis[basis] += points
    # Data that are all far above room temperature say little about it: there the estimate must hold.
    loss = nrtl.robust if fit.T_range[0] < 360 else np.asarray
    evidence = [nrtl.near_affinity(prior, loss) if prior else _enthalpic(fit.T_range)]
    if points := by_basis["lle"] + by_basis["edge"]:
        # A tie line's minor fractions are rounded, or lost in the chromatograph, at about 0.001.
        edges = [np.hypot(_SD_EDGE, 1e-3 * np.exp(abs(p.value))) for p in by_basis["edge"]]
        evidence.append(_binodal(points, np.array([*map(_liquid_deviation, by_basis["lle"]), *edges])))
    # Beside measured solubilities, a limiting coefficient helps where it is the same thing: when dilute.
    limiting = [p for p in data.limiting if fit.bases[p.side] == "gamma" or p.value > 5.5 or miscible]
    if limiting:
        evidence.append(_limiting(limiting))
    if miscible:
        splits_from = min((p.T for p in by_basis["lle"] if p.T > 298.15), default=np.inf)
        splits_to = max((p.T for p in by_basis["lle"] if p.T < 298.15), default=0.0)
        T = np.linspace(*AMBIENT, 9)
        evidence.append(nrtl.mixes_at(np.append(T[(splits_to + 10 < T) & (splits_from - 10 > T)], 298.15)))
    return evidence


def _liquid_deviation(point: Point) -> float:
    """In u. A concentrated liquid is analysed more closely, and the fit favours the usual temperatures."""
    dilute = math.tanh(abs(point.value) / 5)
    return (0.03 + 0.05 * dilute) * (1 + max(point.T - 345, 270 - point.T, 0) / 25)


def _weights(points: Sequence[Point]) -> Floats:
    """Keep a crowd of points at one temperature, often copies, from outvoting the rest of the curve."""
    cells = [(point.side, round(point.T / 5)) for point in points]
    crowd = Counter(cells)
    return np.array([min(1.0, (4 / crowd[cell]) ** 0.35) for cell in cells])


def _binodal(points: Sequence[Point], deviations: Floats) -> nrtl.Evidence:
    T, state = np.unique(np.round([point.T for point in points], 2), return_inverse=True)
    u, weights = np.array([point.value for point in points]), _weights(points)

    def residuals(values: Floats) -> Floats:
        # The distance to the nearer branch, in a form that stays smooth through a critical point.
        offset, width2 = u - values[:, state, 0], values[:, state, 1]
        distance = (offset**2 - width2) / np.sqrt(2 * (offset**2 + np.maximum(width2, 0.0)) + 0.25)
        return weights * nrtl.robust(distance / deviations)

    return nrtl.Evidence(T, _gap_shape, residuals)


def _limiting(points: Sequence[Point]) -> nrtl.Evidence:
    T, ln_gammas, sides = (np.array([getattr(p, name) for p in points]) for name in ("T", "value", "side"))
    states, weights = np.arange(len(points)), _weights(points)
    return nrtl.Evidence(
        T,
        nrtl.limiting_ln_gammas,
        lambda values: weights * nrtl.robust((values[:, states, sides] - ln_gammas) / _SD_LIMITING),
    )


def _enthalpic(T_range: tuple[float, float]) -> nrtl.Evidence:
    """Failing other evidence, ln gamma of two organic liquids falls about as 1/T^1.5."""
    T = np.array([T_range[0] - 10, T_range[1] + 10])
    factor = (T[0] / T[1]) ** 1.5
    deviation = 3 * (1 - T[0] / T[1])
    return nrtl.Evidence(
        T,
        nrtl.limiting_ln_gammas,
        lambda values: nrtl.robust((values[:, 1] - factor * values[:, 0]) / deviation),
    )


def _errors(pair: NRTLPair, points: Sequence[Point], basis: str) -> Floats:
    """ln(model / measured) for the minor fraction, or for gamma. A missed split counts as a factor of e."""
    if not points:
        return np.empty(0)
    T, values = np.array([point.T for point in points]), np.array([point.value for point in points])
    if basis == "gamma":
        return np.asarray(nrtl.limiting_ln_gammas(pair.at(T))[:, points[0].side] - values)
    return minor_fraction_errors(pair, T, values)


def minor_fraction_errors(pair: NRTLPair, T: Floats, u: Floats) -> Floats:
    """ln(model / measured) for the minor component of each saturated liquid; 1 where the model mixes."""
    gap = miscibility_gap(pair.at(T), len(T))
    modelled = gap.middle + np.sign(u - gap.middle) * np.sqrt(np.abs(gap.width2))
    minor = np.where(u < 0, 1.0, -1.0)
    return np.where(gap.splits, np.log(logistic(minor * modelled) / logistic(minor * u)), 1.0)
