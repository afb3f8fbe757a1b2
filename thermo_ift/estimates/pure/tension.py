"""The surface tensions of pure liquids: thermo's values, with its gaps filled and its faults corrected."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift._notes import brief
from thermo_ift.estimates.pure.valid_range import ALWAYS_VALID, valid_range
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats, Value
from thermo_ift.numerics.interpolation import at_each
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import ANY_T, Measured
from thermo_ift.parameters.tabulated_liquids import liquid_row, tabulated_volume
from thermo_ift.substances.properties import hottest_liquid
from thermo_ift.substances.substance import Substance

GUGGENHEIM = 11 / 9  # the exponent of Guggenheim's law, sigma ~ (Tc - T)^(11/9)
STANDARD_METHODS = ("IAPWS", "REFPROP")  # The names of thermo's reference correlations begin with these.

# Assumed relative standard errors.
_STANDARD_METHOD_ERROR = 0.005  # of a reference correlation, which the scatter between laboratories would overstate
_EXTRAPOLATION_ERROR = 0.25  # of the change in tension beyond the valid part of a curve


def power_law(sigma: float, T0: float, T_zero: float, exponent: float, T: float) -> float:
    """Return the tension at T by Guggenheim's form, through the tension `sigma` at T0.

    It is sigma ((T_zero - T) / (T_zero - T0))^exponent, and zero above T_zero.
    """
    return float(sigma * (max(T_zero - T, 0.0) / (T_zero - T0)) ** exponent)


@dataclass(frozen=True, eq=False)
class PureLiquid:
    """A pure liquid's surface tension as a function of temperature, with its error and its source.

    Attributes
    ----------
    compound : Substance
        The substance, with the molar volume to use.
    curve : callable
        The tension at a temperature, or NaN where it is unknown, [N/m]
    T_range : tuple[float, float]
        The range of the data behind the curve, [K]
    error : float
        The relative standard error, [-]
    tier : str
        "fitted", "published" or "estimated".
    source : str
        Where the curve came from, in the words of a result's sources.
    valid_tensions : tuple[float, float]
        The tensions beyond which the curve is extrapolated by Guggenheim's law, [N/m]
    is_given : bool
        Whether it rests on the user's own tensions.
    """

    compound: Substance
    curve: Callable[[float], float]
    T_range: tuple[float, float]
    error: float
    tier: str
    source: str
    valid_tensions: tuple[float, float] = (0.0, math.inf)
    is_given: bool = False

    def deviation(self, tension: Value) -> Value:
        """Return the standard error of one of this liquid's tensions, in N/m."""
        extrapolated = np.abs(tension - np.clip(tension, *self.valid_tensions))
        return np.hypot(self.error * tension, _EXTRAPOLATION_ERROR * extrapolated * (tension > 0))

    def tension(self, T: float) -> float:
        """Return the tension in N/m.

        It is zero above the critical point, where thermo gives zero, None or an extrapolation.
        """
        Tc = self.compound.Tc
        if Tc and Tc <= T:
            return 0.0
        sigma = self.curve(T)
        if sigma >= 0:
            return sigma
        # A negative tension is an extrapolation past zero. What remains is NaN, which matters only for a liquid.
        if sigma < 0 or hottest_liquid(self.compound) < T:
            return 0.0
        raise MissingDataError(
            f"thermo has no surface tension for {self.compound.name} at {T:g} K. Give it with "
            f"Parameters().with_tension([{self.compound.name!r}], sigma, T)."
        )


def pure_liquid(database: Database, compound: Substance) -> PureLiquid:
    """Return a compound's tension from the table of liquids or from thermo, without the user's entries.

    The table replaces only what thermo lacks, estimates, or gives by a method that the measurements overrule. A method
    that the user chose in thermo, or data that they added to it, is never replaced.
    """
    row = liquid_row(database, compound.key)
    with_volume = compound
    if row and row["volume"] and (compound.volume is None or compound.volume.estimated):
        with_volume = replace(compound, volume=tabulated_volume(row))

    curve = compound.tension
    if row and row["sigma"] and (curve is None or curve.estimated or curve.method == row["replaces"]):
        return _from_row(database, with_volume, row)
    if compound.is_ionic or compound.charge:
        raise MissingDataError(
            f"{compound.name} is a salt or an ion, which is not covered; thermo would mix it in as a molten liquid. "
            "Leave it out to get the tension of the solvents alone."
        )
    if curve is None:
        return PureLiquid(with_volume, lambda _: math.nan, ANY_T, 0.0, "estimated", "none; zero as a gas")

    error = database.constant("pure_estimate_error" if curve.estimated else "pure_error")
    if curve.method.startswith(STANDARD_METHODS):
        error = _STANDARD_METHOD_ERROR
    tier = "estimated" if curve.estimated else "published"
    liquid = PureLiquid(with_volume, curve, (curve.Tmin, curve.Tmax), error, tier, f"thermo's {curve.method}")
    return _extrapolated_beyond(liquid, *valid_range(compound))


def _from_row(database: Database, compound: Substance, row: Row) -> PureLiquid:
    """Return the liquid with the power law of its row in the table of liquids."""
    sigma = float(row["sigma"]) * 1e-3
    return PureLiquid(
        compound,
        curve=partial(power_law, sigma, float(row["T0"]), float(row["T_zero"]), float(row["exponent"])),
        T_range=(float(row["Tmin"]), float(row["Tmax"])),
        error=database.constant("pure_error"),
        tier="fitted",
        source=f"fitted to measurements ({brief(row['source'])})",
    )


def _extrapolated_beyond(liquid: PureLiquid, T_low: float, T_high: float) -> PureLiquid:
    """Return the liquid with its curve kept from `T_low` to `T_high`, and extrapolated by Guggenheim's law beyond."""
    Tc = liquid.compound.Tc
    if Tc is None or (T_low, T_high) == ALWAYS_VALID:
        return liquid
    thermo_curve = liquid.curve

    def curve(T: float) -> float:
        nearest_valid = min(max(T, T_low), T_high)
        if nearest_valid == T:
            return thermo_curve(T)
        return power_law(thermo_curve(nearest_valid), nearest_valid, Tc, GUGGENHEIM, T)

    stretches = []
    lowest_tension = 0.0
    highest_tension = math.inf
    if T_low > 0:
        stretches.append(f"below {T_low:.0f} K")
        highest_tension = thermo_curve(T_low)
    if T_high < Tc:
        stretches.append(f"above {T_high:.0f} K")
        lowest_tension = thermo_curve(T_high)
    where = " and ".join(stretches)
    return replace(
        liquid,
        curve=curve,
        T_range=(max(T_low, liquid.T_range[0]), min(T_high, liquid.T_range[1])),
        source=f"{liquid.source}; {where}, where that is unsound, estimated from it by Guggenheim's law",
        valid_tensions=(lowest_tension, highest_tension),
    )


@lru_cache(maxsize=4096)
def pure_of(database: Database, compound: Substance) -> PureLiquid:
    """Return a compound's tension, through the user's own tensions if there are any."""
    given = database.given_tensions(compound)
    if given:
        return _through_given_tensions(database, compound, given)
    return pure_liquid(database, compound)


def _through_given_tensions(database: Database, compound: Substance, given: Sequence[Measured]) -> PureLiquid:
    """Return the known curve, times a factor that is interpolated between the user's tensions.

    If no curve is known at those temperatures, the tensions themselves are interpolated. `given` is sorted by T.
    """
    Ts = [point.T for point in given]
    T_range = Ts[0], Ts[-1]
    known_tension: Callable[[float], float]
    try:
        known = pure_liquid(database, compound)
        compound = known.compound
        known_tension = known.tension
        factors = [point.sigma / known_tension(point.T) for point in given]
        if known.tier != "estimated":
            T_range = min(Ts[0], known.T_range[0]), max(Ts[-1], known.T_range[1])
    except (MissingDataError, ZeroDivisionError):
        known_tension = _unity
        factors = [point.sigma for point in given]

    def curve(T: float) -> float:
        return known_tension(T) * float(np.interp(T, Ts, factors))

    source = "; ".join(dict.fromkeys(point.source for point in given))
    return PureLiquid(compound, curve, T_range, database.constant("pure_error"), "fitted", source, is_given=True)


def _unity(T: float) -> float:
    return 1.0


def pure_tensions(liquids: Sequence[PureLiquid], T: Floats) -> Floats:
    """Return the tensions in N/m, with a row for each temperature and a column for each liquid."""
    return at_each(T, lambda t: [liquid.tension(t) for liquid in liquids])
