"""Pure liquids as the surface models need them: thermo's values, with its gaps and errors filled in."""

import math
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift.estimates.pure.valid_range import sound_range
from thermo_ift.numerics.arrays import Value
from thermo_ift.parameters.database import Row, Tables
from thermo_ift.substances.ionic_liquids import ionic_liquid
from thermo_ift.substances.properties import hottest_liquid
from thermo_ift_adapters.compounds import Compound, Correlation

EXPANSION = 8e-4  # 1/K; a typical liquid's, for a volume that is known at one temperature
GUGGENHEIM = 11 / 9
STANDARD_METHODS = ("IAPWS", "REFPROP")
_CONTINUED_ERROR = 0.25  # assumed, of the change along a continued stretch
_STANDARD_ERROR = 0.005  # assumed; the scatter between laboratories would overstate it


@cache
def liquid_key(name: str) -> str:
    """What the table calls a liquid that chemicals lacks, or an ionic liquid that it has."""
    known = ionic_liquid(name)
    return known.name if known else unicodedata.normalize("NFC", name.strip().lower())


def key_of(compound: Compound) -> str:
    return liquid_key(compound.name) if "." in compound.smiles else liquid_key(compound.CAS)


def _row(tables: Tables, key: str) -> Row | None:
    return tables.derived("liquids by key", lambda: {row["key"]: row for row in tables.rows("liquids")}).get(key)


def tabulated_liquid(tables: Tables, name: str, otherwise: Compound | None = None) -> Compound | None:
    """An ionic liquid, by any of its spellings; `otherwise` is what another table knows it as."""
    if "ium" not in name.lower() and "[" not in name and otherwise is None:
        return None
    row, known = _row(tables, liquid_key(otherwise.name if otherwise else name)), ionic_liquid(name)
    if row and "." in row["smiles"]:
        compound = Compound(row["name"], row["key"], float(row["MW"]), row["smiles"])
        return tables.derived(("liquid", row["key"]), lambda: replace(compound, volume=_volume(row)))
    if known and otherwise is None:
        raise MissingDataError(
            f"There are no measurements of the ionic liquid {known.name}. Define it with "
            f"Parameters().with_liquid({name!r}, ...) and give its tension with with_tension()."
        )
    return otherwise


def _volume(row: Row) -> Correlation:
    volume, T0 = float(row["volume"]) * 1e-6, float(row["T0"])
    method = row["volume_basis"]
    return Correlation(method, 0.0, math.inf, method != "measured", partial(_expanded, volume, T0))


def _expanded(volume: float, T0: float, T: float) -> float:
    return volume * math.exp(EXPANSION * (T - T0))


def power_law(sigma: float, T0: float, T_zero: float, exponent: float, T: float) -> float:
    """Guggenheim's form, through `sigma` at T0."""
    return float(sigma * (max(T_zero - T, 0.0) / (T_zero - T0)) ** exponent)


@dataclass(frozen=True, eq=False)
class PureLiquid:
    """`compound` has the volume to use. `error` is the tension's relative standard error."""

    compound: Compound
    curve: Callable[[float], float]
    T_range: tuple[float, float]
    error: float
    tier: str
    source: str
    sound_tensions: tuple[float, float] = (0.0, math.inf)  # beyond which its curve is only continued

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


def pure_liquid(tables: Tables, compound: Compound) -> PureLiquid:
    row, own, as_given = _row(tables, key_of(compound)), compound.tension, compound
    if row and row["volume"] and (compound.volume is None or compound.volume.estimated):
        compound = replace(compound, volume=_volume(row))
    # A method that the user chose, or data that they added, is never replaced.
    if row and row["sigma"] and (own is None or own.estimated or own.method == row["replaces"]):
        constants = float(row["sigma"]) * 1e-3, float(row["T0"]), float(row["T_zero"]), float(row["exponent"])
        source = f"fitted to measurements ({brief(row['source'])})"
        T_range = float(row["Tmin"]), float(row["Tmax"])
        return PureLiquid(
            compound, partial(power_law, *constants), T_range, tables.constant("pure_error"), "fitted", source
        )
    if "." in compound.smiles or compound.charge:
        raise MissingDataError(
            f"{compound.name} is a salt or an ion, which is not covered; thermo would mix it in as a molten liquid. "
            "Leave it out to get the tension of the solvents alone."
        )
    if own is None:
        return PureLiquid(compound, lambda _: math.nan, (0.0, math.inf), 0.0, "estimated", "none; zero as a gas")
    error = tables.constant("pure_estimate_error" if own.estimated else "pure_error")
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


def brief(references: str, most: int = 3) -> str:
    """The first few of a row's sources."""
    cited = references.split("; ")
    return "; ".join(cited[:most] + [f"and {len(cited) - most} more"] * (len(cited) > most))
