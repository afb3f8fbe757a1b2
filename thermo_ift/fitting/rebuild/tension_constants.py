"""The constants of the interfacial tension: the estimates of k, the monolayer, and each tier's standard error.

The estimates are fitted to trusted measured tensions and to the curves that the published k give. An error grows
about as the square root of the tension, so that a "scaled" error is divided by that root, with both in mN/m.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.bulk.equilibrium.split import Liquids, split
from thermo_ift.estimates.interfacial import pair_k, solute_k
from thermo_ift.estimates.interfacial.mixture import Interactions, default_liquid
from thermo_ift.estimates.interfacial.pair import Pair, pair_in
from thermo_ift.fitting.rebuild.constants import ONE_SIGMA_QUANTILE, robust_deviation, with_constants
from thermo_ift.io.package_data import Row
from thermo_ift.models import wang_anderko_2013 as wang
from thermo_ift.models import yoon_2009 as yoon
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.substances.properties import molar_volumes
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters.identifiers import WATER

_MILLI = 1e3  # mN/m in one N/m

# Binaries. The limits are assumed.
_SAMPLED_T_RANGE = (273.15, 373.15)  # K. A published curve is sampled within this range.
_MIN_TENSION = 0.2  # mN/m. A lower one is too near the critical point to be fitted.
_MIN_DRIFT_SPAN = 30  # K. A binary must span more than this to show how its error drifts with T.
_ROOM_T_WINDOW = 6  # K about 25 C, within which two laboratories' values are compared
_RULE_START = pair_k.Rule(volume=80.0, power=1.5, hydroxyl_power=1.0, slope=0.0, organic=1.5)
_BINARY_LOSS_SCALE = 0.2  # of a scaled error

# Ternaries of an oil, a solute and water, in that order.
_OIL, _SOLUTE, _WATER = range(3)
_FEED_SOLUTE_FRACTIONS = np.array([0.01, 0.02, 0.05, *np.arange(0.1, 0.75, 0.05)])
_SOLUTE_START = (8.0, 0.0, 0.0)
_SOLUTE_LOSS_SCALE = 0.5  # mN/m
_MIN_RELATIVE_FALL = 0.1  # The assumed floor under the fall in tension by which a ternary's error is scaled
# The published k are themselves in error. The 2013 paper's mean error on these ternaries is 0.88 mN/m, which is
# scaled here by their typical tension of 10 mN/m and by an assumed relative fall of 0.7.
_PUBLISHED_TERNARY_ERROR = 0.88 / np.sqrt(10 * 0.7)

# The monolayer.
_MONOLAYER_START = (2.0, 6.0)  # the coverage in micromol/m^2, and the additives' tension in mN/m
_MONOLAYER_LOSS_SCALE = 1.0  # mN/m


def _fit(errors_of: Callable[[Floats], Sequence[Floats]], start: Sequence[float], loss_scale: float) -> Floats:
    """Return the variables that minimise a soft L1 loss on each system's errors, with every system weighing alike."""

    def residuals(x: Floats) -> Floats:
        return np.concatenate([errors / np.sqrt(len(errors)) for errors in errors_of(x)])

    result = least_squares(residuals, start, loss="soft_l1", f_scale=loss_scale, x_scale="jac", ftol=1e-6)
    return np.asarray(result.x)


def _pair_of_row(database: Database, row: Row) -> Pair:
    return pair_in(database, load_substance(row["CAS1"]), load_substance(row["CAS2"]))


class _BinaryCase(NamedTuple):
    """A pair's known tensions in mN/m, with its liquids and molar volumes. The point nearest 25 C comes first."""

    pair: Pair
    is_measured: bool
    T: Floats
    sigma: Floats
    phases: Floats
    volumes: Floats

    def scaled_errors(self, k_values: Sequence[Floats]) -> Floats:
        """Return the scaled errors of the tensions that the pair's two k give."""
        tension = pair_k.binary_tension(self.T, self.phases, self.volumes, *k_values) * _MILLI
        return np.asarray((tension - self.sigma) / np.sqrt(self.sigma))

    def errors_of_rule(self, rule: pair_k.Rule) -> Floats:
        """Return the scaled errors with the k that a rule estimates."""
        k = rule.k(self.pair.compounds, self.T, self.phases, self.volumes)
        return self.scaled_errors((k, k))


def with_binary_constants(database: Database) -> Database:
    """Return the database with the rule for a binary's k, and the standard error of each tier of k."""
    cases = _binary_cases(database)
    aqueous = [case for case in cases if case.pair.aqueous]
    organic = [case for case in cases if not case.pair.aqueous and _has_fitted_solubility(case.pair)]

    def errors_of(x: Floats) -> list[Floats]:
        return [case.errors_of_rule(pair_k.Rule(*x)) for case in aqueous + organic]

    rule = pair_k.Rule(*_fit(errors_of, _RULE_START, _BINARY_LOSS_SCALE))

    # The rule has five coefficients for some forty systems, so that these are close to leave-one-out errors.
    errors_near_room = []
    drifts = []
    for case in aqueous:
        errors = case.errors_of_rule(rule)
        if case.is_measured:
            errors_near_room.append(errors[0])
        if np.ptp(case.T) > _MIN_DRIFT_SPAN:
            drifts.append((errors[-1] - errors[0]) / (case.T[-1] - case.T[0]))

    values = {
        **{f"k_{name}": value for name, value in rule._asdict().items()},
        "scatter_estimated": robust_deviation(np.array(errors_near_room)),
        "scatter_published": robust_deviation(_errors_of_published_k(database, cases)),
        "scatter_calibrated": _scatter_between_laboratories(database),
        "scatter_per_kelvin": robust_deviation(np.array(drifts)),
    }
    return with_constants(database, values)


def _has_fitted_solubility(pair: Pair) -> bool:
    return pair.solubility is not None and pair.solubility.tier == "fitted"


def _binary_cases(database: Database) -> list[_BinaryCase]:
    """Return a case for each pair that has a published k, and then one for each that has measured tensions."""
    cases = []
    for row in database.rows("interfacial_binaries"):
        pair = _pair_of_row(database, row)
        if published := pair_k.published(database, "interfacial_binaries", *pair.CASs):
            T_min = max(published.T_range[0], _SAMPLED_T_RANGE[0])
            T_max = min(published.T_range[1], _SAMPLED_T_RANGE[1])
            cases.append(_binary_case(pair, np.linspace(T_min, T_max, 5), measured=None))

    for pair in dict.fromkeys(_pair_of_row(database, row) for row in database.rows("measured_tensions")):
        if points := pair_k.measured_tensions(database, *pair.CASs, dated_only=False):
            T = np.array([point.T for point in points])
            cases.append(_binary_case(pair, T, measured=np.array([point.sigma for point in points])))
    return cases


def _binary_case(pair: Pair, T: Floats, measured: Floats | None) -> _BinaryCase:
    """Return a pair's case from measured tensions in N/m, or else from those that its published k gives."""
    assert pair.solubility is not None
    phases = miscibility_gap(pair.solubility.nrtl.at(T), len(T)).phases
    volumes = molar_volumes(pair.compounds, T)
    sigma = pair_k.binary_tension(T, phases, volumes, *pair.bare.at(T)) if measured is None else measured
    sigma = sigma * _MILLI
    kept = [i for i in np.argsort(np.abs(T - T_ROOM)) if sigma[i] > _MIN_TENSION]
    return _BinaryCase(pair, measured is not None, T[kept], sigma[kept], phases[kept], volumes[kept])


def _errors_of_published_k(database: Database, cases: Sequence[_BinaryCase]) -> Floats:
    """Return each measured pair's mean scaled error, with the published k on this project's solubilities."""
    errors = []
    for case in cases:
        published = pair_k.published(database, "interfacial_binaries", *case.pair.CASs)
        if case.is_measured and published:
            errors.append(case.scaled_errors(published.at(case.T)).mean())
    return np.array(errors)


def _scatter_between_laboratories(database: Database) -> float:
    """Return the scaled standard deviation between sources for one pair near 25 C, with conflicting ones included."""
    by_compound: dict[str, dict[str, float]] = defaultdict(dict)
    for row in database.rows("measured_tensions"):
        if abs(float(row["T"] or T_ROOM) - T_ROOM) < _ROOM_T_WINDOW:
            by_compound[row["CAS1"]].setdefault(row["source"], float(row["sigma"]))

    deviations = []
    for by_source in by_compound.values():
        if len(by_source) > 1:
            tensions = np.array(list(by_source.values()))
            deviations.append(tensions.std(ddof=1) / np.sqrt(tensions.mean()))
    return float(np.quantile(deviations, ONE_SIGMA_QUANTILE))


class TernaryCase(NamedTuple):
    """One of the 2013 paper's ternaries (oil, solute, water) along its binodal, with the water-rich liquid first.

    `sigma` holds the tensions that the published k give, in N/m. `binary_k` holds the k of both pairs with water,
    and `features` what the estimate of the third k depends on.
    """

    name: str
    T: Floats
    phases: Floats
    sigma: Floats
    volumes: Floats
    binary_k: list[tuple[int, int, Floats]]
    features: Floats

    def estimated(self, coefficients: Floats) -> Floats:
        """Return the tensions in N/m, with the k between oil and solute estimated from these coefficients."""
        added_volume = 1e-6 * np.exp(self.features @ coefficients) * self.phases[:, 0, _WATER]
        interactions = [*self.binary_k, (_OIL, _SOLUTE, added_volume / self.volumes[:, _SOLUTE])]
        return np.asarray(wang.tension(self.T, *pair_k.by_component(self.phases), list(self.volumes.T), interactions))

    def errors(self, coefficients: Floats) -> Floats:
        """Return the estimated tensions less the published ones, in mN/m."""
        return (self.estimated(coefficients) - self.sigma) * _MILLI


def with_solute_constants(database: Database) -> Database:
    """Return the database with the coefficients of the estimated k between oil and solute, and its standard error.

    Each ternary is left out in turn. Its errors are also scaled by the root of the tension's relative fall, since
    they vanish without the solute.
    """
    cases = ternary_cases(database)
    scaled_errors = []
    for case in cases:
        others = [other for other in cases if other is not case]
        errors = case.errors(solute_coefficients(others))
        relative_fall = np.maximum(1 - case.sigma / case.sigma.max(), _MIN_RELATIVE_FALL)
        scaled_errors.append(errors / np.sqrt(case.sigma * _MILLI * relative_fall))

    values = dict(zip(solute_k.COEFFICIENTS, solute_coefficients(cases).tolist(), strict=True))
    error_of_estimate = robust_deviation(np.concatenate(scaled_errors))
    values["scatter_mixture"] = float(np.hypot(error_of_estimate, _PUBLISHED_TERNARY_ERROR))
    return with_constants(database, values)


def ternary_cases(database: Database) -> list[TernaryCase]:
    """Return each published ternary, from equal amounts of oil and water with solute added up to the plait point."""
    # The model reads these coefficients, which a rebuild has not yet fitted. A published k does not depend on them.
    database = with_constants(database, dict.fromkeys(solute_k.COEFFICIENTS, 0.0))
    return [_ternary_case(database, row) for row in database.rows("interfacial_solutes")]


def _ternary_case(database: Database, row: Row) -> TernaryCase:
    compounds = [load_substance(CAS) for CAS in (row["CAS1"], row["CAS2"], WATER)]
    half_of_rest = (1 - _FEED_SOLUTE_FRACTIONS) / 2
    feeds = np.column_stack([half_of_rest, _FEED_SOLUTE_FRACTIONS, half_of_rest])
    T = np.full(len(feeds), float(row["Tmax"]))
    liquid_count, phases, _ = split(default_liquid(compounds, database).at(T), feeds)

    has_two_liquids = liquid_count == Liquids.TWO
    T = T[has_two_liquids]
    phases = phases[has_two_liquids]
    is_water_first = phases[:, 0, _WATER] > phases[:, 1, _WATER]
    phases = np.where(is_water_first[:, None, None], phases, phases[:, ::-1])

    interactions = Interactions(compounds, database, calibrate=True)
    published_k = list(interactions.at(T, *pair_k.by_component(phases)))
    volumes = molar_volumes(compounds, T)
    pairs = solute_k.OilAndSolute(
        oil_water=interactions.pairs[_OIL, _WATER],
        solute_water=interactions.pairs[_SOLUTE, _WATER],
        oil_solute=_pair_of_row(database, row),
    )
    return TernaryCase(
        name=f"{row['name1']} + {row['name2']}",
        T=T,
        phases=phases,
        sigma=wang.tension(T, *pair_k.by_component(phases), list(volumes.T), published_k),
        volumes=volumes,
        binary_k=[(i, j, k) for i, j, k in published_k if _WATER in (i, j)],
        features=pairs.features(),
    )


def solute_coefficients(cases: Sequence[TernaryCase]) -> Floats:
    """Return the coefficients of the estimated k between oil and solute that best follow these ternaries."""
    return _fit(lambda x: [case.errors(x) for case in cases], _SOLUTE_START, _SOLUTE_LOSS_SCALE)


def with_monolayer_constants(database: Database) -> Database:
    """Return the database with the monolayer's coverage, the molar volume that it holds for, and its standard error.

    Each of Yoon's blends is left out in turn. Its error is scaled by the root of the monolayer's distance from the
    linear mixing rule.
    """
    xs, sigma = yoon_blends(database)
    CCl4_tension = sigma[-1]
    scaled_errors = []
    for i in range(1, len(xs) - 1):
        coverage, additive_tension = fit_monolayer(np.delete(xs, i, axis=0), np.delete(sigma, i), CCl4_tension)
        pure_tensions = [CCl4_tension, additive_tension]
        predicted, _ = yoon.monolayer(T_ROOM, list(xs[i]), pure_tensions, coverage)
        below_linear = yoon.linear_mole(list(xs[i]), pure_tensions) - predicted
        scaled_errors.append((predicted - sigma[i]) * _MILLI / np.sqrt(below_linear * _MILLI))

    coverage, _ = fit_monolayer(xs, sigma, CCl4_tension)
    values = {
        "monolayer_volume": 1e-3 / _additive_concentration(database),
        "monolayer_coverage": coverage,
        "scatter_monolayer": robust_deviation(np.array(scaled_errors)),
    }
    return with_constants(database, values)


def _additive_concentration(database: Database) -> float:
    """Return the molar density of Yoon's three additives together, in kmol/m^3."""
    return sum(float(row["Vfl"]) * float(row["rho"]) / float(row["MW"]) for row in database.rows("yoon_additives"))


def yoon_blends(database: Database) -> tuple[Floats, Floats]:
    """Return the blends of Yoon's Table S1, and their tensions in N/m. The last is pure carbon tetrachloride.

    A blend is given as the mole fractions of carbon tetrachloride and of the three additives together.
    """
    rows = database.rows("yoon_blends")
    volume_fractions = np.array([float(row["Vfl_CCl4"]) for row in rows])
    CCl4_moles = volume_fractions * float(rows[-1]["rho"]) / load_substance("CCl4").MW
    additive_moles = (1 - volume_fractions) * _additive_concentration(database)
    sigma = np.array([float(row["sigma"]) for row in rows]) / _MILLI
    return normalized(np.column_stack([CCl4_moles, additive_moles])), sigma


def fit_monolayer(xs: Floats, sigma: Floats, pure: float) -> tuple[float, float]:
    """Return the coverage in mol/m^2 and the second component's tension in N/m, for an ideal monolayer at 25 C.

    `pure` is the first component's tension, which is not fitted.
    """

    def errors_of(x: Floats) -> list[Floats]:
        coverage, tension = x
        calculated, _ = yoon.monolayer(np.array(T_ROOM), list(xs.T), [pure, tension / _MILLI], coverage * 1e-6)
        return [(calculated - sigma) * _MILLI]

    coverage, tension = _fit(errors_of, _MONOLAYER_START, _MONOLAYER_LOSS_SCALE)
    return coverage * 1e-6, tension / _MILLI
