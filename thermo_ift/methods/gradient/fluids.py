"""``DGT`` between two phases of an equation of state: two liquids, or a liquid and its vapour."""

from dataclasses import dataclass

import numpy as np

from thermo_ift._errors import InputError, MissingDataError, SinglePhaseError
from thermo_ift._notes import Note, equations, weakest
from thermo_ift.estimates.gradient.eos import equation_of_state
from thermo_ift.estimates.gradient.influence import MAIN_PAIR, Influences
from thermo_ift.gradient.profile_measures import structure_of
from thermo_ift.gradient.solver import solve
from thermo_ift.methods.gradient.common import LIQUID_AND_VAPOUR, TWO_LIQUIDS, GradientMethod, adsorption_in
from thermo_ift.methods.gradient.fluid_phases import TWO_SURFACES, FluidPhases, TwoPhases
from thermo_ift.methods.gradient.fluid_uncertainty import FluidUncertainty, Shares
from thermo_ift.methods.interfacial.flash_liquids import FlashLiquids
from thermo_ift.methods.interfacial.pair_notes import pair_sources
from thermo_ift.models.anchoring import separation
from thermo_ift.numerics.arrays import TINY, Floats, normalized
from thermo_ift.pipeline.liquid_range import LiquidRange
from thermo_ift.pipeline.outcome import Interior, Outcome, Phases
from thermo_ift.pipeline.states import Detail, States
from thermo_ift.pipeline.system import InterfaceKind, System

_DISTINCT = 1e-3  # Two phases can be told apart if the logarithm of some mole fraction differs by this much.


@dataclass
class Coexisting(Phases):
    fluids: TwoPhases


class FluidGradient(GradientMethod[Coexisting]):
    """What the two kinds of interface share. They differ in how they take the phases of a flash result."""

    takes_equation_of_state = True

    def __init__(self, system: System) -> None:
        self._system = system
        substances = system.substances
        self.eos = equation_of_state(system.eos, system.whole.substances, system.places, system.database)
        self.influences = Influences(substances, self.eos, system.database, system.options.calibrate_influence)
        self._uncertainty = FluidUncertainty(system, self.eos, self.influences)
        self.finder = FluidPhases(substances, self.eos, wants_liquids=self.interface is InterfaceKind.LIQUID_LIQUID)
        self._liquid_range = LiquidRange(substances)

    def tension(self, states: States, phases: Coexisting) -> Outcome:
        T = states.T.item()
        fluids = phases.fluids
        xs = phases.xs[0]
        shares: Shares = {}
        if fluids.are_liquids:
            shares = self._shares(T, xs)
            self._require_support(T, shares)
        influence = self.influences.matrix(T, xs.max(axis=0), shares)
        path = solve(fluids.fluid, T, influence, fluids.rhos, fine=states.detail is Detail.PROFILE)

        if fluids.are_liquids:
            uncertainty, notes = self._uncertainty.between_liquids(T, xs, path, shares, states.detail)
        else:
            uncertainty, notes = self._uncertainty.at_surface(T, xs, path, states.detail)
        outcome = Outcome(phases, np.array([path.sigma]), np.array([uncertainty]), self.influences.warnings)
        outcome.add(notes)
        if states.detail is not Detail.TENSION:
            structure = structure_of(path, None)
            phase_names = TWO_LIQUIDS if fluids.are_liquids else LIQUID_AND_VAPOUR
            outcome.interior = Interior(structure, phase_names, fluids.P, is_incompressible=False)
            outcome.adsorption = adsorption_in(self._system, T, structure)
            outcome.add(self._sources(T))
        return outcome

    def _of_feed(self, state: States) -> Coexisting:
        T = state.T.item()
        zs = None if state.zs is None else state.zs[0]
        of_model = list(self.eos.warnings(T, [1.0] * len(self._system.substances) if zs is None else zs.tolist()))
        fluids = self.finder.of_feed(T, None if state.P is None else state.P.item(), zs)
        first, second = normalized(fluids.rhos).tolist()
        freezing = self._liquid_range.check_freezing(T, first, second if fluids.are_liquids else None)
        phases = coexisting(fluids, [*of_model, *freezing])
        phases.raise_if_refused()
        return phases

    def _shares(self, T: float, xs: Floats) -> Shares:
        """Each pair's share of an interface between two liquids, by how far its members are parted."""
        weights = {(i, j): separation(xs[0], xs[1], i, j) for i, j in self.influences.crosses(T)}
        total = sum(weights.values()) + TINY
        return {places: weight / total for places, weight in weights.items()}

    def _require_support(self, T: float, shares: Shares) -> None:
        """Raise if the interface rests on a pair that the equation of state parts, but that really mixes."""
        crosses = self.influences.crosses(T)
        for places, cross in crosses.items():
            if cross.mixes and shares[places] > MAIN_PAIR and not self.eos.is_tuned(*places):
                # With a third component the liquids may be real, as are wet ethanol and hexane.
                error = SinglePhaseError if len(crosses) == 1 else MissingDataError
                raise error(
                    f"This equation of state parts {self.influences.pair(*places).name} at {T:g} K. By their known "
                    "solubility the two alone mix, so that no tension supports this one. Use the default method, "
                    "pass an eos with a fitted kij, or anchor=False for the cubic's own value."
                )

    def _sources(self, T: float) -> list[Note]:
        notes = [equations("density gradient theory", self._tier(T)), *self.eos.sources()]
        notes += self.influences.sources(T)
        for places, cross in self.influences.crosses(T).items():
            if cross.basis == "calibrated":
                pair = self.influences.pair(*places)
                notes += [note._replace(tier=None) for note in pair_sources(pair, pair.best)]
        return notes

    def _tier(self, T: float) -> str:
        for places, cross in self.influences.crosses(T).items():
            lacks_kij = not self.eos.is_tuned(*places) and cross.basis != "fitted"  # A fitted beta belongs to its kij.
            if cross.basis == "assumed" or lacks_kij:
                return "estimated"
        return weakest(self._tier_of_pure(i) for i in range(len(self._system.substances)))

    def _tier_of_pure(self, i: int) -> str:
        if self.influences.is_calibrated(i) and (liquid := self.influences.liquid(i)):
            return liquid.tier
        return "published" if self.eos.published_influence(i) else "fitted"


class FluidLiquidsGradient(FluidGradient):
    interface = InterfaceKind.LIQUID_LIQUID

    @classmethod
    def applies(cls, system: System) -> bool:
        return system.eos is not None

    def phases(self, states: States) -> Coexisting:
        flash = states.flash
        if flash is None:
            return self._of_feed(states)
        liquids, faults = self._system.built(FlashLiquids).checked(states)
        return coexisting(self.finder.of_flash(flash.T, flash.P, np.array(liquids)), faults)


class FluidSurfaceGradient(FluidGradient):
    interface = InterfaceKind.SURFACE
    takes_gas = True

    def phases(self, states: States) -> Coexisting:
        """Of a flash result: its own two phases if they come from a cubic, and otherwise its liquid's bubble point."""
        flash = states.flash
        if states.gas is not None:
            return self._under_gas(states, states.gas[0])
        if flash is None:
            return self._of_feed(states)
        xs = np.array(flash.liquids if flash.gas is None else [*flash.liquids, flash.gas])[:, self._system.places]
        # The phases of an azeotrope, like a pure fluid's, cannot be told apart by their compositions.
        if self._system.eos is not None and len(xs) == 2 and np.abs(np.log(xs[0] / xs[1])).max() > _DISTINCT:
            return coexisting(self.finder.of_flash(flash.T, flash.P, xs, has_gas=flash.gas is not None), [])
        if len(flash.liquids) > 1:
            raise InputError(TWO_SURFACES)
        return self._of_feed(states)

    def _under_gas(self, state: States, gas: Floats) -> Coexisting:
        assert state.P is not None
        T = state.T.item()
        is_gas = gas > 0
        liquid = ~is_gas if state.zs is None else state.zs[0]
        fluids = self.finder.under_gas(T, state.P.item(), is_gas, gas + liquid)
        if fluids.is_critical:
            raise SinglePhaseError(f"By this equation of state {self._system.name} has just become one phase. Lower P.")
        liquid = normalized(fluids.rhos)[0].tolist()
        return coexisting(fluids, [*self.eos.warnings(T, liquid), *self._liquid_range.check_freezing(T, liquid)])


def coexisting(fluids: TwoPhases, notes: list[Note]) -> Coexisting:
    return Coexisting(normalized(fluids.rhos)[None], [*fluids.warnings, *notes], fluids)
