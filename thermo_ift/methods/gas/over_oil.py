"""The default for a gas against an oil: gradient theory on a cubic, which goes into the gas-free value with the gas."""

import numpy as np

from thermo_ift._errors import ConvergenceError
from thermo_ift._notes import STATE_ERRORS, equations, source
from thermo_ift.methods.gas.oil_phases import OilAndGas, OilPhases
from thermo_ift.methods.gradient.fluid_uncertainty import WEAK_PAIR
from thermo_ift.methods.gradient.fluids import FluidSurfaceGradient, coexisting
from thermo_ift.methods.names import DGT
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.pipeline.composite import HandOn, widened
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.protocols import evaluate
from thermo_ift.pipeline.states import Detail, States
from thermo_ift.pipeline.system import System

_ANCHORED_BELOW = 0.2  # The mole fraction of gas at which the anchoring on the gas-free liquid has faded out.
_ALL_BUT_CRITICAL = 0.02  # Phases that differ by less in their densities have a tension under 0.0001 mN/m.
_ANCHORED = source("Anchoring", "scaled so that the gas-free liquid has its default tension")


class OverOil:
    """The method for one system and a single state. `hand_on` gives the gas-free liquid's own tension."""

    def __init__(self, system: System, hand_on: HandOn) -> None:
        self._system = system
        self._hand_on = hand_on
        self._phases = system.built(OilPhases)
        self._roles = self._phases.roles

    def outcome(self, state: States) -> Outcome:
        found = self._phases.of_state(state)
        outcome = self._by_gradient_theory(state, found)
        outcome.uncertainty = np.array([self._phases.uncertainty(found, outcome.sigma.item(), "gas_error_oil")])
        outcome.method = DGT
        self._anchor(outcome, state)
        return outcome

    def _by_gradient_theory(self, state: States, found: OilAndGas) -> Outcome:
        phases = Phases(found.xs[None], found.notes)
        at_critical_point = Outcome(
            phases, np.zeros(1), np.zeros(1), [equations("density gradient theory", "estimated")]
        )
        if found.fluids.is_critical:
            return at_critical_point
        try:
            dry = self._phases.gradient.tension(state, coexisting(found.fluids._replace(warnings=()), []))
        except ConvergenceError:
            rhos = found.fluids.rhos
            if np.abs(rhos[0] - rhos[1]).sum() < _ALL_BUT_CRITICAL * rhos[0].sum():
                return at_critical_point
            raise
        # The liquid's own pairs are anchored, and those with the gas have their measured error.
        outcome = Outcome(phases, dry.sigma, dry.uncertainty, [note for note in dry.notes if note.topic != WEAK_PAIR])
        if dry.adsorption is not None:
            outcome.leave_surface_unknown()
            outcome.adsorption = widened(dry.adsorption, self._phases.is_dry)
        return outcome

    def _anchor(self, outcome: Outcome, state: States) -> None:
        """Gradient theory has a pure liquid's tension right, but not quite a mixture's, and knows no water or salt."""
        is_liquid = ~self._roles.is_gas
        liquid = outcome.xs[0, 0]
        if self._roles.is_oil_of_cubic(liquid[None])[0] and not state.solutes:
            is_liquid &= ~self._roles.is_host
        weight = 1.0 if state.solutes else 1 - liquid @ self._roles.is_gas / _ANCHORED_BELOW
        needs_anchor = is_liquid.sum() > 1 or (is_liquid.any() and bool(state.solutes))
        if weight <= 0 or not needs_anchor:
            return
        gas_free = States(state.T, None, normalized(liquid[None, is_liquid]), state.solutes, detail=state.detail)
        known = self._hand_on(self._system.only(is_liquid), gas_free)
        own = self._gas_free_by_gradient_theory(state, liquid)
        if state.solutes:
            outcome.add(known.refusals)
        if not known.sigma.item() > 0 < own:
            return
        outcome.sigma = outcome.sigma * (known.sigma / own) ** weight
        outcome.uncertainty = np.maximum(outcome.uncertainty, weight * known.uncertainty * outcome.sigma / known.sigma)
        outcome.salt_shares = known.salt_shares
        outcome.notes += [_ANCHORED, *known.notes]

    def _gas_free_by_gradient_theory(self, state: States, liquid: Floats) -> float:
        """It is zero if the liquid has no bubble point by itself."""
        is_solvent = self._phases.is_dry & ~self._roles.is_gas
        if not is_solvent.any():
            return 0.0
        method = self._system.only(is_solvent).built(FluidSurfaceGradient)
        try:
            alone = States(state.T, zs=normalized(liquid[None, is_solvent]), detail=Detail.TENSION)
            return float(evaluate(method, alone).sigma.item())
        except STATE_ERRORS:
            return 0.0
