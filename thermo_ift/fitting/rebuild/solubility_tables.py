"""The estimator's training table and the table of binary pairs."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.optimize import minimize

from thermo_ift.bulk.equilibrium.binary import miscibility_gap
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
from thermo_ift.estimates.solubility.water_affinity import (
    MEASURABLE,
    SIDES,
    TARGETS,
    Affinity,
    estimate_affinity,
    features,
    limiting_terms,
    training_set,
)
from thermo_ift.fitting.binary_solubility import BinaryFit, fit_pair, with_sides
from thermo_ift.fitting.measurements import PairData, PairKey, Point, name_of, pair_key
from thermo_ift.fitting.rebuild.constants import robust_deviation, with_constants
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.numerics.gaussian_process import GaussianProcess, Scales
from thermo_ift.parameters.database import Database
from thermo_ift.substances.groups import structure_of
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters import henry
from thermo_ift_adapters.errors import MissingProperty
from thermo_ift_adapters.identifiers import WATER, identify

StarMap = Callable[[Callable[..., Any], Iterable[tuple[Any, ...]]], Iterable[Any]]

_VAGUE = Affinity(np.array([[8.0, 0.0, -25.0], [3.0, 3.0, 0.0]]), np.array([[10.0, 10.0, 30.0], [4.0, 8.0, 20.0]]))
_WORST_MEDIAN_ERROR = 0.35
_OUTLIER = 3.0  # standard deviations


def screened(database: Database, data: Mapping[PairKey, PairData]) -> dict[PairKey, PairData]:
    """The data, less dilute aqueous points that lie far from a confident estimate.

    A sparingly soluble liquid is easily measured orders of magnitude too soluble, and often only once,
    so that no robust loss can outvote the point.
    """
    kept = dict(data)
    for key, pair in data.items():
        structure = structure_of(identify(key[0]).smiles)
        if key[1] == WATER and structure:
            estimate = estimate_affinity(database, structure)
            kept[key] = PairData(
                _credible(with_sides(pair.liquids, True), False, estimate),
                _credible(pair.limiting, True, estimate),
                _credible(pair.edges, False, estimate),
            )
    return kept


def _credible(points: list[Point], limiting: bool, estimate: Affinity) -> list[Point]:
    kept = [point for point in points if _is_credible(point, limiting, estimate)]
    dissenting = {point.source for point in set(points) - set(kept)}
    return points if len(dissenting) > 3 else kept  # so many laboratories outvote the estimate


def _is_credible(point: Point, limiting: bool, estimate: Affinity) -> bool:
    side = point.side
    ln_gamma = point.value if limiting else np.logaddexp(0.0, point.value if side else -point.value)
    terms = limiting_terms(np.array(point.T))
    expected, deviation = terms @ estimate.values[side], np.linalg.norm(terms * estimate.deviations[side])
    # 1/x is a limiting coefficient only when x is small.
    return bool(expected < 4.5 or (expected < MEASURABLE + 1 and abs(ln_gamma - expected) < _OUTLIER * deviation))


def with_estimator(database: Database, data: Mapping[PairKey, PairData], starmap: StarMap) -> Database:
    """Fit each compound with water from its own data alone, then regress those fits on structure."""
    keys = sorted(key for key, pair in data.items() if key[1] == WATER and (pair.liquids or pair.limiting))
    jobs = [(PairData(data[k].liquids, data[k].limiting), _VAGUE, bool(miscible_by(database, *k))) for k in keys]
    fits = {key: fit for key, fit in zip(keys, starmap(fit_pair, jobs), strict=True) if fit}
    rows = [_affinity_row(key[0], fit) for key, fit in fits.items()]
    for target in TARGETS:
        while True:
            database, process = _with_scales(database.replacing(water_affinity=rows), target)
            errors, deviations = process.left_out()
            scores = np.abs(errors) / deviations
            if scores.max() < _OUTLIER + 0.5:
                break
            for row, score in zip([row for row in rows if row[target]], scores, strict=True):
                if score > max(_OUTLIER + 0.5, 0.8 * scores.max()):
                    row["outliers"] += f"{target}={row[target]} "
                    row[target] = ""
        if target == "in_water_level":
            structures = [s for row in rows if (s := structure_of(row["smiles"]))]
            estimates = process.predict(features(target, structures, np.zeros(0)))[0]
            for row, estimate in zip(rows, estimates, strict=True):
                row["polarity_level"] = row[target] or f"{estimate:.3f}"
    rows = [row for row in rows if row["outliers"] or any(row[target] for target in TARGETS)]
    return with_constants(database.replacing(water_affinity=rows), _evidence_deviations(fits, data, rows))


def _affinity_row(CAS: str, fit: BinaryFit) -> dict[str, str]:
    T = np.linspace(278.15, 353.15, 6)
    terms = np.linalg.pinv(limiting_terms(T)) @ limiting_ln_gammas(fit.nrtl.at(T))
    terms[0] = limiting_ln_gammas(fit.nrtl.at(np.array([T_ROOM])))[0]
    row = {"name": name_of(CAS), "CAS": CAS, "smiles": identify(CAS).smiles, "polarity_level": ""}
    # Near a critical point the fitted coefficients serve the gap's shape, and say little about dilution.
    wide = miscibility_gap(fit.nrtl.at(T), len(T)).width2 > 2.5
    for side, points in enumerate(fit.used):
        Ts = np.array([point.T for point in points])
        level = bool((np.abs(Ts - T_ROOM) < 20).any()) and ("lle" not in fit.bases or wide[1])
        level = level and terms[0, side] < MEASURABLE
        span = np.ptp(Ts) if level and ("lle" not in fit.bases or wide.all()) else 0.0
        determined = {"level": level, "slope": span >= 25 and len(Ts) > 2, "bend": span >= 55 and len(Ts) > 5}
        for value, (term, known) in zip(terms[:, side], determined.items(), strict=True):
            row[f"{SIDES[side]}_{term}"] = f"{value:.3f}" if known else ""
    return row | {"outliers": "", "source": references(point.source for side in fit.used for point in side)}


def _with_scales(database: Database, target: str) -> tuple[Database, GaussianProcess]:
    cases, values = training_set(database, target)

    def process(logarithms: Floats) -> GaussianProcess:
        return GaussianProcess(cases, values, Scales(*np.exp(logarithms)))

    start = np.log([0.3 * values.std(), 0.3 * values.std(), 3.0, 0.15 * values.std()])
    # A floor under the additive scale keeps the error bar wide for a group that is seldom seen.
    bounds = [(x - below, x + 2) for x, below in zip(start, (0.7, 3, 1, 0.7), strict=True)]
    best = minimize(lambda x: process(x).misfit(), start, method="L-BFGS-B", bounds=bounds, options={"eps": 1e-4}).x
    scales = {f"{target}_{name}": value for name, value in zip(Scales._fields, np.exp(best), strict=True)}
    return with_constants(database, scales), process(best)


def _evidence_deviations(
    fits: Mapping[PairKey, BinaryFit], data: Mapping[PairKey, PairData], rows: Sequence[Row]
) -> dict[str, float]:
    """How far each weaker kind of evidence lies from the better kind, in compounds that have both."""
    gamma, edge, henry_errors = [], [], []
    for key, fit in fits.items():
        low, high = fit.T_range
        for side in (0, 1):
            points = [p for p in data[key].limiting if p.side == side and low <= p.T <= high]
            if points and fit.bases[side] == "lle":
                modelled = limiting_ln_gammas(fit.nrtl.at(np.array([p.T for p in points])))[:, side]
                gamma.append(np.median(modelled - [p.value for p in points]))
            ends = [p.value for p in data[key].edges if p.side == side and abs(p.T - T_ROOM) < 10]
            liquids = [p.value for p in fit.used[side] if abs(p.T - T_ROOM) < 10]
            if ends and liquids and fit.bases[side] == "lle":
                edge.append(np.median(ends) - np.median(liquids))
    for row in rows:
        if row["in_water_level"] and (value := henry.ln_gamma_in_water(load_substance(row["CAS"]))) is not None:
            henry_errors.append(value - float(row["in_water_level"]))
    errors = {"sd_gamma": gamma, "sd_edge": edge, "sd_henry": henry_errors}
    return {name: robust_deviation(np.array(values)) for name, values in errors.items()}


def binary_rows(database: Database, data: Mapping[PairKey, PairData], starmap: StarMap) -> list[Row]:
    """A row for every pair that can be fitted, the estimator standing in for what was not measured."""
    keys = sorted(data)
    estimates = [affinity_of(database, load_substance(k[0])) if k[1] == WATER else None for k in keys]
    jobs = [(data[k], e and e[0], bool(miscible_by(database, *k))) for k, e in zip(keys, estimates, strict=True)]
    rows = []
    for key, estimate, fit in zip(keys, estimates, starmap(fit_pair, jobs), strict=True):
        if fit is None:
            continue
        residual = float(np.median(np.abs(np.concatenate(fit.errors))))
        # With water, a poor fit is a compromise with the estimate, and so still better than the estimate.
        if estimate or residual < _WORST_MEDIAN_ERROR:
            points = [point for side in fit.used for point in side]
            rows.append(
                pair_row(key, _solubility(database, fit, estimate), len(points), residual, [p.source for p in points])
            )
    return rows


def _solubility(database: Database, fit: BinaryFit, estimate: tuple[Affinity, str] | None) -> Solubility:
    bases, deviations = list(fit.bases), []
    for side, (points, errors) in enumerate(zip(fit.used, fit.errors, strict=True)):
        if points:
            one_source = database.constant("sd_edge" if bases[side] == "edge" else "sd_gamma")
            sources = len({point.source for point in points})
            deviations.append(float(np.hypot(one_source, np.median(np.abs(errors))) / np.sqrt(min(sources, 9))))
        elif estimate:
            deviations.append(float(estimate[0].deviations[side, 0]))
            bases[side] = "structure" if side else estimate[1]
    return Solubility(fit.nrtl, (bases[0], bases[1]), (deviations[0], deviations[1]), fit.T_range)


def with_unifac_errors(database: Database) -> Database:
    """Measure both UNIFAC tiers on the fitted pairs without water, none of which they were tuned on here."""
    errors: dict[str, list[float]] = {"unifac": [], "analogy": []}
    for row in database.rows("lle_binary"):
        T = np.array([np.mean([float(row["Tmin"]), float(row["Tmax"])])])
        if row["CAS2"] == WATER or not AMBIENT[0] < T[0] < AMBIENT[1]:
            continue
        compounds = [load_substance(row[column]) for column in ("CAS1", "CAS2")]
        fitted = limiting_ln_gammas(from_row(row).nrtl.at(T))[0]
        for basis, found in errors.items():
            with suppress(MissingProperty):
                model = own_unifac(compounds)[0] if basis == "unifac" else similar_unifac(compounds, replace_all=True)
                found.extend(limiting_ln_gammas(pair_from_model(model, False).at(T))[0] - fitted)
    return with_constants(database, {f"sd_{basis}": robust_deviation(np.array(e)) for basis, e in errors.items()})


def with_published_pairs(database: Database) -> Database:
    """Rows, marked as estimates, for the pairs that have a published k and no solubility data."""
    rows = list(database.rows("lle_binary"))
    for published in database.rows("interfacial_binaries"):
        key = pair_key(published["CAS1"], published["CAS2"])
        if not database.of_pair("lle_binary", *key):
            estimate = from_binary_evidence(database, *map(load_substance, key))
            rows.append(
                pair_row(
                    key,
                    estimate,
                    0,
                    None,
                    [estimate.references or "trend of the compounds in water_affinity"],
                )
            )
    return database.replacing(lle_binary=rows)


def pair_row(key: PairKey, solubility: Solubility, points: int, residual: float | None, sources: Iterable[str]) -> Row:
    pair = solubility.nrtl
    numbers = {
        "alpha": pair.alpha, "curved_from": pair.curved[0], "curved_to": pair.curved[1],
        "Tmin": solubility.T_range[0], "Tmax": solubility.T_range[1],
    }  # fmt: skip
    return {
        "name1": name_of(key[0]), "CAS1": key[0], "name2": name_of(key[1]), "CAS2": key[1],
        **{c: f"{v:.10g}" for c, v in zip(COEFFICIENT_COLUMNS, pair.coefficients.ravel(), strict=True)},
        **{name: f"{value:.6g}" for name, value in numbers.items()},
        "basis1": solubility.bases[0], "basis2": solubility.bases[1],
        "sd1": f"{solubility.deviations[0]:.3f}", "sd2": f"{solubility.deviations[1]:.3f}",
        "points": str(points), "residual": "" if residual is None else f"{residual:.4f}",
        "source": references(sources),
    }  # fmt: skip


def references(sources: Iterable[str]) -> str:
    return "; ".join(sorted(set(sources)))
