"""The table ``lle_binary``: NRTL pairs fitted to mutual solubilities and limiting activity coefficients.

A pair has two sides. Side 0 is component 1 dissolved in 2, and side 1 is the reverse. Water is always component 2.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.estimates.solubility.mutual import (
    AMBIENT,
    COEFFICIENT_COLUMNS,
    Solubility,
    affinity_of,
    from_binary_evidence,
    from_row,
    miscible_by,
    own_unifac,
    pair_from_model,
    similar_unifac,
)
from thermo_ift.estimates.solubility.nrtl_regression import limiting_ln_gammas
from thermo_ift.estimates.solubility.water_affinity import MEASURABLE, Affinity, estimate_affinity, limiting_terms
from thermo_ift.fitting.binary_solubility import BinaryFit, fit_pair, with_sides
from thermo_ift.fitting.measurements import PairData, PairKey, Point, name_of, pair_key
from thermo_ift.fitting.rebuild.constants import references, robust_deviation, with_constants
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.database import Database
from thermo_ift.substances.groups import structure_of
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters.errors import MissingProperty
from thermo_ift_adapters.identifiers import WATER, identify

# Runs `fit_pair` on each tuple of arguments: `itertools.starmap`, or the `starmap` of a pool of processes.
StarMap = Callable[[Callable[..., BinaryFit | None], Iterable[tuple[Any, ...]]], Iterable[BinaryFit | None]]

# The screening of points against the estimate from structure. All the limits are assumed.
_MIN_SCREENED_LN_GAMMA = 4.5  # Below it a solubility x is too large for 1 / x to be a limiting coefficient.
_MAX_CREDIBLE_LN_GAMMA = MEASURABLE + 1  # Beyond it, what is reported as dissolved is taken to be droplets.
_OUTLIER_SCORE = 3.0  # standard deviations of the estimate
_MAX_OVERRULED_SOURCES = 3  # More laboratories than this outvote the estimate.

_MAX_MEDIAN_ERROR = 0.35  # in ln x or ln gamma. A pair without water that is fitted worse gets no row.
_MAX_INDEPENDENT_SOURCES = 9  # Further sources are assumed not to narrow the standard error.


def screened(database: Database, data: Mapping[PairKey, PairData]) -> dict[PairKey, PairData]:
    """Return the data without the dilute aqueous points that lie far from the estimate from structure.

    A sparingly soluble liquid is easily measured orders of magnitude too soluble, and often only once, so that no
    robust loss can outvote the point.
    """
    kept = dict(data)
    for key, pair in data.items():
        structure = structure_of(identify(key[0]).smiles)
        if key[1] != WATER or not structure:
            continue
        estimate = estimate_affinity(database, structure)
        kept[key] = PairData(
            liquids=_credible_points(with_sides(pair.liquids, aqueous=True), _ln_gamma_of_solubility, estimate),
            limiting=_credible_points(pair.limiting, lambda point: point.value, estimate),
            edges=_credible_points(pair.edges, _ln_gamma_of_solubility, estimate),
        )
    return kept


def _ln_gamma_of_solubility(point: Point) -> float:
    """Return ln(1 / x) of the dilute component of a saturated liquid, whose value is ln(x1 / x2)."""
    ln_solvent_over_solute = point.value if point.side else -point.value
    return float(np.logaddexp(0.0, ln_solvent_over_solute))


def _credible_points(points: list[Point], ln_gamma_of: Callable[[Point], float], estimate: Affinity) -> list[Point]:
    """Return the points that agree with the estimate, or all of them if many sources disagree with it."""
    kept = [point for point in points if _is_credible(point, ln_gamma_of(point), estimate)]
    overruled_sources = {point.source for point in set(points) - set(kept)}
    return points if len(overruled_sources) > _MAX_OVERRULED_SOURCES else kept


def _is_credible(point: Point, ln_gamma: float, estimate: Affinity) -> bool:
    terms = limiting_terms(np.array(point.T))
    expected = terms @ estimate.values[point.side]
    if expected < _MIN_SCREENED_LN_GAMMA:
        return True
    deviation = np.linalg.norm(terms * estimate.deviations[point.side])
    return bool(expected < _MAX_CREDIBLE_LN_GAMMA and abs(ln_gamma - expected) < _OUTLIER_SCORE * deviation)


def binary_rows(database: Database, data: Mapping[PairKey, PairData], starmap: StarMap) -> list[Row]:
    """Return a row for each pair that can be fitted. With water, the estimate stands in for an unmeasured side."""
    keys = sorted(data)
    estimates = []
    jobs = []
    for key in keys:
        estimate = affinity_of(database, load_substance(key[0])) if key[1] == WATER else None
        prior = estimate[0] if estimate else None
        estimates.append(estimate)
        jobs.append((data[key], prior, bool(miscible_by(database, *key))))

    rows = []
    for key, estimate, fit in zip(keys, estimates, starmap(fit_pair, jobs), strict=True):
        if fit is None:
            continue
        residual = float(np.median(np.abs(np.concatenate(fit.errors))))
        # With water, a poor fit is a compromise with the estimate, and so still better than the estimate.
        if estimate or residual < _MAX_MEDIAN_ERROR:
            sources = [point.source for points in fit.used for point in points]
            rows.append(pair_row(key, _solubility(database, fit, estimate), len(sources), residual, sources))
    return rows


def _solubility(database: Database, fit: BinaryFit, estimate: tuple[Affinity, str] | None) -> Solubility:
    """Return a fitted pair with each side's basis and standard error. A side without data takes the estimate's."""
    bases = list(fit.bases)
    deviations = []
    for side, (points, errors) in enumerate(zip(fit.used, fit.errors, strict=True)):
        if points:
            deviations.append(_measured_deviation(database, bases[side], points, errors))
        elif estimate:
            affinity, basis_in_water = estimate
            deviations.append(float(affinity.deviations[side, 0]))
            bases[side] = basis_in_water if side == 0 else "structure"
    return Solubility(fit.nrtl, (bases[0], bases[1]), (deviations[0], deviations[1]), fit.T_range)


def _measured_deviation(database: Database, basis: str, points: Sequence[Point], errors: Floats) -> float:
    """Return a side's standard error in ln x: one source's error and the misfit, averaged over the sources."""
    of_one_source = database.constant("sd_edge" if basis == "edge" else "sd_gamma")
    misfit = np.median(np.abs(errors))
    source_count = min(len({point.source for point in points}), _MAX_INDEPENDENT_SOURCES)
    return float(np.hypot(of_one_source, misfit) / np.sqrt(source_count))


def with_unifac_errors(database: Database) -> Database:
    """Return the database with UNIFAC's standard errors in ln gamma, on a pair's own groups and on similar ones.

    They are measured on the fitted pairs without water, to none of which this project has tuned UNIFAC.
    """
    own_errors: list[float] = []
    analogy_errors: list[float] = []
    for row in database.rows("lle_binary"):
        T = np.array([np.mean([float(row["Tmin"]), float(row["Tmax"])])])
        if row["CAS2"] == WATER or not AMBIENT[0] < T[0] < AMBIENT[1]:
            continue
        compounds = [load_substance(row["CAS1"]), load_substance(row["CAS2"])]
        fitted = limiting_ln_gammas(from_row(row).nrtl.at(T))[0]
        with suppress(MissingProperty):
            own_errors.extend(_limiting_ln_gammas_of(own_unifac(compounds)[0], T) - fitted)
        with suppress(MissingProperty):
            analogy_errors.extend(_limiting_ln_gammas_of(similar_unifac(compounds, replace_all=True), T) - fitted)
    deviations = {
        "sd_unifac": robust_deviation(np.array(own_errors)),
        "sd_analogy": robust_deviation(np.array(analogy_errors)),
    }
    return with_constants(database, deviations)


def _limiting_ln_gammas_of(model: LiquidModel, T: Floats) -> Floats:
    """Return both limiting ln gammas, at one temperature, of the NRTL pair that follows a model."""
    return np.asarray(limiting_ln_gammas(pair_from_model(model, False).at(T))[0])


def with_published_pairs(database: Database) -> Database:
    """Return the database with an estimated row for each pair that has a published k but no solubility data."""
    rows = list(database.rows("lle_binary"))
    for published in database.rows("interfacial_binaries"):
        key = pair_key(published["CAS1"], published["CAS2"])
        if database.of_pair("lle_binary", *key):
            continue
        estimate = from_binary_evidence(database, *map(load_substance, key))
        source = estimate.references or "trend of the compounds in water_affinity"
        rows.append(pair_row(key, estimate, points=0, residual=None, sources=[source]))
    return database.replacing(lle_binary=rows)


def pair_row(key: PairKey, solubility: Solubility, points: int, residual: float | None, sources: Iterable[str]) -> Row:
    """Return a row of ``lle_binary`` or ``lle_ternary``."""
    pair = solubility.nrtl
    coefficients = zip(COEFFICIENT_COLUMNS, pair.coefficients.ravel(), strict=True)
    return {
        "name1": name_of(key[0]),
        "CAS1": key[0],
        "name2": name_of(key[1]),
        "CAS2": key[1],
        **{column: f"{value:.10g}" for column, value in coefficients},
        "alpha": f"{pair.alpha:.6g}",
        "curved_from": f"{pair.curved[0]:.6g}",
        "curved_to": f"{pair.curved[1]:.6g}",
        "Tmin": f"{solubility.T_range[0]:.6g}",
        "Tmax": f"{solubility.T_range[1]:.6g}",
        "basis1": solubility.bases[0],
        "basis2": solubility.bases[1],
        "sd1": f"{solubility.deviations[0]:.3f}",
        "sd2": f"{solubility.deviations[1]:.3f}",
        "points": str(points),
        "residual": "" if residual is None else f"{residual:.4f}",
        "source": references(sources),
    }
