"""Whether two phases are really liquid: not frozen, boiling or a dense gas."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from thermo_ift._errors import SinglePhaseError
from thermo_ift.numerics.arrays import TINY, Floats, Value, ops_for
from thermo_ift.numerics.constants import R
from thermo_ift.numerics.interpolation import at_each
from thermo_ift.pipeline.outcome import Status
from thermo_ift.substances.properties import hottest_liquid
from thermo_ift.substances.substance import Substance

_DEEPEST_UNDERCOOLING = 30.0  # K
_WALDEN = 56.5  # J/(mol K), a typical entropy of melting
_VOLUME_REACH = 20.0  # K beyond a correlation's range before that is worth a warning
HIGH_PRESSURE = 1e7  # Pa
PRESSURE_LEFT_OUT = "The effect of pressure is left out, and above 10 MPa it may exceed the uncertainty."
BOILING_MARGIN = 0.95  # the bubble pressure is itself uncertain

Phases = Sequence[Sequence[Value]]
Findings = Iterator[tuple[Value, Status | str]]


class LiquidRange:
    def __init__(self, compounds: Sequence[Substance]) -> None:
        self._compounds = compounds
        self._Tcs = [compound.Tc or 1e4 for compound in compounds]
        self._volume_ranges = [_volume_range(compound) for compound in compounds]

    def findings(self, T: Value, phases: Phases, volumes: Sequence[Value]) -> Findings:
        """Where the states are not liquid, with the status; and where they hardly are, with a warning."""
        ops = ops_for(T)
        yield from self.freezing(T, phases)
        for compound, a, b, (low, high) in zip(self._compounds, *phases, self._volume_ranges, strict=True):
            if (volume := compound.volume) and ops.any(outside := (low > T) | (high < T)):
                limits = f"thermo's {volume.method} holds from {volume.Tmin:g} to {volume.Tmax:g} K"
                yield outside & (a + b > 0.2), f"The density of {compound.name} is extrapolated: {limits}."
        if ops.any(0.9 * min(self._Tcs) < T):
            for reduced in (self.reduced_T(T, xs, volumes) for xs in phases):
                yield reduced >= 1, Status.DENSE_GAS
                yield reduced > 0.9, "One liquid is near its vapour-liquid critical point, beyond the model's range."

    def freezing(self, T: Value, phases: Phases) -> Findings:
        ops = ops_for(T)
        for compound, a, b in zip(self._compounds, *phases, strict=True):
            if compound.Tm and ops.any(compound.Tm > T):
                # A dilute solute is often far more soluble than in an ideal solution.
                x = ops.maximum(a, b)
                undercooling = _undercooling(compound, T, x) - (x < 0.1) * 2 * _DEEPEST_UNDERCOOLING
                yield (undercooling > _DEEPEST_UNDERCOOLING) & (x > 0.3), Status.FROZEN
                yield undercooling > 0.5, supercooled(compound)

    def reduced_T(self, T: Value, xs: Sequence[Value], volumes: Sequence[Value]) -> Value:
        """T over the liquid's critical temperature, taken as the mean by volume."""
        parts = [x * volume for x, volume in zip(xs, volumes, strict=True)]
        return T * sum(parts) / sum(part * Tc for part, Tc in zip(parts, self._Tcs, strict=True))

    def partial_pressures(self, T: Floats, activities: Floats) -> Floats:
        """Zero for a component with no vapour pressure."""
        curves = [compound.vapor_pressure for compound in self._compounds]
        pressures = at_each(T, lambda t: [curve(t) if curve else 0.0 for curve in curves])
        return np.asarray(np.nan_to_num(pressures) * activities)

    def bubble_pressure(self, T: Floats, activities: Floats) -> Floats:
        return np.asarray(self.partial_pressures(T, activities).sum(axis=1))

    def error(self, status: int, T: float, phases: Floats) -> SinglePhaseError:
        """Why one state is frozen or a gas."""
        if status == Status.FROZEN:
            richest = dict(zip(self._compounds, phases.max(axis=0).tolist(), strict=True))
            solid = max(richest, key=lambda compound: _undercooling(compound, T, richest[compound]))
            return SinglePhaseError(
                f"{solid.name} is solid at {T:g} K: it melts at {solid.Tm:g} K. Raise T, which is in kelvin."
            )
        lightest = self._compounds[self._Tcs.index(min(self._Tcs))]
        return SinglePhaseError(
            f"At {T:g} K one phase is a gas, not a liquid: {lightest.name} is critical at {lightest.Tc:g} K. "
            "Lower T; tension against a gas is not a liquid-liquid tension."
        )


def supercooled(compound: Substance) -> str:
    return f"{compound.name} melts at {compound.Tm:g} K; it is taken as supercooled."


def _undercooling(compound: Substance, T: Value, x: Value) -> Value:
    """How far the compound is below its freezing point in an ideal solution of mole fraction x."""
    entropy = compound.Hfus / compound.Tm if compound.Hfus and compound.Tm else _WALDEN
    return (compound.Tm or 0.0) / (1 - R * ops_for(T).log(x + TINY) / entropy) - T


def _volume_range(compound: Substance) -> tuple[float, float]:
    if compound.volume is None:
        return 0.0, math.inf
    high = compound.volume.Tmax + _VOLUME_REACH
    return compound.volume.Tmin - _VOLUME_REACH, math.inf if high >= hottest_liquid(compound) else high
