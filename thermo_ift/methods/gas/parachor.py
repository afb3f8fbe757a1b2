"""``PARACHOR``: Weinaug and Katz's rule on a cubic's densities, the fast method for a gas against an oil."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from thermo_ift._errors import InputError, MissingDataError
from thermo_ift._notes import Note, equations, source
from thermo_ift.bulk.eos import coexistence
from thermo_ift.methods.gas.oil_phases import OilAndGas, OilPhases
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.methods.gradient.common import GradientMethod
from thermo_ift.methods.names import PARACHOR, SALTS
from thermo_ift.models.pressure import parachor
from thermo_ift.numerics.arrays import Floats
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.protocols import Method
from thermo_ift.pipeline.states import Detail, States
from thermo_ift.pipeline.system import InterfaceKind, System

_MAX_REDUCED_T = 0.95  # A parachor is calibrated no closer to the critical point than this.
_MOST_HOSTS = 0.05  # mole fraction. More water or glycol than this cannot be left out.


@dataclass
class _OnCubic(Phases):
    found: OilAndGas


class Parachor(Method[_OnCubic]):
    """Each parachor gives its pure fluid, on the same cubic, its best known tension. Tabulated ones would not."""

    name = PARACHOR
    interface = InterfaceKind.SURFACE
    takes_equation_of_state = True
    takes_gas = True
    one_state_at_a_time = True
    own_corrections = frozenset([SALTS])

    @classmethod
    def check_input(cls, system: System, states: States) -> None:
        if states.solutes:
            raise InputError("PARACHOR does not cover salts. Leave out the method, or the salts.")
        roles = system.built(Roles)
        liquid = roles.is_host if states.zs is None else states.zs[0]
        if liquid @ roles.is_host > _MOST_HOSTS and not roles.is_oil_of_cubic(liquid[None].astype(float))[0]:
            hosts = " and ".join(substance.name for substance in roles.substances(roles.is_host))
            raise InputError(f"PARACHOR is for oils and liquefied gases, and not for {hosts}. Leave out the method.")
        GradientMethod.check_input(system, states)

    def __init__(self, system: System) -> None:
        self._phases = system.built(OilPhases)
        self._substances = self._phases.roles.substances(self._phases.is_dry)
        self._eos = self._phases.gradient.eos
        self._pure_eos = [self._eos.subset([i]) for i in range(len(self._substances))]
        self._liquids = [self._phases.gradient.influences.liquid(i) for i in range(len(self._substances))]
        self._parachor = lru_cache(maxsize=1024)(self._calibrated)

    def phases(self, states: States) -> _OnCubic:
        found = self._phases.of_state(states)
        return _OnCubic(found.xs[None], found.notes, found)

    def tension(self, states: States, phases: _OnCubic) -> Outcome:
        fluids = phases.found.fluids
        sigma = 0.0 if fluids.is_critical else parachor.tension(self._parachors(states.T.item()), *fluids.rhos)
        uncertainty = self._phases.uncertainty(phases.found, sigma, "gas_error_parachor")
        outcome = Outcome(phases, np.array([sigma]), np.array([uncertainty]))
        if states.detail is not Detail.TENSION:
            outcome.add(self._sources())
        return outcome

    def _parachors(self, T: float) -> Floats:
        return np.array([self._parachor(i, min(T, _MAX_REDUCED_T * Tc)) for i, Tc in enumerate(self._eos.Tcs)])

    def _calibrated(self, i: int, T: float) -> float:
        liquid = self._liquids[i]
        saturated = coexistence.bubble_point(self._pure_eos[i].at(T), np.ones(1))
        if liquid is None or saturated is None or not liquid.tension(T) > 0:
            raise MissingDataError(
                f"There is no surface tension of {self._substances[i].name} at {T:g} K to calibrate its parachor on. "
                "Give one with Parameters().with_tension()."
            )
        return parachor.parachor(liquid.tension(T), *saturated[:, 0].tolist())

    def _sources(self) -> list[Note]:
        rule = f"Weinaug and Katz's rule, with the exponent {parachor.EXPONENT}"
        notes = [equations(rule, "estimated"), *self._eos.sources()]
        for liquid in filter(None, self._liquids):
            origin = f"calibrated on its surface tension ({liquid.source})"
            notes.append(source(f"Parachor of {liquid.compound.name}", origin, liquid.tier))
        return notes
