"""A pair's parameters for the surface equations: fitted, published, or following Butler's equation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from typing import Any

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
from thermo_ift.parameters.entries import ANY_T, cited
from thermo_ift.substances.properties import molar_volumes

_GRID = np.linspace(-7.0, 4.0, 23)  # ln(x_low / x_high), where "low" has the lower tension
# By how much ln tau and k are expected to differ from their starting values. The paper needs k in 2 pairs of
# 24; left free, it trades against tau, and gives a close binary with an absurd surface and poor ternaries.
_SIZES = np.array([1.0, 1.0, 0.02])
_LIMITS = np.array([12.0, 12.0, 0.8])
_STEP = 1e-8
_POOR = 12.0  # half a sum of squares: about 1 % at each of Butler's points


@dataclass(frozen=True, eq=False)
class SurfacePair:
    """`values` gives ln tau_12, ln tau_21 and k at one of `Ts`; they are interpolated, and held beyond."""

    Ts: Floats
    values: Callable[[float], Floats]
    tier: str
    error: float  # relative standard error in mid-range
    source: str
    T_range: tuple[float, float] = (0.0, np.inf)
    unmeasured: tuple[float, float] = (0.0, 0.0)  # the widest stretch of x1 without data
    caveat: str = ""  # for a warning; {} stands for the pair

    def at(self, T: Value) -> tuple[Value, Value, Value]:
        """tau_12, tau_21 and k."""
        if len(self.Ts) == 1:
            ln_12, ln_21, k = self.values(0.0).tolist()
        else:
            needed = self.Ts[max(self.Ts.searchsorted(np.min(T), "right") - 1, 0) : self.Ts.searchsorted(np.max(T)) + 1]
            ln_12, ln_21, k = (
                np.interp(T, needed, row) for row in np.transpose([self.values(t) for t in needed.tolist()])
            )
        return np.e**ln_12, np.e**ln_21, k


def tabulated_pair(
    database: Database, first: PureLiquid, second: PureLiquid, prefer_published: bool
) -> SurfacePair | None:
    keys = first.compound.key, second.compound.key
    if entry := database.given_pair("surface_pair", first.compound, second.compound):
        values, error = np.array([*np.log([*entry.forward, *entry.back]), entry.shape]), database.constant("pure_error")
        return SurfacePair(np.zeros(1), lambda _: values, "fitted", error, cited(entry.source), entry.T_range or ANY_T)
    names = ("surface_published", "surface_fitted")
    rows = [
        (name, row) for name in (names if prefer_published else names[::-1]) for row in database.of_pair(name, *keys)
    ]
    pairs = [_from_row(database, name, row, keys[0]) for name, row in rows]
    if len(pairs) > 1:  # a fit starts from the published curve, which holds it where it has no data
        return replace(pairs[0], unmeasured=(0.0, 0.0))
    return pairs[0] if pairs else None


def _from_row(database: Database, table: str, row: Row, first_key: str) -> SurfacePair:
    ln_taus = np.log([float(row["tau12"]), float(row["tau21"])])
    low, high = float(row.get("unmeasured_from", 0)), float(row.get("unmeasured_to", 0))
    if row["CAS1"] != first_key:
        ln_taus, low, high = ln_taus[::-1], 1 - high, 1 - low
    error = float(np.hypot(1.25 * float(row["residual"]), database.constant("pure_error")))
    source = row["source"] + (f", {row['note']}" if row.get("note") else "")
    values, T_range = np.array([*ln_taus, float(row["k"])]), (float(row["Tmin"]), float(row["Tmax"]))
    return SurfacePair(
        np.zeros(1), lambda _: values, table.removeprefix("surface_"), error, source, T_range, (low, high)
    )


def mixedness(x1: Value, x2: Value, surface1: Value, surface2: Value) -> Value:
    """How much of a pair's error applies: one in mid-range, zero where one of the two is absent."""
    return ((x1 + surface1) * (x2 + surface2)) ** 0.5


def butler_tension(
    database: Database, liquids: Sequence[PureLiquid], model: LiquidModel, T: Floats, xs: Floats
) -> tuple[Floats, Floats]:
    compounds = [liquid.compound for liquid in liquids]
    kinds = traits(database, compounds)
    return Tuning.of(database).solve(model.at(T), T, xs, pure_tensions(liquids, T), molar_volumes(compounds, T), kinds)


def fit_binary(
    x1: Floats, tensions: Floats, sigma: Floats, weights: Floats | float, start: Floats, retries: Sequence[float] = ()
) -> Floats:
    """ln tau_12, ln tau_21 and k for these tensions; what the data leave open stays near `start`.

    A poor fit may be a false minimum, and is tried again from each of the `retries`, as shares of `start`.
    """

    def residuals(scaled: Floats) -> Floats:
        values = scaled * _SIZES
        modelled = wang.binary_tension(x1, list(tensions.T), np.exp(values[:2]), values[2])
        return np.concatenate([robust(weights * (modelled - sigma) / (sigma + 1e-3)), (values - start) / _SIZES])

    def jacobian(scaled: Floats) -> Floats:
        here, *beside = map(residuals, scaled + _STEP * np.eye(4, 3, -1))
        return np.asarray((np.array(beside) - here).T / _STEP)

    limits = _LIMITS / _SIZES
    first = np.clip(start / _SIZES, -0.99 * limits, 0.99 * limits)
    fits = [least_squares(residuals, jacobian, first, 1e-6, limits)]
    fits += [least_squares(residuals, jacobian, share * first, 1e-6, limits) for share in retries if fits[0][1] > _POOR]
    return np.asarray(min(fits, key=lambda fit: fit[1])[0] * _SIZES)


def following_butler(database: Database, liquids: Sequence[PureLiquid], model: LiquidModel, T: float) -> Floats:
    """The parameters whose curve is closest to Butler's at T, over the compositions that are one liquid."""
    at = np.array([T])
    tensions = pure_tensions(liquids, at)[0]
    u = _GRID if tensions[0] < tensions[1] else -_GRID
    gap = miscibility_gap(model.at(at), 1)
    if gap.splits[0] and gap.sound[0]:
        low, high = gap.middle[0] + np.array([-1, 1]) * np.sqrt(gap.width2[0])
        u = np.concatenate([low - np.linspace(0, 4, 12), high + np.linspace(0, 4, 12)])
    xs = binary_fractions(u)
    sigma, surface = butler_tension(database, liquids, model, at.repeat(len(u)), xs)
    # Langmuir's isotherm, tau_21 = 1 / tau_12, with Butler's enrichment where the surface is half covered.
    middle = np.abs(surface[:, 0] - 0.5).argmin()
    enrichment = float(
        np.clip(np.log((surface[middle, 0] + 1e-30) / (surface[middle, 1] + 1e-30)) - u[middle], -11, 11)
    )
    found = np.isfinite(sigma)
    start = np.array([-enrichment, enrichment, 0.0])
    return fit_binary(xs[found, 0], tensions[None], sigma[found], 100.0, start, retries=(0.5, 0.0))


_FOLLOWED_AT = np.array([263.15, 298.15, 333.15, 383.15, 453.15, 553.15])


@lru_cache(maxsize=4096)
def estimated_pair(database: Database, first: PureLiquid, second: PureLiquid, model: Any) -> SurfacePair:
    compounds = sorted((first.compound, second.compound), key=lambda compound: canonical_order(compound.CAS))
    known = (
        model is not None
        or binary_nrtl(database, *compounds) is not None
        or any(compound.is_gas for compound in compounds)
    )
    kind = kind_of(compounds)
    error = database.constant(f"butler_error_{kind}") * (1 if known or kind == "ionic" else 2)
    source = "Butler's equation" + ("" if known else ", taking the pair as ideal")
    both_ionic = all("." in compound.smiles for compound in compounds)
    caveat = "" if known or both_ionic else "Nothing is known of how {} mix, or whether: the value is a weak estimate."
    if not caveat and not both_ionic and any(compound.may_react for compound in compounds):
        caveat = "Butler's equation knows no ions or reactions, so for {} the value is a weak estimate."
    liquid = model or binary_liquid(database, [first.compound, second.compound])
    hottest = 0.95 * max(compound.Tc or 1e3 for compound in compounds)
    Ts = np.append(_FOLLOWED_AT[hottest - 20 > _FOLLOWED_AT], min(hottest, 650.0))
    if hottest < 380:
        Ts = hottest * np.linspace(0.55, 1.0, 5)
    return SurfacePair(
        Ts,
        cache(partial(following_butler, database, (first, second), liquid)),
        "estimated",
        error,
        source,
        caveat=caveat,
    )
