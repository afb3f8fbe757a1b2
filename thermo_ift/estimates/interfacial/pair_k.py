"""Wang & Anderko's k for a pair that splits: published, estimated, or calibrated on a measured tension."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.activity.pairwise import NRTLPair
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.io.package_data import Row
from thermo_ift.models import wang_anderko_2013 as wang
from thermo_ift.numerics.arrays import Floats, Value, ops_for
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import ANY_T, Measured, PairEntry, cited
from thermo_ift.substances.groups import structure_of
from thermo_ift.substances.properties import molar_volume, molar_volumes
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import WATER

_HELD_BEYOND = 10.0  # K outside its range, from where k stays constant; eq 23 soon runs away
SCANNED_T = np.arange(253.15, 474.0, 5.0)


@dataclass(frozen=True, eq=False)
class Interaction:
    """k0[0] enlarges component 1, k0[1] component 2. `T_range` is where tensions lie behind it."""

    k0: tuple[float, float]
    slope: float
    T_range: tuple[float, float]
    held: tuple[float, float]
    tier: str
    source: str
    of_solute: bool = False  # fitted to a ternary with water, not to the pair's own interface

    def at(self, T: Value) -> tuple[Value, Value]:
        """k_12 and k_21."""
        ops = ops_for(T)
        factor = wang.interaction(1.0, self.slope, ops.minimum(ops.maximum(T, self.held[0]), self.held[1]))
        return self.k0[0] * factor, self.k0[1] * factor

    def scaled(self, factor: float) -> "Interaction":
        return replace(self, k0=(self.k0[0] * factor, self.k0[1] * factor))


NO_INTERACTION = Interaction((0.0, 0.0), 0.0, (0.0, np.inf), (0.0, np.inf), "none", "")


class Rule(NamedTuple):
    """The estimate of k, which grows as the two liquids become alike.

    With water, k v = volume / separation^power * exp(slope (T - 298.15 K)), where k v is what the organic
    liquid adds to water's volume, in cm^3/mol. Without water, k = organic / separation.
    """

    volume: float
    power: float
    hydroxyl_power: float  # alcohols and phenols keep a higher tension as they take up water
    slope: float
    organic: float

    @classmethod
    def of(cls, database: Database) -> "Rule":
        return cls(*(database.constant(f"k_{name}") for name in cls._fields))

    def k(self, compounds: Sequence[Substance], T: Floats, phases: Floats, volumes: Floats) -> Floats:
        # The floor keeps k finite at a critical point, where the tension vanishes whatever k is.
        separation = np.maximum(wang.separation(*by_component(phases)), 0.02)
        if compounds[1].CAS != WATER:
            return np.asarray(self.organic / separation)
        structure = structure_of(compounds[0].smiles)
        hydroxyl = structure is not None and any(group.endswith(" OH") for group in structure.counts)
        added = self.volume * 1e-6 / separation ** (self.hydroxyl_power if hydroxyl else self.power)
        k: Floats = added * np.exp(self.slope * (T - T_ROOM)) / volumes[:, 0]
        return k


def by_component(phases: Floats) -> tuple[list[Floats], list[Floats]]:
    """Tie lines of shape (S, 2, N) as the models take them."""
    return list(phases[:, 0].T), list(phases[:, 1].T)


def binary_tension(T: Floats, phases: Floats, volumes: Floats, k12: Value, k21: Value) -> Floats:
    sigma: Floats = wang.tension(T, *by_component(phases), list(volumes.T), [(0, 1, k12), (1, 0, k21)])
    return sigma


def published(database: Database, table: str, CAS1: str, CAS2: str) -> Interaction | None:
    rows = [row for row in database.of_pair(table, CAS1, CAS2) if float(row["k21"]) >= 0]
    return replace(from_row(rows[0], CAS1), of_solute=table == "interfacial_solutes") if rows else None


def from_row(row: Row, first_CAS: str) -> Interaction:
    k0 = float(row["k12"]), float(row["k21"])
    low, high = float(row["Tmin"]), float(row["Tmax"])
    held = (low - _HELD_BEYOND, high + _HELD_BEYOND)
    ordered = k0 if row["CAS1"] == first_CAS else k0[::-1]
    return Interaction(ordered, float(row["k_slope"]), (low, high), held, "published", row["source"])


def given(entry: PairEntry, of_solute: bool) -> Interaction:
    low, high = entry.T_range or ANY_T
    held, k0 = (low - _HELD_BEYOND, high + _HELD_BEYOND), (entry.forward[0], entry.back[0])
    return Interaction(k0, entry.shape, (low, high), held, "calibrated", cited(entry.source), of_solute)


def estimated(database: Database, compounds: Sequence[Substance], nrtl: NRTLPair) -> Interaction:
    """The rule, put into the form of eq 23 where the gap is wide and the temperature moderate."""
    gap = miscibility_gap(nrtl.at(SCANNED_T), len(SCANNED_T))
    splits = gap.splits & gap.sound
    nearest = SCANNED_T[splits][np.abs(SCANNED_T[splits] - T_ROOM).argmin()] if splits.any() else np.inf
    if nearest > nrtl.curved[1] + 40:
        return NO_INTERACTION
    splits &= np.abs(SCANNED_T - nearest) < 76
    T, phases = SCANNED_T[splits], gap.phases[splits]
    k = Rule.of(database).k(compounds, T, phases, molar_volumes(compounds, T))
    weights = wang.separation(*by_component(phases)) * np.exp(-(((T - nearest) / 35) ** 2))
    slope, ln_k0 = np.polyfit(T - wang.T0, np.log(k), 1, w=weights) if len(T) > 2 else (0.0, np.log(k).mean())
    source = "estimated from the pair's mutual solubility"
    k0, held = float(np.exp(ln_k0)), (float(T[0]), float(T[-1]))
    return Interaction((k0, k0), float(slope), (288.15, 303.15), held, "estimated", source)


def dissolved_gas(database: Database, gas: Substance) -> Interaction:
    """With water, a gas dissolved in an oil counts as more of that oil."""
    k0 = Rule.of(database).volume * 1e-6 / molar_volume(gas, T_ROOM)
    return replace(NO_INTERACTION, k0=(0.0, k0), tier="estimated", source="that of an oil, for a dissolved gas")


def measured_tensions(database: Database, CAS1: str, CAS2: str, dated_only: bool) -> list[Measured]:
    return [
        Measured(float(row["T"] or T_ROOM), float(row["sigma"]) * 1e-3, row["source"])
        for row in database.of_pair("measured_tensions", CAS1, CAS2)
        if row["trusted"] == "yes" and (row["T"] or not dated_only)
    ]


def through(
    start: Interaction, compounds: Sequence[Substance], nrtl: NRTLPair, given: Sequence[Measured]
) -> Interaction | None:
    """As `calibrated`; but one user's values at several temperatures set the slope of k as well."""
    T = np.array([value.T for value in given])
    if np.ptp(T) < 5:
        return calibrated(start, compounds, nrtl, given)
    start = replace(start, held=(min(start.held[0], T.min()), max(start.held[1], T.max())))
    singles = [single for value in given if (single := calibrated(start, compounds, nrtl, [value]))]
    if len(singles) < len(given):
        return None
    slope, ln_scale = np.polyfit(T - wang.T0, [math.log(s.k0[1] / start.k0[1]) for s in singles], 1)
    T_range = float(T.min()), float(T.max())
    fitted = replace(start.scaled(math.exp(ln_scale)), slope=start.slope + float(slope), T_range=T_range)
    return replace(
        fitted, held=(T_range[0] - _HELD_BEYOND, T_range[1] + _HELD_BEYOND), tier="calibrated", source=singles[0].source
    )


def calibrated(
    start: Interaction, compounds: Sequence[Substance], nrtl: NRTLPair, measured: Sequence[Measured]
) -> Interaction | None:
    """`start` scaled so that the mean relative error is zero; None if no positive k does that."""
    from scipy.optimize import brentq  # slow to import, and most pairs never need it

    T, sigma = np.array([m.T for m in measured]), np.array([m.sigma for m in measured])
    phases, volumes = miscibility_gap(nrtl.at(T), len(T)).phases, molar_volumes(compounds, T)

    def bias(ln_scale: float) -> float:
        return float((binary_tension(T, phases, volumes, *start.scaled(math.exp(ln_scale)).at(T)) / sigma).mean() - 1)

    if not bias(-8.0) > 0 > bias(8.0):
        return None
    T_range = (float(T.min()), float(T.max()))
    if start.tier == "published":
        T_range = min(T_range[0], start.T_range[0]), max(T_range[1], start.T_range[1])
    source = f"calibrated on the measured tension ({'; '.join(dict.fromkeys(m.source for m in measured))})"
    scale = math.exp(brentq(bias, -8.0, 8.0, xtol=1e-12))
    return replace(start.scaled(scale), T_range=T_range, tier="calibrated", source=source)
