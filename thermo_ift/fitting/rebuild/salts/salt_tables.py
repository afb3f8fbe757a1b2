"""The table ``salt_surface`` of Langmuir terms against air, and the constants of the estimates for salts."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from thermo_ift.api.liquid_liquid import LiquidLiquid
from thermo_ift.api.liquid_vapor import LiquidVapor
from thermo_ift.api.salt_amounts import sea_salt
from thermo_ift.estimates.electrolytes.speciation import aqueous, reach
from thermo_ift.fitting.rebuild.constants import robust_deviation, with_constants
from thermo_ift.fitting.rebuild.salts.ion_estimates import ion_volumes, with_ion_estimates
from thermo_ift.fitting.rebuild.salts.salt_measurements import (
    SODIUM_CHLORIDE,
    SaltIons,
    Series,
    cation_charge,
    is_plausible,
    salt_series,
    setschenow_constants,
    water_tension,
)
from thermo_ift.fitting.rebuild.salts.salt_trends import doubtful_trends, in_proportion_to_T
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM, WATER_MASS, R
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.overlay import Parameters
from thermo_ift.pipeline.warning import quietly
from thermo_ift.substances import ions
from thermo_ift.substances.properties import molar_volume
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters.identifiers import WATER

SeriesBySalt = Mapping[SaltIons, Sequence[Series]]

_MIN_POINTS = 10  # A salt with fewer gets no row. One correlation gives at least this many.
_CORRELATION_WEIGHT = 0.3  # of a point from a correlation, beside a measured one; assumed
_LOSS_SCALE = 0.3  # mN/m. A larger residual counts linearly.
_PRIOR_WEIGHTS = np.array([1e-3, 0.02, 0.02, 0.02])  # These regularise the four fitted variables towards their start.

# A published row is kept if its mean error is below both of these.
_MAX_PUBLISHED_TENSION_ERROR = 0.02  # relative to the tension
_MAX_PUBLISHED_RISE_ERROR = 0.3  # relative to the rise

# A sulfate's activity rises too slowly for its tension, so that its linear continuation has to begin early. Each
# entry is a fraction of the activity model's highest molality, and the assumed penalty factor on that fit's cost.
_CONTINUATION_STARTS = ((1.0, 1.0), (0.5, 1.5), (0.03, 2.0))

# K. The published Gamma of LiCl falls too fast in the cold, to 2.4 % below Conde's tension at 10 C, and is clamped.
_T_MIN_OVERRIDES = {("Li+", "Cl-"): T_ROOM}

# At 25 C these published terms agree with measurement within about 0.5 mN/m, up to 3 mol/kg. Those measurements are not
# among a rebuild's, where MgCl2 has only Dutcher's correlation, which lies 2 mN/m higher at 2.5 mol/kg.
_PUBLISHED_HOLDS_AT_25_C = {("Mg+2", "Cl-")}


def with_salt_tables(database: Database, folder: Path) -> Database:
    """Return the database with ``ion_estimates``, ``salt_surface`` and the salts' constants fitted."""
    salts = salt_series(folder, database)
    volumes, volume_slope = ion_volumes()
    database = with_constants(database, {"salt_volume_slope": volume_slope, **_setschenow_line(folder)})

    # These come from running the finished model, which already reads them.
    placeholders = ("salt_error", "salt_estimate_error", "salt_at_oil", "salt_at_oil_whole", "salt_at_oil_error")
    database = with_constants(database, dict.fromkeys(placeholders, 0.0))
    database = with_ion_estimates(database, salts, volumes)

    # Seawater counts as NaCl. A first fit gives what its other salts add, and the second is corrected for that.
    first_fit = database.replacing(salt_surface=surface_rows(database, salts, hold_trends=False))
    corrected = dict(salts)
    corrected[SODIUM_CHLORIDE] = [
        _without_minor_salts(first_fit, series) if series.kind == "seawater" else series
        for series in salts[SODIUM_CHLORIDE]
    ]
    database = database.replacing(salt_surface=surface_rows(database, corrected, hold_trends=False))

    database = _with_standard_errors(database, salts)
    database = _with_oil_ratios(database)
    # A replaced trend is an estimate. It comes last, so that nothing else is fitted to it.
    return database.replacing(salt_surface=surface_rows(database, corrected))


def _setschenow_line(folder: Path) -> dict[str, float]:
    """Return the straight line of the Setschenow constant, in L/mol, against a compound's volume in cm^3/mol."""
    points = [(molar_volume(load_substance(CAS), T_ROOM) * 1e6, k) for CAS, k in setschenow_constants(folder)]
    volumes, constants = np.array(points).T
    slope, intercept = np.polyfit(volumes, constants, 1)
    return {"setschenow_constant": intercept, "setschenow_per_volume": slope}


class _Term(NamedTuple):
    """A Langmuir term with a linear continuation, whose rise in mN/m is

        -R (Gamma1 T + Gamma2) ln(1 + K1 a) + beyond max(m - m_max, 0) T / 298.15 K.

    Gamma1 + Gamma2 / T is in mmol/m^2, and the salt's activity a is taken at no more than m_max.
    """

    Gamma1: float
    Gamma2: float
    K1: float
    beyond: float


class _Validity(NamedTuple):
    """A term's range and error. Its continuation begins at `m_max` and its evidence ends at `m_known`, in mol/kg."""

    m_max: float
    m_known: float
    Tmin: float
    Tmax: float
    deviation: float  # mN/m


def _salt_activity(database: Database, pair: SaltIons, T: Floats, m: Floats) -> Floats:
    """Return the activity of eq 16 for a single salt, on the mole-fraction scale."""
    counts = ions.counts(*pair)
    molalities = {ion: n * m for ion, n in zip(pair, counts, strict=True)}
    activities = aqueous(database).activities(T, {}, molalities)
    factors = [(activities[ion] / molalities[ion]) ** (n / sum(counts)) for ion, n in zip(pair, counts, strict=True)]
    mean_gamma = np.prod(factors, axis=0)
    return np.asarray(WATER_MASS * mean_gamma * m * np.prod(counts) ** 0.5)


class _SaltRegression:
    """The fit of a `_Term` to one salt's points, for one choice of `m_max`. Tensions are in mN/m."""

    def __init__(self, database: Database, pair: SaltIons, all_series: Sequence[Series], m_max: float) -> None:
        self.T = np.concatenate([series.T for series in all_series])
        self.m = np.concatenate([series.m for series in all_series])
        self.m_max = min(m_max, self.m.max())
        self._rise = np.concatenate([series.rise for series in all_series]) * 1e3
        weights = [_CORRELATION_WEIGHT if series.kind == "correlation" else 1.0 for series in all_series]
        self._weights = np.repeat(weights, [len(series.T) for series in all_series])
        self._activity = _salt_activity(database, pair, self.T, np.minimum(self.m, self.m_max))

    def rise(self, term: _Term) -> Floats:
        """Return the calculated rise at each point."""
        continuation = term.beyond * np.maximum(self.m - self.m_max, 0.0) * self.T / T_ROOM
        langmuir = -R * (term.Gamma1 * self.T + term.Gamma2) * np.log1p(term.K1 * self._activity)
        return np.asarray(continuation + langmuir)

    def errors(self, term: _Term) -> Floats:
        """Return the calculated rise less the given one, at each point."""
        return np.asarray(self.rise(term) - self._rise)

    def fit(self, fixed: Sequence[float] = ()) -> tuple[_Term, float]:
        """Return the best term and its cost. Its first parameters are set to `fixed`, and the others are fitted.

        The objective is a soft L1 loss on the weighted errors, regularised towards the starting values.
        """

        def term_of(x: Floats) -> _Term:
            # `amplitude` is the rise at 25 C for a unit of the logarithm.
            amplitude, trend, ln_K, beyond = x
            free = [-(amplitude + trend) / (R * T_ROOM), trend / R, float(np.exp(ln_K)), float(beyond)]
            return _Term(*fixed, *free[len(fixed) :])

        mean_slope = float(self._rise @ self.m / (self.m @ self.m))
        start = np.array([3 * mean_slope, 0.0, 3.0, mean_slope])

        def residuals(x: Floats) -> Floats:
            return np.append(self.errors(term_of(x)) * self._weights, _PRIOR_WEIGHTS * (x - start))

        result = least_squares(residuals, start, loss="soft_l1", f_scale=_LOSS_SCALE, xtol=1e-12, ftol=1e-12)
        return term_of(result.x), result.cost

    def confirms(self, published: Row) -> bool:
        """Return whether a published term follows the points below `m_max` and within its own temperature range."""
        in_range = (self.m <= self.m_max) & (float(published["Tmin"]) <= self.T) & (float(published["Tmax"]) >= self.T)
        errors = np.abs(self.errors(_published_term(published)))[in_range]
        rise = self._rise[in_range]
        tension = 1e3 * water_tension(self.T[in_range]) + rise
        follows_tension = (errors / tension).mean() < _MAX_PUBLISHED_TENSION_ERROR
        follows_rise = errors.sum() < _MAX_PUBLISHED_RISE_ERROR * rise.sum()
        return bool(follows_tension and follows_rise)


def surface_rows(database: Database, salts: SeriesBySalt, hold_trends: bool = True) -> list[Row]:
    """Return a row of ``salt_surface`` for each salt that has enough verified and plausible points."""
    doubtful = doubtful_trends(salts) if hold_trends else set()
    rows = []
    for pair, all_series in salts.items():
        usable = [series for series in all_series if series.kind != "unverified" and is_plausible(series)]
        if sum(len(series.T) for series in usable) >= _MIN_POINTS:
            rows.append(_surface_row(database, pair, usable, holds_trend=pair in doubtful))
    return rows


def _surface_row(database: Database, pair: SaltIons, all_series: Sequence[Series], holds_trend: bool) -> Row:
    """Return a salt's row: the published term where the points confirm it, and otherwise a fitted one.

    With `holds_trend`, Gibbs's equation gives the trend with T. The rise at 25 C is then the published term's if that
    is known to hold there, and otherwise that of the points.
    """
    published = _published_row(database, pair)
    sources = "; ".join(series.source for series in all_series)
    if holds_trend and published and pair in _PUBLISHED_HOLDS_AT_25_C:
        return _row_with_replaced_trend(database, pair, all_series, published, sources)
    if holds_trend:
        all_series = [in_proportion_to_T(series) for series in all_series]
        sources += ", at 25 C; the trend with temperature is estimated"
        published = None
    regression = _SaltRegression(database, pair, all_series, reach(database, *pair))

    if published and regression.confirms(published):
        given = _published_term(published)
        term, _ = regression.fit(fixed=[given.Gamma1, given.Gamma2, given.K1])
        source = f"{published['source']}; checked against {sources}"
        return _table_row(pair, term, _validity(pair, regression, term), "published", source)
    if published and regression.m.max() < float(published["m_max"]) / 2:
        return _row_with_refitted_K(database, pair, regression, published, sources)

    candidates = []
    for fraction, penalty in _CONTINUATION_STARTS:
        regression = _SaltRegression(database, pair, all_series, reach(database, *pair) * fraction)
        term, cost = regression.fit()
        candidates.append((cost * penalty, regression, term))
    _, regression, term = min(candidates, key=lambda candidate: candidate[0])
    return _table_row(pair, term, _validity(pair, regression, term), "fitted", sources)


def _published_row(database: Database, pair: SaltIons) -> Row | None:
    for row in database.rows("salt_surface_published"):
        if row["solvent1"] == WATER and (row["cation"], row["anion"]) == pair:
            return row
    return None


def _row_with_replaced_trend(
    database: Database, pair: SaltIons, all_series: Sequence[Series], published: Row, sources: str
) -> Row:
    """Return the row of a salt that keeps its published rise at 25 C, and goes in proportion to T from there.

    Gamma at 25 C and K are kept. Gamma's slope in 1 / T makes up for the change of the salt's activity with T. The
    continuation beyond the paper's molalities, and the stated deviation, come from the series, once they too are made
    proportional to T.
    """
    m_max = min(reach(database, *pair), float(published["m_max"]))
    given = _published_term(published)
    regression = _SaltRegression(database, pair, all_series, m_max)
    evidence = _SaltRegression(database, pair, [in_proportion_to_T(series) for series in all_series], m_max)
    kept, _ = evidence.fit(fixed=[given.Gamma1, given.Gamma2, given.K1])

    at_room = [series._replace(T=np.full_like(series.T, T_ROOM)) for series in all_series]
    wanted = _SaltRegression(database, pair, at_room, m_max).rise(kept) * regression.T / T_ROOM

    def term_of(Gamma2: float) -> _Term:
        return kept._replace(Gamma1=kept.Gamma1 + (kept.Gamma2 - Gamma2) / T_ROOM, Gamma2=Gamma2)

    term = term_of(least_squares(lambda x: regression.rise(term_of(x[0])) - wanted, [0.0]).x[0])
    source = (
        f"{published['source']}, at 25 C only: the trend with temperature is estimated, in proportion to T; "
        f"range and error from {sources}"
    )
    return _table_row(pair, term, _validity(pair, evidence, term), "published", source)


def _published_term(row: Row) -> _Term:
    return _Term(float(row["Gamma1"]), float(row["Gamma2"]), float(row["K1"]), beyond=0.0)


def _validity(pair: SaltIons, regression: _SaltRegression, term: _Term) -> _Validity:
    """Return the range of a regression's points, and the term's mean absolute error on them."""
    return _Validity(
        m_max=regression.m_max,
        m_known=regression.m.max(),
        Tmin=_T_MIN_OVERRIDES.get(pair, regression.T.min()),
        Tmax=regression.T.max(),
        deviation=np.abs(regression.errors(term)).mean(),
    )


def _row_with_refitted_K(
    database: Database, pair: SaltIons, regression: _SaltRegression, published: Row, sources: str
) -> Row:
    """Return the row of a salt whose strong brine only the paper knows.

    The published Gamma and range are kept, and K takes up the difference between the two activity models. The
    stated deviation is what that change of K does to the strong brine's tension at 25 C.
    """
    given = _published_term(published)
    term, _ = regression.fit(fixed=[given.Gamma1, given.Gamma2])
    m_known = float(published["m_max"])
    validity = _Validity(
        m_max=min(m_known, reach(database, *pair)),
        m_known=m_known,
        Tmin=float(published["Tmin"]),
        Tmax=float(published["Tmax"]),
        deviation=abs(R * (term.Gamma1 * T_ROOM + term.Gamma2) * np.log(term.K1 / given.K1)),
    )
    source = f"Gamma from {published['source']}, on this project's activities; K fitted to {sources}"
    return _table_row(pair, term, validity, "published", source)


def _table_row(pair: SaltIons, term: _Term, validity: _Validity, tier: str, source: str) -> Row:
    row = {"solvent1": WATER, "solvent2": WATER, "cation": pair[0], "anion": pair[1]}
    for name, value in (term._asdict() | validity._asdict()).items():
        row[name] = f"{round(value, 10) + 0.0:.6g}"  # Adding zero turns -0.0 into 0.0.
    return row | {"tier": tier, "source": source}


def calculated(database: Database, pair: SaltIons, series: Series) -> tuple[Floats, Floats]:
    """Return the model's rise at a series' points and the standard error of its tension, both in N/m."""
    system = LiquidVapor(["water"], parameters=Parameters(database))
    with quietly():
        result = system.interface(series.T, salts={ions.salt_name(*pair): series.m})
    return result.sigma - water_tension(series.T), np.asarray(result.uncertainty)


def _without_minor_salts(database: Database, seawater: Series) -> Series:
    """Return the seawater series less what its other salts add beyond NaCl of the same charge."""
    sea_salt_molality = seawater.m / cation_charge(sea_salt())
    with quietly():
        system = LiquidVapor(["water"], parameters=Parameters(database))
        with_sea_salt = system.sigma(seawater.T, salts={"seawater": (sea_salt_molality, "mol/kg")})
        with_NaCl = system.sigma(seawater.T, salts={"NaCl": seawater.m})
    return seawater._replace(rise=seawater.rise - with_sea_salt + with_NaCl)


def without(database: Database, salts: SeriesBySalt, pair: SaltIons) -> Database:
    """Return the database with one salt left out: it has no term, and the ions' slopes are fitted without it."""
    volumes = {row["ion"]: float(row["volume"]) for row in database.rows("ion_estimates")}
    others = {other: series for other, series in salts.items() if other != pair}
    database = with_ion_estimates(database, others, volumes)
    rows = [row for row in database.rows("salt_surface") if (row["cation"], row["anion"]) != pair]
    return database.replacing(salt_surface=rows)


def _with_standard_errors(database: Database, salts: SeriesBySalt) -> Database:
    """Return the database with two standard errors, taken over every series of the tabulated salts but the acids.

    ``salt_error`` is the relative error of a tabulated rise. ``salt_estimate_error`` is the error of the estimated
    slope with the salt left out, in mN/m per mol/kg for a salt of two ions.
    """
    relative_errors = []
    slope_errors = []
    for row in database.rows("salt_surface"):
        pair = row["cation"], row["anion"]
        if row["cation"] == "H+":
            continue
        left_out = without(database, salts, pair)
        for series in salts[pair]:
            tabulated, _ = calculated(database, pair, series)
            relative_errors.append((series.rise - tabulated) @ tabulated / (tabulated @ tabulated))
            estimated, _ = calculated(left_out, pair, series)
            slope_error = 1e3 * (series.rise - estimated) @ series.m / (series.m @ series.m)
            slope_errors.append(slope_error * 2 / sum(ions.counts(*pair)))
    values = {
        "salt_error": robust_deviation(np.array(relative_errors)),
        "salt_estimate_error": robust_deviation(np.array(slope_errors)),
    }
    return with_constants(database, values)


def oil_ratios(database: Database) -> Floats:
    """Return the ratios of a salt's rise against an oil to its rise against air, by the 2013 paper's Table 4.

    The first column counts only the Langmuir term, and the second also the effect of salting out. The acids are
    left out, and so is the row in which the tension falls.
    """
    ratios = []
    for row in database.rows("salt_interfacial"):
        if row["cation"] == "H+" or float(row["Gamma1"]) >= 0:
            continue
        T = float(row["Tmin"])
        salts = {ions.salt_name(row["cation"], row["anion"]): [0.0, float(row["m_max"])]}
        liquids = ["water", row["solvent2"]]
        without_terms = with_constants(database.replacing(salt_interfacial=[]), {"salt_at_oil": 0.0})
        with quietly():
            at_air = np.ptp(LiquidVapor(["water"], parameters=Parameters(database)).sigma(T, salts=salts))
            at_oil = np.ptp(LiquidLiquid(liquids, parameters=Parameters(database)).sigma(T, salts=salts))
            salting_out = np.ptp(LiquidLiquid(liquids, parameters=Parameters(without_terms)).sigma(T, salts=salts))
        ratios.append([(at_oil - salting_out) / at_air, at_oil / at_air])
    return np.array(ratios)


def _with_oil_ratios(database: Database) -> Database:
    """Return the database with the medians of `oil_ratios`, and the scatter of the first."""
    ratios = oil_ratios(database)
    term_ratio, total_ratio = np.median(ratios, axis=0)
    values = {
        "salt_at_oil": term_ratio,
        "salt_at_oil_whole": total_ratio,
        "salt_at_oil_error": robust_deviation(ratios[:, 0] - term_ratio),
    }
    return with_constants(database, values)
