"""A pair's parameters for the surface equations of Wang, Anderko & Young (2011): fitted, published or estimated.

A pair has three parameters, which are held as the array (ln tau_12, ln tau_21, k). An estimated pair takes those whose
curve is closest to that of Butler's equation.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial

import numpy as np

from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.pure.tension import PureLiquid, pure_tensions
from thermo_ift.estimates.solubility.mutual import canonical_order
from thermo_ift.estimates.solubility.nrtl_regression import robust
from thermo_ift.estimates.surface.butler_layer import Tuning, binary_liquid, binary_nrtl, kind_of, traits
from thermo_ift.io.package_data import Row
from thermo_ift.models import wang_anderko_young_2011 as wang
from thermo_ift.numerics.arrays import Floats, Value, binary_fractions
from thermo_ift.numerics.least_squares import least_squares
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import ANY_T, PairEntry, cited
from thermo_ift.substances.properties import molar_volumes
from thermo_ift.substances.substance import Substance

_TABLES = {"fitted": "surface_fitted", "published": "surface_published"}  # by tier
_FULLY_MEASURED = (0.0, 0.0)
_ERROR_PER_RESIDUAL = 1.25  # A normal distribution's standard deviation is this times its mean absolute deviation.

# The fit of the three parameters. `_PRIOR_SIZES` says how far each is expected to lie from its starting value.
# The paper needs k in 2 pairs of 24. Left free, k trades against tau, and gives a close binary with an absurd surface
# and poor ternaries.
_PRIOR_SIZES = np.array([1.0, 1.0, 0.02])
_PARAMETER_LIMITS = np.array([12.0, 12.0, 0.8])  # on the absolute values; assumed
_START_WITHIN_LIMITS = 0.99  # A fit starts no further out than this share of the limits.
_TENSION_FLOOR = 1e-3  # N/m. It is added to the divisor of a relative error, which stays finite at a tension of zero.
_DIFFERENCE_STEP = 1e-8  # of the finite differences, in units of the prior sizes
_COST_TOLERANCE = 1e-6  # The fit has converged once a step gains less than this share of the cost.
_POOR_FIT_COST = 12.0  # This half sum of squares is an error of about 1 % at each of Butler's points.

# The fit to Butler's curve.
_BUTLER_COMPOSITIONS = np.linspace(-7.0, 4.0, 23)  # ln(x_low / x_high), where "low" has the lower tension
_BESIDE_GAP = np.linspace(0, 4, 12)  # For a pair that splits, the distances in ln(x1 / x2) from either end of its gap.
_BUTLER_WEIGHT = 100.0  # An error of 1 % counts as one standard deviation.
_BUTLER_RETRIES = (0.5, 0.0)
_MAX_LN_ENRICHMENT = 11  # This keeps the start of ln tau within its limits.
_TRACE_FRACTION = 1e-30  # It keeps the logarithm of a surface fraction finite.

# The temperatures, in K, at which an estimated pair is fitted. The limits are assumed.
_ESTIMATE_T = np.array([263.15, 298.15, 333.15, 383.15, 453.15, 553.15])
_MAX_REDUCED_T = 0.95  # The last lies at this share of the higher critical temperature,
_MAX_ESTIMATE_T = 650.0  # but no higher than this.
_MIN_T_SPACING = 20  # It replaces any of the others that lie closer below it than this.
_UNKNOWN_TC = 1e3  # It stands in for a critical temperature that is not known.
_VOLATILE_BELOW = 380  # If the last lies below this, the pair is fitted at the following shares of it instead.
_VOLATILE_SHARES = np.linspace(0.55, 1.0, 5)

_IDEAL_ERROR_FACTOR = 2  # The error of Butler's equation is this much larger without an activity model; assumed.
_UNKNOWN_MIXING = "Nothing is known of how {} mix, or whether: the value is a weak estimate."
_MAY_REACT = "Butler's equation knows no ions or reactions, so for {} the value is a weak estimate."


@dataclass(frozen=True, eq=False)
class SurfacePair:
    """A pair's parameters as a function of temperature, with their error and their source.

    Attributes
    ----------
    Ts : array
        The temperatures between which the parameters are interpolated, [K]. Outside them T is clamped to the nearest
        end. Parameters that do not depend on temperature have the single entry zero.
    values : callable
        It returns ln tau_12, ln tau_21 and k at one of `Ts`.
    tier : str
        "fitted", "published" or "estimated".
    error : float
        The tension's relative standard error in the middle of the composition range, [-]
    source : str
        Where the parameters came from, in the words of a result's sources.
    T_range : tuple[float, float]
        The range of the data, [K]
    unmeasured : tuple[float, float]
        The widest stretch of x1 without data, [-]
    caveat : str
        The text of a warning, if one is due. In it, {} stands for the pair's name.
    """

    Ts: Floats
    values: Callable[[float], Floats]
    tier: str
    error: float
    source: str
    T_range: tuple[float, float] = ANY_T
    unmeasured: tuple[float, float] = _FULLY_MEASURED
    caveat: str = ""

    def at(self, T: Value) -> tuple[Value, Value, Value]:
        """Return tau_12, tau_21 and k at T."""
        if len(self.Ts) == 1:
            ln_tau12, ln_tau21, k = self.values(0.0).tolist()
        else:
            # Each temperature of an estimate costs a fit, so only those that bracket T are asked for.
            first = max(self.Ts.searchsorted(np.min(T), "right") - 1, 0)
            last = self.Ts.searchsorted(np.max(T))
            bracket = self.Ts[first : last + 1]
            by_parameter = np.transpose([self.values(t) for t in bracket.tolist()])
            ln_tau12, ln_tau21, k = (np.interp(T, bracket, values) for values in by_parameter)
        return np.e**ln_tau12, np.e**ln_tau21, k


def tabulated_pair(
    database: Database, first: PureLiquid, second: PureLiquid, prefer_published: bool
) -> SurfacePair | None:
    """Return the user's parameters for a pair, else those of the tables, else None.

    Fitted parameters come before published ones, unless `prefer_published`.
    """
    entry = database.given_pair("surface_pair", first.compound, second.compound)
    if entry:
        return _from_entry(database, entry)

    first_key = first.compound.key
    pairs = []
    for tier in ("published", "fitted") if prefer_published else ("fitted", "published"):
        for row in database.of_pair(_TABLES[tier], first_key, second.compound.key):
            pairs.append(_from_row(database, tier, row, first_key))
    if not pairs:
        return None
    if len(pairs) > 1:
        # A fit starts from the published curve, which supports it where it has no data.
        return replace(pairs[0], unmeasured=_FULLY_MEASURED)
    return pairs[0]


def _from_entry(database: Database, entry: PairEntry) -> SurfacePair:
    ln_taus = np.log([*entry.forward, *entry.back])
    values = np.array([*ln_taus, entry.shape])
    error = database.constant("pure_error")
    return SurfacePair(np.zeros(1), lambda _: values, "fitted", error, cited(entry.source), entry.T_range or ANY_T)


def _from_row(database: Database, tier: str, row: Row, first_key: str) -> SurfacePair:
    """Return the parameters in a table's row, with the compound `first_key` as component 1."""
    ln_taus = np.log([float(row["tau12"]), float(row["tau21"])])
    unmeasured = float(row.get("unmeasured_from", 0)), float(row.get("unmeasured_to", 0))
    if row["CAS1"] != first_key:
        ln_taus = ln_taus[::-1]
        unmeasured = 1 - unmeasured[1], 1 - unmeasured[0]
    values = np.array([*ln_taus, float(row["k"])])
    error = float(np.hypot(_ERROR_PER_RESIDUAL * float(row["residual"]), database.constant("pure_error")))
    source = f"{row['source']}, {row['note']}" if row.get("note") else row["source"]
    T_range = float(row["Tmin"]), float(row["Tmax"])
    return SurfacePair(np.zeros(1), lambda _: values, tier, error, source, T_range, unmeasured)


def mixedness(x1: Value, x2: Value, surface1: Value, surface2: Value) -> Value:
    """Return the share of a pair's error that applies, from its mole fractions in the bulk and in the surface.

    It is one in the middle of the composition range, and zero where either component is absent.
    """
    return ((x1 + surface1) * (x2 + surface2)) ** 0.5


def butler_tension(
    database: Database, liquids: Sequence[PureLiquid], model: LiquidModel, T: Floats, xs: Floats
) -> tuple[Floats, Floats]:
    """Return the surface tension in N/m by Butler's equation, and the mole fractions of the surface layer."""
    compounds = [liquid.compound for liquid in liquids]
    kinds = traits(database, compounds)
    return Tuning.of(database).solve(model.at(T), T, xs, pure_tensions(liquids, T), molar_volumes(compounds, T), kinds)


def fit_binary(
    x1: Floats, tensions: Floats, sigma: Floats, weights: Floats | float, start: Floats, retries: Sequence[float] = ()
) -> Floats:
    """Return ln tau_12, ln tau_21 and k, fitted to a pair's surface tensions.

    Parameters
    ----------
    x1 : array
        The mole fraction of component 1 at each point, [-]
    tensions : array
        The two pure tensions, in one row for all points or in a row for each, [N/m]
    sigma : array
        The mixture's tension at each point, [N/m]
    weights : array or float
        The reciprocal of each point's relative standard error, [-]
    start : array
        The starting values. The fit is regularised towards them, so that what the data leave open stays near them.
    retries : sequence of float
        A poor fit may be a local minimum. It is then repeated from each of these multiples of `start`.
    """
    pure = list(tensions.T)

    def residuals(scaled: Floats) -> Floats:
        values = scaled * _PRIOR_SIZES
        modelled = wang.binary_tension(x1, pure, np.exp(values[:2]), values[2])
        errors = weights * (modelled - sigma) / (sigma + _TENSION_FLOOR)
        regularisation = (values - start) / _PRIOR_SIZES
        return np.concatenate([robust(errors), regularisation])

    def jacobian(scaled: Floats) -> Floats:
        stepped = np.array([residuals(scaled + step) for step in _DIFFERENCE_STEP * np.eye(len(scaled))])
        return np.asarray((stepped - residuals(scaled)).T / _DIFFERENCE_STEP)

    limits = _PARAMETER_LIMITS / _PRIOR_SIZES
    scaled_start = np.clip(start / _PRIOR_SIZES, -_START_WITHIN_LIMITS * limits, _START_WITHIN_LIMITS * limits)
    best, lowest_cost = least_squares(residuals, jacobian, scaled_start, _COST_TOLERANCE, limits)
    if lowest_cost > _POOR_FIT_COST:
        for multiple in retries:
            scaled, cost = least_squares(residuals, jacobian, multiple * scaled_start, _COST_TOLERANCE, limits)
            if cost < lowest_cost:
                best, lowest_cost = scaled, cost
    return np.asarray(best * _PRIOR_SIZES)


def following_butler(database: Database, liquids: Sequence[PureLiquid], model: LiquidModel, T: float) -> Floats:
    """Return the parameters whose curve is closest to Butler's at T, over the compositions that are one liquid."""
    tensions = pure_tensions(liquids, np.array([T]))
    u = _single_liquid_compositions(model, T, first_is_lower=tensions[0, 0] < tensions[0, 1])
    xs = binary_fractions(u)
    sigma, surface = butler_tension(database, liquids, model, np.full(len(u), T), xs)
    converged = np.isfinite(sigma)
    start = _langmuir_start(u, surface)
    return fit_binary(xs[converged, 0], tensions, sigma[converged], _BUTLER_WEIGHT, start, _BUTLER_RETRIES)


def _single_liquid_compositions(model: LiquidModel, T: float, first_is_lower: bool) -> Floats:
    """Return the values of ln(x1 / x2) at which Butler's curve is sampled.

    For a pair that mixes they reach furthest where the liquid of lower tension is dilute.
    """
    gap = miscibility_gap(model.at(np.array([T])), 1)
    if gap.splits[0] and gap.sound[0]:
        half_width = np.sqrt(gap.width2[0])
        low = gap.middle[0] - half_width
        high = gap.middle[0] + half_width
        return np.concatenate([low - _BESIDE_GAP, high + _BESIDE_GAP])
    return _BUTLER_COMPOSITIONS if first_is_lower else -_BUTLER_COMPOSITIONS


def _langmuir_start(u: Floats, surface: Floats) -> Floats:
    """Return the parameters of Langmuir's isotherm, tau_21 = 1 / tau_12 and k = 0, as a start for the fit.

    The isotherm has the same enrichment as `surface` at that bulk composition `u` where the surface is half covered.
    """
    half_covered = np.abs(surface[:, 0] - 0.5).argmin()
    first, second = surface[half_covered] + _TRACE_FRACTION
    ln_enrichment = float(np.clip(np.log(first / second) - u[half_covered], -_MAX_LN_ENRICHMENT, _MAX_LN_ENRICHMENT))
    return np.array([-ln_enrichment, ln_enrichment, 0.0])


@lru_cache(maxsize=4096)
def estimated_pair(database: Database, first: PureLiquid, second: PureLiquid, model: LiquidModel | None) -> SurfacePair:
    """Return the parameters that follow Butler's equation. Each temperature is fitted when it is first needed.

    `model` is the user's activity model of the pair, if there is one.
    """
    compounds = sorted((first.compound, second.compound), key=lambda compound: canonical_order(compound.CAS))
    kind = kind_of(compounds)
    lacks_activities = model is None and kind != "gas" and binary_nrtl(database, *compounds) is None

    error = database.constant(f"butler_error_{kind}")
    source = "Butler's equation"
    if lacks_activities:
        source += ", taking the pair as ideal"
        if kind != "ionic":  # The error of ionic pairs was measured on ideal ones.
            error *= _IDEAL_ERROR_FACTOR

    liquid = model or binary_liquid(database, [first.compound, second.compound])
    values = cache(partial(following_butler, database, (first, second), liquid))
    caveat = _caveat(compounds, lacks_activities)
    return SurfacePair(_estimate_temperatures(compounds), values, "estimated", error, source, caveat=caveat)


def _caveat(compounds: Sequence[Substance], lacks_activities: bool) -> str:
    """Return the warning that an estimated pair deserves, or an empty string."""
    if all(compound.is_ionic for compound in compounds):
        return ""
    if lacks_activities:
        return _UNKNOWN_MIXING
    if any(compound.may_react for compound in compounds):
        return _MAY_REACT
    return ""


def _estimate_temperatures(compounds: Sequence[Substance]) -> Floats:
    """Return the temperatures in K at which a pair is fitted to Butler's equation."""
    hottest = _MAX_REDUCED_T * max(compound.Tc or _UNKNOWN_TC for compound in compounds)
    if hottest < _VOLATILE_BELOW:
        return hottest * _VOLATILE_SHARES
    cooler = _ESTIMATE_T[hottest - _MIN_T_SPACING > _ESTIMATE_T]
    return np.append(cooler, min(hottest, _MAX_ESTIMATE_T))
