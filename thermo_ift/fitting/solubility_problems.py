"""Regressions of NRTL parameters on saturated liquids: a binary's mutual solubilities, or a ternary's tie lines.

A binary's composition is u = ln(x1 / x2), with its components in canonical order. Side 0 of its miscibility gap is
the liquid that is poor in component 1, and side 1 is the liquid that is rich in it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from thermo_ift._errors import InputError, MissingDataError
from thermo_ift.api.inputs import compounds_of
from thermo_ift.bulk.activity.pairwise import NRTLPair, PairwiseNRTL
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.bulk.equilibrium.split import split
from thermo_ift.estimates.interfacial.pair import pair_in
from thermo_ift.estimates.solubility.mutual import Solubility, affinity_of, canonical_places, miscible_alpha
from thermo_ift.estimates.solubility.nrtl_regression import centred_terms
from thermo_ift.fitting.binary_solubility import fit_pair, with_sides
from thermo_ift.fitting.dataset import Dataset
from thermo_ift.fitting.measurements import PairData, Point
from thermo_ift.fitting.regression import Problem, ReportedValues, Unknown
from thermo_ift.numerics.arrays import Floats, Ints, logistic
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import FITTED
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.substances.substance import Substance

# Assumed standard uncertainties. Their size counts only in a fit that has no degree of freedom.
_LN_SOLUBILITY_UNCERTAINTY = 0.05
_MOLE_FRACTION_UNCERTAINTY = 0.005

_UNEXPECTED_U_DEVIATION = 1.5  # A median distance in u from the shipped measurements beyond this is warned of.
_MIN_T_SPAN_FOR_OWN_RANGE = 30  # K. Data that span more set the range outside which the taus are extrapolated.
_CRITICAL_SMOOTHING = 1e-6  # Rounds off the square root in the gap's half-width at a critical point.
_SLOPE_STEP = 0.01  # K, of the central difference that gives the reported d tau / dT.
_TIE_LINE_T_TOLERANCE = 0.5  # K, between the two liquids of a tie line.
_MIN_FEED_FRACTION = 1e-12  # The phase split needs every component to be present.
_STORED_T_LIMITS = (120.0, 2000.0)  # K. A shifted pair's temperature range is clamped to these when it is stored.

# The changes to each tau of a binary: a constant, a slope with temperature and a curvature. The scales are assumed.
_TAU_TERMS = (
    Unknown("{tau}", start=0.0, scale=3.0),
    Unknown("the slope of {tau}", start=0.0, scale=5.0),
    Unknown("the bend of {tau}", start=0.0, scale=20.0, optional=True),
)

_Pairs = Mapping[tuple[int, int], NRTLPair]  # by the indices of components 1 and 2


def binary_solubility_problem(data: Dataset, base: Parameters) -> Problem:
    """Return the regression of a binary's tau12 and tau21 on ln of the dissolved component's mole fraction.

    The unknowns are changes to a preliminary robust fit. If only one of the two liquids was measured, the other
    starts from the known solubility.
    """
    database = database_of(base)
    compounds = compounds_of(data.IDs, database, 2)
    (order,) = canonical_places(compounds)
    first, second = (compounds[i] for i in order)
    T = data.T
    u = _log_mole_ratios(data, order)
    known = pair_in(database, first, second).solubility

    points = _points_with_sides(T, u, known, aqueous=second.is_water)
    sides = [point.side for point in points]
    notes = []
    if known and len(set(sides)) == 1:
        points += _known_points(known.nrtl, T, side=1 - sides[0])
        notes.append("Only one of the two liquids was measured; the other starts from the shipped solubility.")
    start = _preliminary_pair(database, data, points, first, second)

    T_mean = float(T.mean())
    temperature_terms = centred_terms(T_mean)[: len(_TAU_TERMS)]
    # Row 1 of the coefficients, tau21, above all sets the solubility of component 1, which side 0 shows. The tau
    # that a measured side determines comes first.
    tau_rows = [1, 0] if 0 in sides else [0, 1]
    tau_names = [("tau12", "tau21")[order[row]] for row in tau_rows]  # in the data's order of components
    unknowns = [term._replace(name=term.name.format(tau=name)) for term in _TAU_TERMS for name in tau_names]

    def pair(x: Floats) -> NRTLPair:
        changes = x.reshape(-1, 2).T[tau_rows]
        return replace(start, coefficients=start.coefficients + changes @ temperature_terms)

    return Problem(
        title=f"NRTL parameters of {_system_name(compounds)}, with alpha = {start.alpha:g}",
        unknowns=unknowns,
        parameters=lambda x: _with_pair(base, data, order, pair(x)),
        calculated=lambda x: _ln_solubilities(_binodal(pair(x), T, sides), sides),
        reported=lambda x: _taus_and_slopes(pair(x), T_mean, order),
        measured=_ln_solubilities(u, sides),
        uncertainties=np.full(len(T), _LN_SOLUBILITY_UNCERTAINTY),
        uncertainties_stated=False,
        locations=data.locations,
        abscissa=("T, K", T),
        quantity="ln x",
        notes=notes,
        warnings=_plausibility_warnings(known, T, u, sides),
    )


def _log_mole_ratios(data: Dataset, order: tuple[int, int]) -> Floats:
    """Return u at each point, where `order` holds the columns of components 1 and 2."""
    assert data.zs is not None
    pure_rows = np.flatnonzero(data.zs.min(axis=1) <= 0)
    if len(pure_rows):
        location = data.locations[pure_rows[0]]
        raise InputError(f"{location}: a saturated liquid holds some of both components. Remove the row.")
    return np.log(data.zs[:, order[0]] / data.zs[:, order[1]])


def _points_with_sides(T: Floats, u: Floats, known: Solubility | None, aqueous: bool) -> list[Point]:
    """Return the points with their sides: by the known gap if that is open at each, and else by the data alone."""
    points = [Point(T_i, u_i, "") for T_i, u_i in zip(T, u, strict=True)]
    if known:
        gap = miscibility_gap(known.nrtl.at(T), len(T))
        if gap.splits.all():
            return [
                point._replace(side=int(point.value > middle)) for point, middle in zip(points, gap.middle, strict=True)
            ]
    return with_sides(points, aqueous)


def _known_points(pair: NRTLPair, T: Floats, side: int) -> list[Point]:
    """Return the pair's saturated liquids on one side, to stand in for measurements."""
    u = _binodal(pair, T, [side] * len(T))
    return [Point(T_i, u_i, "", side) for T_i, u_i in zip(T, u, strict=True)]


def _preliminary_pair(
    database: Database, data: Dataset, points: list[Point], first: Substance, second: Substance
) -> NRTLPair:
    """Return the robust fit of these points, made as for the shipped tables."""
    affinity = affinity_of(database, first) if second.is_water else None
    prior = affinity[0] if affinity else None
    preliminary = fit_pair(PairData(points), prior, miscible=False) if points else None
    if preliminary is None:
        raise MissingDataError(
            f"No miscibility gap follows the points of {data.source}. Each row must be one saturated liquid, and both "
            "liquids are needed. If these are tensions, head their column 'sigma (mN/m)'."
        )
    if np.ptp(data.T) > _MIN_T_SPAN_FOR_OWN_RANGE:
        return replace(preliminary.nrtl, curved=(float(data.T.min()), float(data.T.max())))
    return preliminary.nrtl


def _binodal(pair: NRTLPair, T: Floats, sides: Sequence[int]) -> Floats:
    """Return u of the saturated liquid on each point's side. It continues smoothly where the gap has just closed."""
    gap = miscibility_gap(pair.at(T), len(T))
    signs = 2 * np.array(sides) - 1
    return np.asarray(gap.middle + signs * gap.width2 / (gap.width2**2 + _CRITICAL_SMOOTHING) ** 0.25)


def _ln_solubilities(u: Floats, sides: Sequence[int]) -> Floats:
    """Return ln of the dissolved component's mole fraction: ln x1 on side 0, and ln x2 on side 1."""
    signs = 1 - 2 * np.array(sides)
    return np.log(logistic(u * signs))


def _taus_and_slopes(pair: NRTLPair, T: float, order: tuple[int, int]) -> ReportedValues:
    """Return both taus at T and their derivatives with temperature, in the data's order of components."""
    taus, below, above = pair.taus(T + np.array([0.0, -_SLOPE_STEP, _SLOPE_STEP]))[:, order]
    slopes = (above - below) / (2 * _SLOPE_STEP)
    return {
        f"tau12 at {T:.2f} K": (taus[0], ""),
        f"tau21 at {T:.2f} K": (taus[1], ""),
        "slope of tau12": (slopes[0], "1/K"),
        "slope of tau21": (slopes[1], "1/K"),
    }


def _plausibility_warnings(known: Solubility | None, T: Floats, u: Floats, sides: Sequence[int]) -> list[str]:
    """Return a warning if the points lie far from a known gap that itself rests on measured solubilities."""
    if not known or "lle" not in known.bases:
        return []
    if np.median(np.abs(_binodal(known.nrtl, T, sides) - u)) > _UNEXPECTED_U_DEVIATION:
        return ["These solubilities are far from the measured ones that ship. Each row must be a saturated liquid."]
    return []


def tie_line_problem(data: Dataset, base: Parameters) -> Problem:
    """Return the regression of a ternary's miscible pairs on the first two mole fractions of both its liquids.

    A constant is added to each tau of those pairs. The unknowns are the sum of each pair's two constants, and then
    their differences. The pairs that split keep their binary solubilities.
    """
    assert data.zs is not None
    database = database_of(base)
    compounds = compounds_of(data.IDs, database, 3)
    rows = _tie_line_rows(data)
    T = data.T[rows[:, 0]]
    liquids = data.zs[rows]  # by tie line, liquid and component
    pairs = {(i, j): _known_or_ideal(database, compounds[i], compounds[j], T) for i, j in canonical_places(compounds)}
    miscible = _miscible_pairs(pairs, T)

    def shifted_pairs(x: Floats) -> _Pairs:
        sums, differences = x.reshape(2, -1)
        shifts = np.column_stack([sums + differences, sums - differences]) / 2
        return {indices: pairs[indices].raised(shift) for indices, shift in zip(miscible, shifts, strict=True)}

    def calculated(x: Floats) -> Floats:
        return _calculated_tie_lines({**pairs, **shifted_pairs(x)}, T, liquids)[..., :2].ravel()

    def parameters(x: Floats) -> Parameters:
        fitted = base
        for indices, pair in shifted_pairs(x).items():
            T_range = max(pair.curved[0], _STORED_T_LIMITS[0]), min(pair.curved[1], _STORED_T_LIMITS[1])
            fitted = _with_pair(fitted, data, indices, replace(pair, curved=T_range))
        return fitted

    def reported(x: Floats) -> ReportedValues:
        values = {}
        for (i, j), pair in shifted_pairs(x).items():
            tau_ij, tau_ji = pair.taus(T.mean(keepdims=True))[0]
            values[f"tau of {compounds[i].name}, {compounds[j].name}"] = (tau_ij, "")
            values[f"tau of {compounds[j].name}, {compounds[i].name}"] = (tau_ji, "")
        return values

    pair_names = [_system_name([compounds[i], compounds[j]]) for i, j in miscible]
    unknowns = [Unknown(f"the sum of the taus of {name}", start=0.0, scale=1.0) for name in pair_names]
    unknowns += [Unknown(f"the difference of the taus of {name}", start=0.0, scale=1.0) for name in pair_names]
    measured = liquids[..., :2].ravel()
    row_locations = [data.locations[row] for row in rows.ravel().tolist()]
    return Problem(
        title=f"NRTL parameters of {_system_name(compounds)}",
        unknowns=unknowns,
        parameters=parameters,
        calculated=calculated,
        reported=reported,
        measured=measured,
        uncertainties=np.full(len(measured), _MOLE_FRACTION_UNCERTAINTY),
        uncertainties_stated=False,
        locations=[f"{location}, {compound.name}" for location in row_locations for compound in compounds[:2]],
        abscissa=("measured mole fraction", measured.copy()),
        quantity="x",
    )


def _tie_line_rows(data: Dataset) -> Ints:
    """Return the indices of the two rows of each tie line, of shape (tie lines, 2)."""
    if data.tie_lines is None:
        raise InputError(f"{data.source} needs a column 'tie line', with one label for the two liquids of each.")
    tie_lines = []
    for label in dict.fromkeys(data.tie_lines.tolist()):
        rows = np.flatnonzero(data.tie_lines == label)
        if len(rows) != 2 or np.ptp(data.T[rows]) > _TIE_LINE_T_TOLERANCE:
            raise InputError(
                f"{data.locations[rows[0]]}: a tie line has two rows, at one temperature, not these {len(rows)}."
            )
        tie_lines.append(rows)
    return np.array(tie_lines)


def _known_or_ideal(database: Database, first: Substance, second: Substance, T: Floats) -> NRTLPair:
    """Return the pair's known NRTL parameters, or else those of an ideal mixture."""
    known = pair_in(database, first, second).solubility
    if known:
        return known.nrtl
    return NRTLPair(np.zeros((2, 4)), miscible_alpha(np.zeros(2)), (T.min(), T.max()))


def _miscible_pairs(pairs: _Pairs, T: Floats) -> list[tuple[int, int]]:
    """Return the indices of the pairs that mix at all these temperatures. There must be one or two."""
    miscible = [indices for indices, pair in pairs.items() if not miscibility_gap(pair.at(T), len(T)).splits.any()]
    if len(miscible) not in (1, 2):
        raise MissingDataError(
            "Tie lines set the pairs that mix, beside one or two that split by themselves. Fit the mutual "
            "solubility of each pair that splits first, and pass its parameters."
        )
    return miscible


def _calculated_tie_lines(pairs: _Pairs, T: Floats, measured: Floats) -> Floats:
    """Return the two liquids into which the midpoint of each measured tie line splits, in the measured order.

    Where it does not split, both are the midpoint.
    """
    feeds = measured.mean(axis=1)
    liquids = split(PairwiseNRTL.of(3, pairs).at(T), np.maximum(feeds, _MIN_FEED_FRACTION)).phases
    liquids = np.where(np.isnan(liquids), feeds[:, None], liquids)
    alignment = ((liquids[:, 0] - liquids[:, 1]) * (measured[:, 0] - measured[:, 1])).sum(axis=1)
    is_reversed = alignment < 0
    return np.where(is_reversed[:, None, None], liquids[:, ::-1], liquids)


def _with_pair(base: Parameters, data: Dataset, indices: tuple[int, int], pair: NRTLPair) -> Parameters:
    """Return `base` with these NRTL parameters for two of the data's components, less any trailing zero terms."""
    tau12, tau21 = (np.trim_zeros(row, "b").tolist() or [0.0] for row in pair.coefficients)
    IDs = [data.IDs[i] for i in indices]
    citation = f"{FITTED} {data.source}"
    return base.with_nrtl(IDs, tau12=tau12, tau21=tau21, alpha=pair.alpha, T_range=pair.curved, source=citation)


def _system_name(compounds: Sequence[Substance]) -> str:
    return " + ".join(compound.name for compound in compounds)
