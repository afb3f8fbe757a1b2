"""The table ``water_affinity``: limiting activity coefficients with water, and their regression on structure.

A compound with water has two sides. Side 0 is the compound in water, and side 1 is water in the compound. Each side
has a level, a slope and a bend in temperature, and each of these six "targets" has a Gaussian process of its own.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.optimize import minimize

from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.solubility.mutual import miscible_by
from thermo_ift.estimates.solubility.nrtl_regression import limiting_ln_gammas
from thermo_ift.estimates.solubility.water_affinity import (
    MEASURABLE,
    SIDES,
    TARGETS,
    Affinity,
    features,
    limiting_terms,
    training_set,
)
from thermo_ift.fitting.binary_solubility import BinaryFit, fit_pair
from thermo_ift.fitting.measurements import PairData, PairKey, Point, name_of
from thermo_ift.fitting.rebuild.constants import references, robust_deviation, with_constants
from thermo_ift.fitting.rebuild.solubility_tables import StarMap
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.numerics.gaussian_process import GaussianProcess, Scales
from thermo_ift.parameters.database import Database
from thermo_ift.substances.groups import structure_of
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters import henry
from thermo_ift_adapters.identifiers import WATER, identify

# An assumed prior, so wide that each compound is fitted from its own data alone.
_WIDE_PRIOR = Affinity(
    values=np.array([[8.0, 0.0, -25.0], [3.0, 3.0, 0.0]]),
    deviations=np.array([[10.0, 10.0, 30.0], [4.0, 8.0, 20.0]]),
)
_PROJECTION_TEMPERATURES = np.linspace(278.15, 353.15, 6)  # K. A fit's slope and bend are taken over these.

# What the data must cover for a target to count as measured. All are assumed.
_MAX_DISTANCE_FROM_ROOM = 20  # K, of the point nearest to 25 C
_MIN_SLOPE_SPAN = 25  # K
_MIN_SLOPE_POINTS = 3
_MIN_BEND_SPAN = 55  # K
_MIN_BEND_POINTS = 6
# The squared half-width of the miscibility gap in ln(x1 / x2). A narrower gap is near its critical point, where the
# fitted coefficients serve the gap's shape and say little about dilution.
_MIN_SQUARED_WIDTH = 2.5

_OUTLIER_SCORE = 3.5  # A value is an outlier if the others predict it to be this many standard deviations away.
_SHARE_OF_WORST_SCORE = 0.8  # Each round drops only the worst outliers, since they distort the scores of the rest.

# How far the logarithm of each scale may move from its start. The floor under the additive scale keeps the error bar
# wide for a group that is seldom seen.
_MAX_LN_SCALE_FALLS = Scales(additive=0.7, correction=3, reach=1, noise=0.7)
_MAX_LN_SCALE_RISE = 2

_EDGE_T_WINDOW = 10  # K about 25 C, within which a ternary's binary edge is compared with binary data


def with_estimator(database: Database, data: Mapping[PairKey, PairData], starmap: StarMap) -> Database:
    """Return the database with ``water_affinity``, its regressions' scales, and the errors of weaker evidence.

    Each compound is first fitted with water from its own data alone. Those fits are then regressed on structure.
    """
    fits = _fits_with_water(database, data, starmap)
    rows = [_affinity_row(key[0], fit) for key, fit in fits.items()]
    for target in TARGETS:
        database, process = _regress_and_strike_outliers(database, rows, target)
        if target == "in_water_level":
            _fill_polarity_levels(rows, process)

    rows = [row for row in rows if row["outliers"] or any(row[target] for target in TARGETS)]
    deviations = {
        "sd_gamma": robust_deviation(_limiting_coefficient_errors(fits, data)),
        "sd_edge": robust_deviation(_edge_errors(fits, data)),
        "sd_henry": robust_deviation(_henry_errors(rows)),
    }
    return with_constants(database.replacing(water_affinity=rows), deviations)


def _fits_with_water(
    database: Database, data: Mapping[PairKey, PairData], starmap: StarMap
) -> dict[PairKey, BinaryFit]:
    """Return each compound's fit to its solubilities and limiting activity coefficients, where there is one."""
    keys = sorted(key for key, pair in data.items() if key[1] == WATER and (pair.liquids or pair.limiting))
    jobs = []
    for key in keys:
        without_edges = PairData(data[key].liquids, data[key].limiting)
        jobs.append((without_edges, _WIDE_PRIOR, bool(miscible_by(database, *key))))
    return {key: fit for key, fit in zip(keys, starmap(fit_pair, jobs), strict=True) if fit}


def _affinity_row(CAS: str, fit: BinaryFit) -> dict[str, str]:
    """Return a compound's row, in which a target that its data do not determine is empty."""
    T = _PROJECTION_TEMPERATURES
    terms = np.linalg.pinv(limiting_terms(T)) @ limiting_ln_gammas(fit.nrtl.at(T))
    terms[0] = limiting_ln_gammas(fit.nrtl.at(np.array([T_ROOM])))[0]

    is_gap_wide = miscibility_gap(fit.nrtl.at(T), len(T)).width2 > _MIN_SQUARED_WIDTH
    uses_gap = "lle" in fit.bases
    is_dilute_at_room = not uses_gap or is_gap_wide[1]  # The second temperature is 20 C.
    is_dilute_throughout = not uses_gap or is_gap_wide.all()

    row = {"name": name_of(CAS), "CAS": CAS, "smiles": identify(CAS).smiles, "polarity_level": ""}
    for side, points in enumerate(fit.used):
        level, slope, bend = terms[:, side]
        temperatures = np.array([point.T for point in points])
        is_near_room = (np.abs(temperatures - T_ROOM) < _MAX_DISTANCE_FROM_ROOM).any()
        has_level = is_near_room and is_dilute_at_room and level < MEASURABLE
        span = np.ptp(temperatures) if has_level and is_dilute_throughout else 0.0
        has_slope = span >= _MIN_SLOPE_SPAN and len(points) >= _MIN_SLOPE_POINTS
        has_bend = span >= _MIN_BEND_SPAN and len(points) >= _MIN_BEND_POINTS
        row[f"{SIDES[side]}_level"] = f"{level:.3f}" if has_level else ""
        row[f"{SIDES[side]}_slope"] = f"{slope:.3f}" if has_slope else ""
        row[f"{SIDES[side]}_bend"] = f"{bend:.3f}" if has_bend else ""
    row["outliers"] = ""
    row["source"] = references(point.source for points in fit.used for point in points)
    return row


def _regress_and_strike_outliers(
    database: Database, rows: Sequence[dict[str, str]], target: str
) -> tuple[Database, GaussianProcess]:
    """Return the database with one target's scales, and its regression, once no outlier is left.

    The rows are changed in place: each outlier moves from the target's column to the column "outliers".
    """
    while True:
        database, process = _with_scales(database.replacing(water_affinity=rows), target)
        errors, deviations = process.left_out()
        scores = np.abs(errors) / deviations
        if scores.max() < _OUTLIER_SCORE:
            return database, process
        limit = max(_OUTLIER_SCORE, _SHARE_OF_WORST_SCORE * scores.max())
        training_rows = [row for row in rows if row[target]]
        for row, score in zip(training_rows, scores, strict=True):
            if score > limit:
                row["outliers"] += f"{target}={row[target]} "
                row[target] = ""


def _with_scales(database: Database, target: str) -> tuple[Database, GaussianProcess]:
    """Return the database with the scales that maximise one target's marginal likelihood, and its regression."""
    compounds, values = training_set(database, target)

    def process_of(ln_scales: Floats) -> GaussianProcess:
        return GaussianProcess(compounds, values, Scales(*np.exp(ln_scales)))

    def misfit(ln_scales: Floats) -> float:
        return process_of(ln_scales).misfit()

    spread = values.std()
    start = np.log(Scales(additive=0.3 * spread, correction=0.3 * spread, reach=3.0, noise=0.15 * spread))
    bounds = [(x - fall, x + _MAX_LN_SCALE_RISE) for x, fall in zip(start, _MAX_LN_SCALE_FALLS, strict=True)]
    best = minimize(misfit, start, method="L-BFGS-B", bounds=bounds, options={"eps": 1e-4}).x
    scales = {f"{target}_{name}": value for name, value in zip(Scales._fields, np.exp(best), strict=True)}
    return with_constants(database, scales), process_of(best)


def _fill_polarity_levels(rows: Sequence[dict[str, str]], process: GaussianProcess) -> None:
    """Give each row its level in water, measured or else estimated. The other five targets read it as a feature."""
    structures = [structure for row in rows if (structure := structure_of(row["smiles"]))]
    estimates, _ = process.predict(features("in_water_level", structures, np.zeros(0)))
    for row, estimate in zip(rows, estimates, strict=True):
        row["polarity_level"] = row["in_water_level"] or f"{estimate:.3f}"


def _limiting_coefficient_errors(fits: Mapping[PairKey, BinaryFit], data: Mapping[PairKey, PairData]) -> Floats:
    """Return the median error in ln gamma of the limiting coefficients, for each side fitted to solubilities."""
    errors = []
    for key, fit in fits.items():
        T_min, T_max = fit.T_range
        for side, basis in enumerate(fit.bases):
            points = [point for point in data[key].limiting if point.side == side and T_min <= point.T <= T_max]
            if points and basis == "lle":
                T = np.array([point.T for point in points])
                fitted = limiting_ln_gammas(fit.nrtl.at(T))[:, side]
                errors.append(np.median(fitted - [point.value for point in points]))
    return np.array(errors)


def _edge_errors(fits: Mapping[PairKey, BinaryFit], data: Mapping[PairKey, PairData]) -> Floats:
    """Return the error in ln(x1 / x2) of the ternaries' binary edges, for each side fitted to solubilities."""

    def values_near_room(points: Sequence[Point]) -> list[float]:
        return [point.value for point in points if abs(point.T - T_ROOM) < _EDGE_T_WINDOW]

    errors = []
    for key, fit in fits.items():
        for side, basis in enumerate(fit.bases):
            edges = values_near_room([point for point in data[key].edges if point.side == side])
            solubilities = values_near_room(fit.used[side])
            if edges and solubilities and basis == "lle":
                errors.append(np.median(edges) - np.median(solubilities))
    return np.array(errors)


def _henry_errors(rows: Sequence[Row]) -> Floats:
    """Return the error in ln gamma from Henry's constant, for each compound whose level in water was measured."""
    errors = []
    for row in rows:
        if not row["in_water_level"]:
            continue
        from_henry = henry.ln_gamma_in_water(load_substance(row["CAS"]))
        if from_henry is not None:
            errors.append(from_henry - float(row["in_water_level"]))
    return np.array(errors)
