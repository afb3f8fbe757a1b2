"""The coefficients of the estimates for k, the monolayer's coverage, and every tier's standard error.

The estimates learn from trusted measured tensions and from the curves that the published k give.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.bulk.equilibrium.split import Liquids, split
from thermo_ift.estimates.interfacial import pair_k as k
from thermo_ift.estimates.interfacial import solute_k as solute
from thermo_ift.estimates.interfacial.mixture import Interactions, default_liquid
from thermo_ift.estimates.interfacial.pair import Pair, pair_in
from thermo_ift.fitting.rebuild.constants import robust_deviation, with_constants
from thermo_ift.io.package_data import Row
from thermo_ift.models import wang_anderko_2013 as wang
from thermo_ift.models import yoon_2009 as yoon
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.substances.properties import molar_volumes
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters.identifiers import WATER

_MILLI = 1e3


class _Case(NamedTuple):
    """A pair's known tensions in mN/m, the one nearest room temperature first, and its tie lines there."""

    pair: Pair
    measured: bool
    T: Floats
    sigma: Floats
    phases: Floats
    volumes: Floats

    def errors(self, rule: k.Rule) -> Floats:
        """Over the square root of the tension, which is how errors grow."""
        estimate = rule.k(self.pair.compounds, self.T, self.phases, self.volumes)
        tension = k.binary_tension(self.T, self.phases, self.volumes, estimate, estimate) * _MILLI
        return (tension - self.sigma) / np.sqrt(self.sigma)


def _pair(database: Database, row: Row) -> Pair:
    return pair_in(database, load_substance(row["CAS1"]), load_substance(row["CAS2"]))


def _cases(database: Database) -> list[_Case]:
    def case(pair: Pair, T: Floats, sigma: Floats | None) -> _Case:
        assert pair.solubility is not None
        phases, volumes = (
            miscibility_gap(pair.solubility.nrtl.at(T), len(T)).phases,
            molar_volumes(pair.compounds, T),
        )
        values = (k.binary_tension(T, phases, volumes, *pair.bare.at(T)) if sigma is None else sigma) * _MILLI
        order = [i for i in np.argsort(np.abs(T - T_ROOM)) if values[i] > 0.2]
        return _Case(pair, sigma is not None, T[order], values[order], phases[order], volumes[order])

    cases = []
    for row in database.rows("interfacial_binaries"):
        if published := k.published(database, "interfacial_binaries", *(pair := _pair(database, row)).CASs):
            low, high = published.T_range
            cases.append(case(pair, np.linspace(max(low, 273.15), min(high, 373.15), 5), None))
    for pair in dict.fromkeys(_pair(database, row) for row in database.rows("measured_tensions")):
        if measured := k.measured_tensions(database, *pair.CASs, dated_only=False):
            cases.append(case(pair, np.array([m.T for m in measured]), np.array([m.sigma for m in measured])))
    return cases


def _fit(errors: Callable[[Floats], Sequence[Floats]], start: Sequence[float], scale: float) -> Floats:
    """Robust least squares in which each system counts once."""

    def residuals(x: Floats) -> Floats:
        return np.concatenate([values / np.sqrt(len(values)) for values in errors(x)])

    best: Floats = least_squares(residuals, start, loss="soft_l1", f_scale=scale, x_scale="jac", ftol=1e-6).x
    return best


def with_binary_constants(database: Database) -> Database:
    cases = _cases(database)
    aqueous, organic = ([case for case in cases if case.pair.aqueous == wet] for wet in (True, False))
    organic = [case for case in organic if case.pair.solubility and case.pair.solubility.tier == "fitted"]
    rule = k.Rule(*_fit(lambda x: [c.errors(k.Rule(*x)) for c in aqueous + organic], [80.0, 1.5, 1.0, 0.0, 1.5], 0.2))

    # The rule has five coefficients for some forty systems, so that these are close to left-out errors.
    errors = [case.errors(rule) for case in aqueous]
    drift = [(e[-1] - e[0]) / (c.T[-1] - c.T[0]) for c, e in zip(aqueous, errors, strict=True) if np.ptp(c.T) > 30]
    values = {
        **{f"k_{name}": value for name, value in rule._asdict().items()},
        "scatter_estimated": robust_deviation(np.array([case.errors(rule)[0] for case in aqueous if case.measured])),
        "scatter_published": robust_deviation(_published_errors(cases)),
        "scatter_calibrated": _between_laboratories(database),
        "scatter_per_kelvin": robust_deviation(np.array(drift)),
    }  # fmt: skip
    return with_constants(database, values)


def _published_errors(cases: Sequence[_Case]) -> Floats:
    """The published k on our solubilities, against measurements."""
    errors = []
    for case in cases:
        if case.measured and (published := k.published(case.pair.database, "interfacial_binaries", *case.pair.CASs)):
            tension = k.binary_tension(case.T, case.phases, case.volumes, *published.at(case.T)) * _MILLI
            errors.append(((tension - case.sigma) / np.sqrt(case.sigma)).mean())
    return np.array(errors)


def _between_laboratories(database: Database) -> float:
    """How far one source lies from another for the same pair near room temperature, conflicts included."""
    values: dict[str, dict[str, float]] = defaultdict(dict)
    for row in database.rows("measured_tensions"):
        if abs(float(row["T"] or T_ROOM) - T_ROOM) < 6:
            values[row["CAS1"]].setdefault(row["source"], float(row["sigma"]))
    groups = [np.array(list(group.values())) for group in values.values() if len(group) > 1]
    return float(np.quantile([group.std(ddof=1) / np.sqrt(group.mean()) for group in groups], 0.68))


class TernaryCase(NamedTuple):
    """One of the paper's ternaries (oil, solute, water) along its binodal, with the published k's tensions."""

    name: str
    T: Floats
    phases: Floats
    sigma: Floats
    volumes: Floats
    binary_k: list[tuple[int, int, Floats]]
    features: Floats

    def estimated(self, coefficients: Floats) -> Floats:
        added = 1e-6 * np.exp(self.features @ coefficients) * self.phases[:, 0, 2]
        interactions = [*self.binary_k, (0, 1, added / self.volumes[:, 1])]
        sigma: Floats = wang.tension(self.T, *k.by_component(self.phases), list(self.volumes.T), interactions)
        return sigma

    def errors(self, coefficients: Floats) -> Floats:
        return (self.estimated(coefficients) - self.sigma) * _MILLI


def ternary_cases(database: Database) -> list[TernaryCase]:
    """Each from equal amounts of oil and water, with solute added in steps until the plait point."""
    solute_fractions = np.array([0.01, 0.02, 0.05, *np.arange(0.1, 0.75, 0.05)])
    feeds = np.column_stack([(1 - solute_fractions) / 2, solute_fractions, (1 - solute_fractions) / 2])
    parameters, cases = (
        Parameters(with_constants(database, dict.fromkeys(solute.COEFFICIENTS, 0.0))),
        [],
    )
    for row in database.rows("interfacial_solutes"):
        compounds = [load_substance(CAS) for CAS in (row["CAS1"], row["CAS2"], WATER)]
        T = np.full(len(feeds), float(row["Tmax"]))
        count, phases, _ = split(default_liquid(compounds, database_of(parameters)).at(T), feeds)
        T, phases = T[count == Liquids.TWO], phases[count == Liquids.TWO]
        phases = np.where(phases[:, :1, 2:] > phases[:, 1:, 2:], phases, phases[:, ::-1])
        interactions, volumes = Interactions(compounds, database_of(parameters), True), molar_volumes(compounds, T)
        published = list(interactions.at(T, *k.by_component(phases)))
        binary_k = [(i, j, value) for i, j, value in published if 2 in (i, j)]
        features = solute.OilAndSolute(
            interactions.pairs[0, 2], interactions.pairs[1, 2], _pair(database_of(parameters), row)
        ).features()
        sigma = wang.tension(T, *k.by_component(phases), list(volumes.T), published)
        name = f"{row['name1']} + {row['name2']}"
        cases.append(TernaryCase(name, T, phases, sigma, volumes, binary_k, features))
    return cases


def solute_coefficients(cases: Sequence[TernaryCase]) -> Floats:
    return _fit(lambda x: [case.errors(x) for case in cases], [8.0, 0.0, 0.0], 0.5)


def with_solute_constants(database: Database) -> Database:
    cases = ternary_cases(database)
    scaled = []
    for case in cases:
        errors = case.errors(solute_coefficients([other for other in cases if other is not case]))
        moved = 1 - case.sigma / case.sigma.max()
        scaled.append(errors / np.sqrt(case.sigma * _MILLI * np.maximum(moved, 0.1)))
    # The paper's own mean error on these ternaries, 0.88 mN/m, at their typical tension of 10 mN/m.
    scatter = float(np.hypot(robust_deviation(np.concatenate(scaled)), 0.88 / np.sqrt(10 * 0.7)))
    values = dict(zip(solute.COEFFICIENTS, solute_coefficients(cases).tolist(), strict=True))
    return with_constants(database, values | {"scatter_mixture": scatter})


def _additive_amount(database: Database) -> float:
    """In kmol/m^3."""
    return sum(float(row["Vfl"]) * float(row["rho"]) / float(row["MW"]) for row in database.rows("yoon_additives"))


def yoon_blends(database: Database) -> tuple[Floats, Floats]:
    """Table S1 as mole fractions of carbon tetrachloride and of the three additives together; its tensions."""
    rows = database.rows("yoon_blends")
    fraction = np.array([float(row["Vfl_CCl4"]) for row in rows])
    additives = _additive_amount(database)
    amounts = np.column_stack(
        [fraction * float(rows[-1]["rho"]) / load_substance("CCl4").MW, (1 - fraction) * additives]
    )
    return normalized(amounts), np.array([float(row["sigma"]) for row in rows]) / _MILLI


def fit_monolayer(xs: Floats, sigma: Floats, pure: float) -> tuple[float, float]:
    """The coverage and the second component's tension, for an ideal monolayer at room temperature."""

    def errors(x: Floats) -> list[Floats]:
        layer = yoon.monolayer(np.array(T_ROOM), list(xs.T), [pure, x[1] / _MILLI], x[0] * 1e-6)[0]
        return [(layer - sigma) * _MILLI]

    coverage, tension = _fit(errors, [2.0, 6.0], 1.0)
    return coverage * 1e-6, tension / _MILLI


def with_monolayer_constants(database: Database) -> Database:
    xs, sigma = yoon_blends(database)
    scaled = []
    for i in range(1, len(xs) - 1):
        coverage, tension = fit_monolayer(np.delete(xs, i, axis=0), np.delete(sigma, i), sigma[-1])
        pure = [sigma[-1], tension]
        layer = yoon.monolayer(T_ROOM, list(xs[i]), pure, coverage)[0]
        scaled.append((layer - sigma[i]) * _MILLI / np.sqrt((yoon.linear_mole(list(xs[i]), pure) - layer) * _MILLI))
    coverage = fit_monolayer(xs, sigma, sigma[-1])[0]
    database = with_constants(database, {"monolayer_volume": 1e-3 / _additive_amount(database)})
    return with_constants(
        database, {"monolayer_coverage": coverage, "scatter_monolayer": robust_deviation(np.array(scaled))}
    )
