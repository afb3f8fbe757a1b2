"""Whether a phase is really liquid: not frozen, boiling or a dense gas. Every method checks that here."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from thermo_ift._notes import Note, Reason, refusal, warning
from thermo_ift.numerics.arrays import TINY, Bools, Floats, Value, ops_for
from thermo_ift.numerics.constants import R
from thermo_ift.numerics.interpolation import at_each
from thermo_ift.substances.properties import hottest_liquid
from thermo_ift.substances.substance import Substance

HIGH_PRESSURE = 1e7  # Pa. Above it, the effect of pressure may exceed a tension's uncertainty.
PRESSURE_LEFT_OUT = "pressure left out"  # the topic of that warning
BOILING_MARGIN = 0.95  # A liquid boils only below this share of its bubble pressure, which is itself uncertain.
COMPRESSED = 1e6  # Pa above the bubble point, from which the gas that supplies the pressure would matter
SUPERHEATED = "At this pressure the liquid would boil; the value is for the superheated liquid."
NO_CRITICAL_POINT = 1e4  # K. This stands in for a critical temperature that is not known.

_SLIGHTEST_UNDERCOOLING = 0.5  # K. Less than this is within the error of a melting point.
_DEEPEST_UNDERCOOLING = 30.0  # K. No liquid is taken to stay supercooled further than this.
_MAIN_COMPONENT = 0.3  # The mole fraction from which a component's freezing is that of the liquid.
_DILUTE = 0.1  # Below this mole fraction a solute is often far more soluble than in an ideal solution ...
_DILUTE_ALLOWANCE = 2 * _DEEPEST_UNDERCOOLING  # K. ... and so this much more undercooling is allowed it.
_WALDEN_ENTROPY = 56.5  # J/(mol K), a typical entropy of melting
_VOLUME_REACH = 20.0  # K beyond the range of a density correlation, before that is worth a warning
_NOTICEABLE = 0.2  # The sum of its two mole fractions from which a component's density matters.
_NEAR_CRITICAL = 0.9  # The reduced temperature above which the models of two liquids are out of range.

Liquid = Sequence[Value]  # each component's mole fraction, as a float or as an array over states


def supercooled(substance: Substance) -> tuple[str, Substance]:
    """The topic of the warning that this substance is taken as supercooled."""
    return "supercooled", substance


def pressure_left_out(P: Floats) -> Note:
    """The warning for a method that knows nothing of pressure."""
    text = "The effect of pressure is left out, and above 10 MPa it may exceed the uncertainty."
    return warning(text, P > HIGH_PRESSURE, topic=PRESSURE_LEFT_OUT)


class LiquidRange:
    """The checks for one set of substances. T and the fractions are floats for one state, or else arrays."""

    def __init__(self, substances: Sequence[Substance]) -> None:
        self._substances = substances
        self._Tcs = [substance.Tc or NO_CRITICAL_POINT for substance in substances]
        self._density_ranges = [_density_range(substance) for substance in substances]

    def check_two_liquids(self, T: Value, first: Liquid, second: Liquid, volumes: Sequence[Value]) -> list[Note]:
        """Refusals where either phase is frozen or a gas, and warnings where it is hardly a liquid."""
        ops = ops_for(T)
        notes = self.check_freezing(T, first, second)
        for i, (low, high) in enumerate(self._density_ranges):
            outside = (low > T) | (high < T)
            if ops.any(outside):
                notes.append(_density_extrapolated(self._substances[i], outside & (first[i] + second[i] > _NOTICEABLE)))
        if ops.any(_NEAR_CRITICAL * min(self._Tcs) < T):
            near_critical = "One liquid is near its vapour-liquid critical point, beyond the model's range."
            for xs in (first, second):
                reduced = self.reduced_temperature(T, xs, volumes)
                notes.append(refusal(Reason.DENSE_GAS, partial(self._why_a_gas, T), reduced >= 1))
                notes.append(warning(near_critical, reduced > _NEAR_CRITICAL))
        return notes

    def check_freezing(self, T: Value, first: Liquid, second: Liquid | None = None) -> list[Note]:
        """Refusals where a liquid is frozen, and warnings where a component is taken as supercooled."""
        ops = ops_for(T)
        notes = []
        for i, substance in enumerate(self._substances):
            if substance.Tm and ops.any(substance.Tm > T):
                x = first[i] if second is None else ops.maximum(first[i], second[i])
                undercooling = _freezing_point(substance, ops.log(x + TINY)) - T - (x < _DILUTE) * _DILUTE_ALLOWANCE
                frozen = (undercooling > _DEEPEST_UNDERCOOLING) & (x > _MAIN_COMPONENT)
                text = f"{substance.name} melts at {substance.Tm:g} K; it is taken as supercooled."
                notes.append(refusal(Reason.FROZEN, partial(_why_frozen, substance, T), frozen))
                notes.append(warning(text, undercooling > _SLIGHTEST_UNDERCOOLING, topic=supercooled(substance)))
        return notes

    def reduced_temperature(self, T: Value, xs: Liquid, volumes: Sequence[Value]) -> Value:
        """T over the liquid's critical temperature, which is taken as the components' mean by volume."""
        parts = [x * volume for x, volume in zip(xs, volumes, strict=True)]
        return T * sum(parts) / sum(part * Tc for part, Tc in zip(parts, self._Tcs, strict=True))

    def partial_pressures(self, T: Floats, activities: Floats) -> Floats:
        """Each component's partial pressure over the liquid, or zero if it has no vapour pressure, [Pa]."""
        curves = [substance.vapor_pressure for substance in self._substances]
        pressures = at_each(T, lambda t: [curve(t) if curve else 0.0 for curve in curves])
        return np.asarray(np.nan_to_num(pressures) * activities)

    def bubble_pressure(self, T: Floats, activities: Floats) -> Floats:
        """The pressure at which the liquid starts to boil, [Pa]."""
        return np.asarray(self.partial_pressures(T, activities).sum(axis=1))

    def boils(self, T: Floats, P: Floats, activities: Floats) -> Bools:
        """Whether each state lies clearly below its bubble pressure."""
        return BOILING_MARGIN * self.bubble_pressure(T, activities) > P

    def _why_a_gas(self, T: Value, state: int) -> str:
        lightest = self._substances[self._Tcs.index(min(self._Tcs))]
        return (
            f"At {_at(T, state):g} K one phase is a gas, not a liquid: {lightest.name} is critical at "
            f"{lightest.Tc:g} K. Lower T; tension against a gas is not a liquid-liquid tension."
        )


def _at(T: Value, state: int) -> float:
    return float(T[state] if isinstance(T, np.ndarray) else T)


def _why_frozen(solid: Substance, T: Value, state: int) -> str:
    return f"{solid.name} is solid at {_at(T, state):g} K: it melts at {solid.Tm:g} K. Raise T, which is in kelvin."


def _freezing_point(substance: Substance, ln_x: Value) -> Value:
    """The temperature at which the substance freezes out of an ideal solution of mole fraction x, [K]."""
    assert substance.Tm
    entropy = substance.Hfus / substance.Tm if substance.Hfus else _WALDEN_ENTROPY
    return substance.Tm / (1 - R * ln_x / entropy)


def _density_range(substance: Substance) -> tuple[float, float]:
    """The temperatures between which its density needs no warning."""
    if substance.volume is None:
        return 0.0, math.inf
    high = substance.volume.Tmax + _VOLUME_REACH
    return substance.volume.Tmin - _VOLUME_REACH, math.inf if high >= hottest_liquid(substance) else high


def _density_extrapolated(substance: Substance, where: Value) -> Note:
    volume = substance.volume
    assert volume is not None
    limits = f"thermo's {volume.method} holds from {volume.Tmin:g} to {volume.Tmax:g} K"
    return warning(f"The density of {substance.name} is extrapolated: {limits}.", where)
