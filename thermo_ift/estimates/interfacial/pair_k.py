"""Wang & Anderko's interaction parameter k for a pair that splits: published, estimated or calibrated.

Equation numbers are those of Wang & Anderko (2013). The estimate's own equations are in `models.interaction_k`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.activity.pairwise import NRTLPair
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.io.package_data import Row
from thermo_ift.models import interaction_k
from thermo_ift.models import wang_anderko_2013 as wang
from thermo_ift.numerics.arrays import Floats, Value, ops_for
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import ANY_T, Measured, PairEntry, cited
from thermo_ift.substances.properties import molar_volume, molar_volumes
from thermo_ift.substances.substance import Substance

# The tables of published k: of pairs that split, and of an oil and a solute in their ternary with water.
BINARY_TABLE = "interfacial_binaries"
SOLUTE_TABLE = "interfacial_solutes"

SCAN_STEP = 5.0  # K
SCANNED_T = np.arange(253.15, 474.0, SCAN_STEP)  # K. A pair's miscibility gap is sought at these temperatures.

_EXTRAPOLATION_MARGIN = 10.0  # K. Further outside its data k stays constant, since eq 23 soon runs away.

# How the estimate is put into the form of eq 23. All four are assumed.
_MAX_GAP_EXTRAPOLATION = 40.0  # K. A gap that opens further above the range of the NRTL parameters gets no k.
_FIT_HALF_WIDTH = 76.0  # K. The fit takes in 15 steps of the scan on either side of its centre.
_FIT_WEIGHT_WIDTH = 35.0  # K. This is the width of the Gaussian weight about that centre.
_ESTIMATE_T_RANGE = (288.15, 303.15)  # K. Outside this range an estimated k counts as extrapolated.

_MIN_SPAN_FOR_SLOPE = 5.0  # K. Tensions that lie closer together set only the level of k; assumed.
_MAX_LN_SCALE = 8.0  # A calibration may multiply or divide k by up to e^8, or about 3,000.
_LN_SCALE_TOLERANCE = 1e-12


@dataclass(frozen=True, eq=False)
class Interaction:
    """A pair's interaction parameter as a function of temperature: k = k0 exp(slope (T - 273.15 K)), eq 23.

    Attributes
    ----------
    k0 : tuple[float, float]
        k_12, which enlarges the interfacial volume of component 1, and k_21, at 273.15 K, [-]
    slope : float
        d ln k / dT, [1/K]
    T_range : tuple[float, float]
        The range of the tensions that it rests on, [K]
    T_limits : tuple[float, float]
        The range to which T is clamped in eq 23, [K]
    tier : str
        "calibrated", "published", "estimated" or "none".
    source : str
        Where it came from, in the words of a result's sources.
    of_solute : bool
        Whether it was fitted to a ternary with water, and not to the pair's own interface.
    """

    k0: tuple[float, float]
    slope: float
    T_range: tuple[float, float]
    T_limits: tuple[float, float]
    tier: str
    source: str
    of_solute: bool = False

    def at(self, T: Value) -> tuple[Value, Value]:
        """Return k_12 and k_21 at T."""
        ops = ops_for(T)
        clamped_T = ops.minimum(ops.maximum(T, self.T_limits[0]), self.T_limits[1])
        factor = wang.interaction(1.0, self.slope, clamped_T)
        return self.k0[0] * factor, self.k0[1] * factor

    def scaled(self, factor: float) -> "Interaction":
        """Return a copy with k_12 and k_21 multiplied by `factor`."""
        return replace(self, k0=(self.k0[0] * factor, self.k0[1] * factor))


NO_INTERACTION = Interaction(k0=(0.0, 0.0), slope=0.0, T_range=ANY_T, T_limits=ANY_T, tier="none", source="")


class Rule(NamedTuple):
    """The fitted coefficients of the estimate of k, which are the ``k_`` rows of the table of constants."""

    volume: float  # cm^3/mol that an insoluble organic liquid adds to the interfacial volume of water
    power: float  # the exponent of the separation, with water
    hydroxyl_power: float  # the same for alcohols and phenols, which keep a higher tension as they take up water
    slope: float  # 1/K, with water
    organic: float  # the k of two insoluble organic liquids

    @classmethod
    def of(cls, database: Database) -> "Rule":
        """Return the coefficients that this database holds."""
        return cls(*(database.constant(f"k_{name}") for name in cls._fields))

    def k(self, compounds: Sequence[Substance], T: Floats, phases: Floats, volumes: Floats) -> Floats:
        """Return the estimate of k_12 = k_21 on each tie line of a pair in canonical order.

        `phases` holds the mole fractions, of shape (S, 2, 2), and `volumes` the molar volumes, of shape (S, 2).
        """
        first, second = compounds
        separation = wang.separation(*by_component(phases))
        if not second.is_water:
            return np.asarray(interaction_k.estimate_without_water(separation, self.organic))
        power = self.hydroxyl_power if first.is_alcohol_or_phenol else self.power
        k = interaction_k.estimate_with_water(T, separation, volumes[:, 0], self.volume * 1e-6, power, self.slope)
        return np.asarray(k)


def by_component(phases: Floats) -> tuple[list[Floats], list[Floats]]:
    """Return tie lines of shape (S, 2, N) as the models take them: each liquid as a list of N arrays over states."""
    return list(phases[:, 0].T), list(phases[:, 1].T)


def binary_tension(T: Floats, phases: Floats, volumes: Floats, k12: Value, k21: Value) -> Floats:
    """Return the tension in N/m on each of a pair's tie lines, by eqs 4 to 6."""
    sigma: Floats = wang.tension(T, *by_component(phases), list(volumes.T), [(0, 1, k12), (1, 0, k21)])
    return sigma


def _with_margin(T_range: tuple[float, float]) -> tuple[float, float]:
    """Return the range over which eq 23 is followed, for data in `T_range`."""
    return T_range[0] - _EXTRAPOLATION_MARGIN, T_range[1] + _EXTRAPOLATION_MARGIN


def published(database: Database, table: str, CAS1: str, CAS2: str) -> Interaction | None:
    """Return a pair's k from one of the published tables, with `CAS1` as component 1, or None if it has none.

    A row with a negative k_21 is passed over, since it makes the interfacial volume of water negative.
    """
    for row in database.of_pair(table, CAS1, CAS2):
        if float(row["k21"]) >= 0:
            return _from_row(row, CAS1, of_solute=table == SOLUTE_TABLE)
    return None


def _from_row(row: Row, first_CAS: str, of_solute: bool) -> Interaction:
    k0 = float(row["k12"]), float(row["k21"])
    if row["CAS1"] != first_CAS:
        k0 = k0[::-1]
    T_range = float(row["Tmin"]), float(row["Tmax"])
    return Interaction(k0, float(row["k_slope"]), T_range, _with_margin(T_range), "published", row["source"], of_solute)


def given(entry: PairEntry, of_solute: bool) -> Interaction:
    """Return the k of a user's entry."""
    T_range = entry.T_range or ANY_T
    k0 = entry.forward[0], entry.back[0]
    return Interaction(k0, entry.shape, T_range, _with_margin(T_range), "calibrated", cited(entry.source), of_solute)


def estimated(database: Database, compounds: Sequence[Substance], nrtl: NRTLPair) -> Interaction:
    """Return the estimate of k for a pair in canonical order, or `NO_INTERACTION` if the pair does not split.

    Eq 23 is fitted to the rule along the pair's miscibility gap. The points weigh most where the gap is wide and the
    temperature is moderate.
    """
    gap = miscibility_gap(nrtl.at(SCANNED_T), len(SCANNED_T))
    splits = gap.splits & gap.sound
    if not splits.any():
        return NO_INTERACTION
    split_T = SCANNED_T[splits]
    centre = split_T[np.abs(split_T - T_ROOM).argmin()]
    if centre > nrtl.curved[1] + _MAX_GAP_EXTRAPOLATION:
        return NO_INTERACTION

    fitted = splits & (np.abs(SCANNED_T - centre) < _FIT_HALF_WIDTH)
    T = SCANNED_T[fitted]
    phases = gap.phases[fitted]
    ln_k = np.log(Rule.of(database).k(compounds, T, phases, molar_volumes(compounds, T)))
    if len(T) > 2:
        weights = wang.separation(*by_component(phases)) * np.exp(-(((T - centre) / _FIT_WEIGHT_WIDTH) ** 2))
        slope, ln_k0 = np.polyfit(T - wang.T0, ln_k, 1, w=weights)
    else:
        slope = 0.0
        ln_k0 = ln_k.mean()
    k0 = float(np.exp(ln_k0))
    return Interaction(
        k0=(k0, k0),
        slope=float(slope),
        T_range=_ESTIMATE_T_RANGE,
        T_limits=(float(T[0]), float(T[-1])),
        tier="estimated",
        source="estimated from the pair's mutual solubility",
    )


def dissolved_gas(database: Database, gas: Substance) -> Interaction:
    """Return the k of a gas with water. Dissolved in an oil, the gas counts as more of that oil."""
    k21 = Rule.of(database).volume * 1e-6 / molar_volume(gas, T_ROOM)
    return replace(NO_INTERACTION, k0=(0.0, k21), tier="estimated", source="that of an oil, for a dissolved gas")


def measured_tensions(database: Database, CAS1: str, CAS2: str, dated_only: bool) -> list[Measured]:
    """Return a pair's trusted measured tensions, in N/m.

    A value that was reported without a temperature is left out if `dated_only`, and is otherwise taken at 25 C.
    """
    return [
        Measured(float(row["T"] or T_ROOM), float(row["sigma"]) * 1e-3, row["source"])
        for row in database.of_pair("measured_tensions", CAS1, CAS2)
        if row["trusted"] == "yes" and (row["T"] or not dated_only)
    ]


def calibrated(
    start: Interaction, compounds: Sequence[Substance], nrtl: NRTLPair, measured: Sequence[Measured]
) -> Interaction | None:
    """Return `start` scaled so that its mean relative error on the measured tensions is zero.

    The result is None if no positive k does that.
    """
    from scipy.optimize import brentq  # It is slow to import, and most pairs never need it.

    T = np.array([point.T for point in measured])
    sigma = np.array([point.sigma for point in measured])
    phases = miscibility_gap(nrtl.at(T), len(T)).phases
    volumes = molar_volumes(compounds, T)

    def mean_relative_error(ln_scale: float) -> float:
        k12, k21 = start.scaled(math.exp(ln_scale)).at(T)
        return float((binary_tension(T, phases, volumes, k12, k21) / sigma).mean() - 1)

    if not mean_relative_error(-_MAX_LN_SCALE) > 0 > mean_relative_error(_MAX_LN_SCALE):
        return None
    ln_scale = brentq(mean_relative_error, -_MAX_LN_SCALE, _MAX_LN_SCALE, xtol=_LN_SCALE_TOLERANCE)

    T_range = float(T.min()), float(T.max())
    if start.tier == "published":
        T_range = min(T_range[0], start.T_range[0]), max(T_range[1], start.T_range[1])
    references = "; ".join(dict.fromkeys(point.source for point in measured))
    source = f"calibrated on the measured tension ({references})"
    return replace(start.scaled(math.exp(ln_scale)), T_range=T_range, tier="calibrated", source=source)


def calibrated_with_slope(
    start: Interaction, compounds: Sequence[Substance], nrtl: NRTLPair, measured: Sequence[Measured]
) -> Interaction | None:
    """Return `start` with both its level and its slope fitted to one user's tensions at several temperatures.

    k is calibrated on each tension alone, and a straight line is fitted to the logarithms of the scale factors.
    The result is None if no positive k gives one of the tensions.
    """
    T = np.array([point.T for point in measured])
    if np.ptp(T) < _MIN_SPAN_FOR_SLOPE:
        return calibrated(start, compounds, nrtl, measured)
    T_range = float(T.min()), float(T.max())
    start = replace(start, T_limits=(min(start.T_limits[0], T_range[0]), max(start.T_limits[1], T_range[1])))

    on_each_point = []
    for point in measured:
        interaction = calibrated(start, compounds, nrtl, [point])
        if interaction is None:
            return None
        on_each_point.append(interaction)

    ln_scales = [math.log(interaction.k0[1] / start.k0[1]) for interaction in on_each_point]
    added_slope, ln_scale = np.polyfit(T - wang.T0, ln_scales, 1)
    return replace(
        start.scaled(math.exp(ln_scale)),
        slope=start.slope + float(added_slope),
        T_range=T_range,
        T_limits=_with_margin(T_range),
        tier="calibrated",
        source=on_each_point[0].source,
    )
