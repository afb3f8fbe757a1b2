"""Pure liquids as the surface models need them: thermo's values, with its gaps and errors filled in."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift._notes import brief
from thermo_ift.estimates.pure.valid_range import sound_range
from thermo_ift.numerics.arrays import Floats, Value
from thermo_ift.numerics.interpolation import at_each
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.tabulated_liquids import liquid_row, tabulated_volume
from thermo_ift.substances.properties import hottest_liquid
from thermo_ift.substances.substance import Substance

GUGGENHEIM = 11 / 9
STANDARD_METHODS = ("IAPWS", "REFPROP")
_CONTINUED_ERROR = 0.25  # assumed, of the change along a continued stretch
_STANDARD_ERROR = 0.005  # assumed; the scatter between laboratories would overstate it


def power_law(sigma: float, T0: float, T_zero: float, exponent: float, T: float) -> float:
    """Guggenheim's form, through `sigma` at T0."""
    return float(sigma * (max(T_zero - T, 0.0) / (T_zero - T0)) ** exponent)


@dataclass(frozen=True, eq=False)
class PureLiquid:
    """`compound` has the volume to use. `error` is the tension's relative standard error."""

    compound: Substance
    curve: Callable[[float], float]
    T_range: tuple[float, float]
    error: float
    tier: str
    source: str
    sound_tensions: tuple[float, float] = (0.0, math.inf)  # beyond which its curve is only continued
    is_given: bool = False  # by the user

    def deviation(self, tension: Value) -> Value:
        """The standard error of one of its tensions."""
        continued = np.abs(tension - np.clip(tension, *self.sound_tensions))
        return np.hypot(self.error * tension, _CONTINUED_ERROR * continued * (tension > 0))

    def tension(self, T: float) -> float:
        """Zero above the critical point, where thermo gives zero, None or an extrapolation."""
        Tc = self.compound.Tc
        sigma = 0.0 if Tc and Tc <= T else self.curve(T)
        if sigma >= 0:
            return sigma
        if sigma < 0 or hottest_liquid(self.compound) < T:
            return 0.0
        raise MissingDataError(
            f"thermo has no surface tension for {self.compound.name} at {T:g} K. Give it with "
            f"Parameters().with_tension([{self.compound.name!r}], sigma, T)."
        )


def pure_liquid(database: Database, compound: Substance) -> PureLiquid:
    row, own, as_given = liquid_row(database, compound.key), compound.tension, compound
    if row and row["volume"] and (compound.volume is None or compound.volume.estimated):
        compound = replace(compound, volume=tabulated_volume(row))
    # A method that the user chose, or data that they added, is never replaced.
    if row and row["sigma"] and (own is None or own.estimated or own.method == row["replaces"]):
        constants = float(row["sigma"]) * 1e-3, float(row["T0"]), float(row["T_zero"]), float(row["exponent"])
        source = f"fitted to measurements ({brief(row['source'])})"
        T_range = float(row["Tmin"]), float(row["Tmax"])
        return PureLiquid(
            compound, partial(power_law, *constants), T_range, database.constant("pure_error"), "fitted", source
        )
    if "." in compound.smiles or compound.charge:
        raise MissingDataError(
            f"{compound.name} is a salt or an ion, which is not covered; thermo would mix it in as a molten liquid. "
            "Leave it out to get the tension of the solvents alone."
        )
    if own is None:
        return PureLiquid(compound, lambda _: math.nan, (0.0, math.inf), 0.0, "estimated", "none; zero as a gas")
    error = database.constant("pure_estimate_error" if own.estimated else "pure_error")
    error = _STANDARD_ERROR if own.method.startswith(STANDARD_METHODS) else error
    tier = "estimated" if own.estimated else "published"
    liquid = PureLiquid(compound, own, (own.Tmin, own.Tmax), error, tier, f"thermo's {own.method}")
    return _mended(liquid, *sound_range(as_given))


def _mended(liquid: PureLiquid, low: float, high: float) -> PureLiquid:
    """Beyond its sound part, thermo's curve is continued in Guggenheim's form."""
    own, Tc = liquid.curve, liquid.compound.Tc
    if Tc is None or (low, high) == (0.0, math.inf):
        return liquid

    def curve(T: float) -> float:
        held = min(max(T, low), high)
        return own(T) if held == T else power_law(own(held), held, Tc, GUGGENHEIM, T)

    where = " and ".join([f"below {low:.0f} K"] * (low > 0) + [f"above {high:.0f} K"] * (high < Tc))
    source = f"{liquid.source}; {where}, where that is unsound, estimated from it by Guggenheim's law"
    sound = own(high) if high < Tc else 0.0, own(low) if low > 0 else math.inf
    T_range = max(low, liquid.T_range[0]), min(high, liquid.T_range[1])
    return replace(liquid, curve=curve, T_range=T_range, source=source, sound_tensions=sound)


@lru_cache(maxsize=4096)
def pure_of(database: Database, compound: Substance) -> PureLiquid:
    """With the user's own tensions, which scale the known curve where there is one."""
    given = database.given_tensions(compound)
    if not given:
        return pure_liquid(database, compound)
    shape: Callable[[float], float]
    Ts, sigmas = [value.T for value in given], [value.sigma for value in given]
    T_range = Ts[0], Ts[-1]
    try:
        known = pure_liquid(database, compound)
        shape, compound = known.tension, known.compound
        scales = [sigma / shape(T) for T, sigma in zip(Ts, sigmas, strict=True)]
        if known.tier != "estimated":
            T_range = min(Ts[0], known.T_range[0]), max(Ts[-1], known.T_range[1])
    except (MissingDataError, ZeroDivisionError):
        shape, scales = (lambda _: 1.0), sigmas
    error = database.constant("pure_error")
    return PureLiquid(
        compound,
        lambda T: shape(T) * float(np.interp(T, Ts, scales)),
        T_range,
        error,
        "fitted",
        "; ".join(dict.fromkeys(value.source for value in given)),
        is_given=True,
    )


def pure_tensions(liquids: Sequence[PureLiquid], T: Floats) -> Floats:
    """Of shape (S, N)."""
    return at_each(T, lambda t: [liquid.tension(t) for liquid in liquids])
