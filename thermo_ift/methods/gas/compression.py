"""The correction for pressure alone, which slightly raises the tension between water and an alkane."""

from typing import Any

import numpy as np

from thermo_ift._notes import source
from thermo_ift.estimates.gas.adsorption import compression_of_oil
from thermo_ift.methods.names import PRESSURE
from thermo_ift.numerics.arrays import TINY, Floats
from thermo_ift.pipeline.liquid_range import PRESSURE_LEFT_OUT
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.protocols import Calculation, Correction, Method
from thermo_ift.pipeline.states import Solutes, States
from thermo_ift.pipeline.system import InterfaceKind, System

_LOW_PRESSURE = 1e6  # Pa. The known tensions between liquids were measured at up to this pressure.
_HIGHEST_MEASURED = 5e7  # Pa
_FULL_EFFECT_TENSION = 0.03  # N/m. Below this the effect falls with the tension, so that both vanish together.
_MOSTLY_ALKANES = 0.7  # With this share of alkanes in the oil, the pressure no longer counts as left out.
_ERROR = 0.5  # of the effect. The measured slopes range from half of this one to twice it.
_SOURCE = source("Pressure", "the rise with P that is fitted to methane, nitrogen and hydrogen on water")


class Compression(Correction[Phases]):
    name = PRESSURE

    @classmethod
    def applies(cls, system: System, method: type[Method[Any]], solutes: Solutes) -> bool:
        return system.built(_is_water_and_alkane)

    def __init__(self, system: System, inner: Calculation[Any]) -> None:
        self._system = system
        self._inner = inner
        self._is_alkane = np.array([substance.is_alkane for substance in system.substances])

    def phases(self, states: States) -> Phases:
        phases: Phases = self._inner.phases(states)
        return phases

    def tension(self, states: States, phases: Phases) -> Outcome:
        outcome = self._inner.tension(states, phases)
        if states.P is not None:
            self.add_to(outcome, states.P)
        return outcome

    def add_to(self, outcome: Outcome, P: Floats) -> None:
        """Add the rise, as far as the less polar liquid is made of alkanes. For any other its sign is not known."""
        if (P.item() if len(P) == 1 else P.max()) <= _LOW_PRESSURE:
            return
        oil = outcome.xs[:, 1]
        alkanes = oil @ self._is_alkane / (1 - oil[:, self._system.water] + TINY)
        rise = compression_of_oil(self._system.database) * np.maximum(P - _LOW_PRESSURE, 0.0) * alkanes
        rise *= np.minimum(outcome.sigma / _FULL_EFFECT_TENSION, 1.0)
        outcome.sigma = outcome.sigma + rise
        outcome.uncertainty = np.hypot(outcome.uncertainty, _ERROR * rise)
        outcome.notes.append(_SOURCE)
        outcome.withdraw(PRESSURE_LEFT_OUT, (alkanes > _MOSTLY_ALKANES) & (P <= _HIGHEST_MEASURED))


def _is_water_and_alkane(system: System) -> bool:
    if system.interface is not InterfaceKind.LIQUID_LIQUID or not system.options.correct_for_gas_and_pressure:
        return False
    return system.water is not None and any(substance.is_alkane for substance in system.substances)
