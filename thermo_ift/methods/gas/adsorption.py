"""``GAS_ADSORPTION``: the tension of water, a brine or another host against air, less what a gas takes off it."""

from typing import NamedTuple

import numpy as np

from thermo_ift._notes import Note, Reason, equations, refusal, source, warning
from thermo_ift.bulk.eos.gas_mixture import GasState
from thermo_ift.estimates.electrolytes.salt_terms import salting_strength
from thermo_ift.estimates.gas.adsorption import adsorption_of
from thermo_ift.estimates.pure.tension import pure_of, pure_tensions
from thermo_ift.methods.gas.dissolving import Dissolving, GasPhase, Solvent
from thermo_ift.methods.gas.effect import GasEffect, OtherLiquid
from thermo_ift.methods.gas.gas_notes import notes_on_gases
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.methods.gradient.fluid_phases import NO_VAPOUR
from thermo_ift.methods.names import GAS_ADSORPTION
from thermo_ift.numerics.arrays import TINY, Bools, Floats, normalized
from thermo_ift.pipeline.composite import HandOn, widened
from thermo_ift.pipeline.liquid_range import BOILING_MARGIN, COMPRESSED, SUPERHEATED, LiquidRange
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.states import NO_SOLUTES, Detail, States
from thermo_ift.pipeline.system import System
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters.identifiers import WATER

_EQUATIONS = equations("this project's law of a gas's adsorption, on its density by Peng-Robinson")
_FULL_ERROR_PRESSURE = 2e6  # Pa. A gas's measured error applies from here on, and fades with it below.
_ORGANIC_TENSION = 0.3  # of water's. A solution with so low a tension has a wholly organic surface.
_ERROR_ON_SOLUTION = 0.3  # of the gas's effect on a liquid that is neither water nor ionic; assumed
_ERROR_OF_SOLUBILITY = 0.5  # of that effect, where the gas's pressure comes from a rough solubility; assumed
_NOTICEABLE_ERROR = 1e-3  # N/m. From here on, that assumed error is worth a warning.
_MUCH_EVAPORATED = 0.2  # With more of a mixed liquid gone into the gas, its composition is no longer that of the feed.
_ON_OTHER_LIQUID = (
    "What the gas does to this liquid is a weak estimate: it was measured on water and ionic liquids alone."
)
_STRIPPED = "So much gas strips this liquid, whose composition is taken as that of the feed. Ask for interfaces()."


class Surroundings(NamedTuple):
    """A liquid and the gas above it."""

    liquid: Floats  # (S, N), gas-free
    solvent: Solvent
    vapour: Floats  # (S, N), the partial pressures of the liquid's own components, [Pa]
    gas: GasPhase
    state: GasState
    is_saturated: Bools  # There is a gas phase at the stream's pressure.
    notes: list[Note]


class GasAdsorption:
    """The method for one system. `hand_on` gives the gas-free liquid's own tension."""

    def __init__(self, system: System, hand_on: HandOn) -> None:
        self._system = system
        self._hand_on = hand_on
        self._roles = roles = system.built(Roles)
        # A cubic's water holds only traces of the hydrocarbons. They act on its surface as vapours in the gas.
        has_vapours = system.is_flashed and system.eos is not None and roles.is_host.any()
        self._in_gas = roles.is_gas | (roles.is_hydrocarbon & has_vapours)
        self._gas_free = system.only(~self._in_gas)
        self._gases = roles.substances(self._in_gas)
        self._constants = [adsorption_of(system.database, gas) for gas in self._gases]
        self._effect = GasEffect(self._gases)
        self._dissolving = Dissolving(system.database, self._gases)
        self._liquid_range = LiquidRange(system.substances)
        self._water = pure_of(system.database, load_substance(WATER))
        self._is_pure_water = bool((roles.is_water == ~self._in_gas).all())
        self._is_ionic = np.array([substance.is_ionic_liquid for substance in system.substances])

    def outcome(self, states: States) -> Outcome:
        return self.tension(states, self.surroundings(states))

    def surroundings(self, states: States) -> Surroundings:
        """The gas is that in excess, that of a flash, or else the one that the feed gives off."""
        T = states.T
        liquid = normalized(self._roles.gas_free(states.zs, len(T)) * ~self._in_gas)
        salinity = salting_strength(states.solutes) if states.solutes else 0.0
        solvent = Solvent(T, liquid @ self._roles.is_water, salinity, liquid @ self._is_ionic)
        vapour = self._liquid_range.partial_pressures(T, liquid)
        flash = states.flash
        P = states.P if flash is None else np.array([flash.P])
        dry_P = None if P is None else np.maximum(P - vapour.sum(axis=1), 0.0)
        notes = []
        if P is not None and not self._system.is_flashed:
            notes.append(warning(SUPERHEATED, BOILING_MARGIN * vapour.sum(axis=1) > P))

        in_excess = np.full(len(T), np.inf)
        if flash is not None and flash.gas is not None:
            dry = np.take(flash.gas, self._system.places)[self._in_gas] + TINY
            gas = GasPhase(np.full(len(T), flash.P * dry.sum()), np.tile(normalized(dry), (len(T), 1)), in_excess)
        elif states.gas is not None or states.zs is None:
            assert dry_P is not None
            gas = GasPhase(
                dry_P, np.ones((len(T), 1)) if states.gas is None else states.gas[:, self._in_gas], in_excess
            )
            notes.append(self._may_condense(T, gas))
        else:
            amounts = states.zs[:, self._in_gas] / states.zs[:, ~self._in_gas].sum(axis=1, keepdims=True)
            gas = self._dissolving.of_feed(solvent, dry_P, amounts + TINY)
            notes += self._notes_on_feed(T, P, vapour.sum(axis=1), gas)
            gas = gas._replace(P=np.nan_to_num(gas.P))
            notes.append(self._may_condense(T, gas))
        state = self._effect.mixture.at(T, gas.P, gas.ys)
        return Surroundings(liquid, solvent, vapour, gas, state, gas.amount > 0, notes)

    def tension(self, states: States, around: Surroundings) -> Outcome:
        T = states.T
        gas = around.gas
        liquid_states = States(
            T, None, around.liquid[:, ~self._in_gas], states.solutes, states.solutes_are_per_feed, detail=states.detail
        )
        in_air = self._hand_on(self._gas_free, liquid_states)
        water = pure_tensions([self._water], T)[:, 0]
        notes = [_EQUATIONS, *around.notes, *notes_on_gases(self._gases, self._constants, T, gas.P, gas.ys)]

        if self._is_pure_water:
            change = self._effect.on_water(self._constants, T, gas.P, gas.ys, around.state, water)
            error = self._error_on_water(gas, change)
        else:
            salt_free = in_air.sigma
            if states.solutes:
                fresh = liquid_states._replace(solutes=NO_SOLUTES, solutes_are_per_feed=False, detail=Detail.TENSION)
                salt_free = self._hand_on(self._gas_free, fresh).sigma
            other = self._other_liquid(np.nan_to_num(salt_free), around.solvent.water, water)
            change = self._effect.on_liquid(self._constants, T, gas.P, gas.ys, around.state, water, other)
            error, of_liquid = self._error_on_other_liquid(around, other, change)
            notes += of_liquid

        phases = Phases(self._mole_fractions(states, around, in_air.xs[:, 1]), [*in_air.refusals, *notes])
        outcome = Outcome(phases, np.maximum(in_air.sigma + change, 0.0), np.hypot(in_air.uncertainty, error))
        outcome.notes += in_air.notes
        outcome.salt_shares = in_air.salt_shares
        outcome.method = GAS_ADSORPTION
        if states.detail is not Detail.TENSION:
            outcome.notes += self._dissolving.sources(self._is_pure_water)
            outcome.leave_surface_unknown()
        return outcome

    def _may_condense(self, T: Floats, gas: GasPhase) -> Note:
        text = "This gas would partly condense, and is taken as one phase. Give the whole feed to interfaces()."
        return warning(text, self._effect.mixture.splits(T, gas.P, gas.ys))

    def _notes_on_feed(self, T: Floats, P: Floats | None, vapour_pressure: Floats, gas: GasPhase) -> list[Note]:
        def too_much_gas(state: int) -> str:
            return (
                f"This composition of {self._system.name} holds more gas than dissolves at {T[state]:g} K. Pass P to "
                "flash it as a feed, or name the gas with gas=."
            )

        def all_vapour(state: int) -> str:
            return f"This feed is all vapour at {T[state]:g} K: the gas takes up the whole liquid. Raise P, or lower T."

        notes = [refusal(Reason.ONE_PHASE, too_much_gas, np.isnan(gas.P))]
        if P is not None:
            notes.append(warning(NO_VAPOUR, gas.P + vapour_pressure + COMPRESSED < P))
            if not self._system.is_flashed:
                evaporated = np.where(gas.P > 0, gas.amount * vapour_pressure / (gas.P + TINY**0.5), 0.0)
                notes.append(refusal(Reason.ONE_PHASE, all_vapour, evaporated >= 1))
                notes.append(warning(_STRIPPED, (evaporated > _MUCH_EVAPORATED) & (not self._is_pure_water)))
        return notes

    def _other_liquid(self, tension: Floats, water_fraction: Floats, water: Floats) -> OtherLiquid:
        """A solution is like water as far as it is made of water, and still has water's tension."""
        bare_share = np.clip((tension / (water + TINY) - _ORGANIC_TENSION) / (1 - _ORGANIC_TENSION), 0.0, 1.0)
        constant = self._system.database.constant
        return OtherLiquid(tension, water_fraction * bare_share, constant("gas_slope_factor"), constant("gas_adhesion"))

    def _error_on_water(self, gas: GasPhase, change: Floats) -> Floats:
        measured, relative = np.array([(one.error, one.relative_error) for one in self._constants]).T
        return np.asarray(np.hypot(gas.ys @ measured * _presence(gas), gas.ys @ relative * change))

    def _error_on_other_liquid(
        self, around: Surroundings, other: OtherLiquid, change: Floats
    ) -> tuple[Floats, list[Note]]:
        unlike = 1 - other.likeness_to_water
        ionic = np.minimum(around.liquid @ self._is_ionic, unlike)
        measured = ionic * self._system.database.constant("gas_error_ionic") * _presence(around.gas)
        assumed = (unlike - ionic) * _ERROR_ON_SOLUTION * np.abs(change)
        of_solubility = _ERROR_OF_SOLUBILITY * (1 - around.solvent.water) * change * ~around.is_saturated
        assumed = np.hypot(assumed, of_solubility)
        is_weak = assumed > _NOTICEABLE_ERROR
        notes = [
            source("Adsorption on this liquid", "between that on water and that fitted on ionic liquids", "estimated"),
            source("Adsorption", "estimated for this liquid", tier="estimated", where=is_weak | (ionic > 0)),
            warning(_ON_OTHER_LIQUID, is_weak),
        ]
        on_water = self._error_on_water(around.gas, change) * (1 - ionic)
        return np.hypot(on_water + measured, assumed), notes

    def _mole_fractions(self, states: States, around: Surroundings, of_vapour: Floats) -> Floats:
        """The liquid with its dissolved gas, and the gas with the liquid's vapour."""
        xs = np.full((len(states.T), 2, len(self._in_gas)), np.nan)
        if states.flash is not None and states.flash.gas is not None and states.zs is not None:
            xs[:, 0] = states.zs
            xs[:, 1] = normalized(np.take(states.flash.gas, self._system.places))
        elif states.detail is not Detail.TENSION:
            gas = around.gas
            vapour = around.vapour.sum(axis=1, keepdims=True) * widened(np.nan_to_num(of_vapour), ~self._in_gas)
            vapour[:, self._roles.is_water] *= self._dissolving.water_enhancement(states.T, gas.P, gas.ys)[:, None]
            xs[:, 0] = normalized(
                around.liquid + widened(self._dissolving.dissolved(around.solvent, gas), self._in_gas)
            )
            xs[:, 1] = normalized(vapour + widened(gas.ys * (gas.P[:, None] + TINY), self._in_gas))
        return xs


def _presence(gas: GasPhase) -> Floats:
    """The share of a measured error that applies, which vanishes with the gas."""
    return np.asarray(np.sqrt(np.minimum(gas.P / _FULL_ERROR_PRESSURE, 1.0)))
