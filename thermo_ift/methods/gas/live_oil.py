"""Two liquids with a gas in them, or from a flash on a cubic: any method on the dead liquids, and then the gas.

A cubic gives the phases' amounts and the gas in the oil. How water, a glycol or an alcohol divides between the liquids
comes from the shipped solubilities. The gas then joins the oil's monolayer, with its own tension against water.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift._notes import Note, source, warning
from thermo_ift.estimates.gas.adsorption import adsorption_of
from thermo_ift.estimates.interfacial.monolayer import monolayer
from thermo_ift.estimates.interfacial.pair import pair_in
from thermo_ift.estimates.pure.tension import pure_of, pure_tensions
from thermo_ift.methods.gas.compression import Compression
from thermo_ift.methods.gas.dense_gas import against_dense_gas
from thermo_ift.methods.gas.gas_in_oil import GasInOil, Live
from thermo_ift.methods.gas.gas_notes import notes_on_gases
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.methods.interfacial.flash_liquids import FlashLiquids
from thermo_ift.methods.names import DGT, PRESSURE, SALTS, WANG_ANDERKO
from thermo_ift.models.pressure import gas_adsorption
from thermo_ift.numerics.arrays import TINY, Floats, normalized
from thermo_ift.pipeline.composite import Composite, widened
from thermo_ift.pipeline.liquid_range import pressure_left_out
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.protocols import Registry
from thermo_ift.pipeline.states import Detail, States
from thermo_ift.pipeline.system import InterfaceKind, System
from thermo_ift.substances.properties import molar_volumes
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters.identifiers import WATER

_ERROR_OF_RULE = 0.25  # of what the gas does to the tension. It covers the measurements on decane with CO2.
_ERROR_OF_FULL_GAS = 3e-3  # N/m times its mole fraction. A gas may adsorb more than its liquid's tension says; assumed.
_AS_PRESSURE = 5e5  # Pa. A gas in an oil is warned of as it would be in the gas, at this times its mole fraction.
_NOTICEABLE_GAS = 0.02  # mole fraction
_RULE = source(
    "Dissolved gas", "in the oil's ideal monolayer, with its limiting tension against water", tier="estimated"
)
_WITHOUT_WATER = "Between two liquids without water, what the dissolved gas does is left out."


class LiveOil(Composite):
    name = WANG_ANDERKO
    interface = InterfaceKind.LIQUID_LIQUID
    takes_gas = True
    trusts_cubic = False
    own_corrections = frozenset([SALTS, PRESSURE])

    @classmethod
    def answers(cls, system: System, name: str, by_default: bool) -> bool:
        """It stands in for every method but gradient theory, which has its gas on the cubic."""
        if name == DGT or len(system.substances) < 2:
            return False
        if system.has_excess_gas:
            return True
        if system.is_flashed and system.model is None and system.eos is not None:  # a feed that was flashed by name
            return True
        roles = system.built(Roles)
        if not system.options.correct_for_gas_and_pressure or roles.has_given_pair:
            return False
        if system.eos is not None:
            is_polar = any(one.is_water or one.is_alcohol_or_phenol for one in system.substances)
            return system.is_flashed and is_polar
        is_covered = system.water is not None or (roles.is_hydrocarbon | roles.is_gas).all()
        return bool(system.model is None and roles.is_gas.any() and not roles.is_gas.all() and is_covered)

    @classmethod
    def check_input(cls, system: System, states: States) -> None:
        count = len(system.substances) if states.gas is None else np.count_nonzero(~system.built(Roles).is_gas)
        if states.zs is None and count > 2:
            raise InputError(f"With {count} components the tension depends on the feed. Pass zs, ws or Vfls.")

    def __init__(self, system: System, registry: Registry, asked: str | None) -> None:
        super().__init__(system, registry, asked)
        self._roles = system.built(Roles)
        self._is_liquid = ~self._roles.is_gas
        own_solubilities = system.whole if system.eos is None else system.whole.built(_without_cubic)
        self._dead = own_solubilities.subset(system.only(self._is_liquid).places)
        self._gases = self._roles.substances(self._roles.is_gas)

    def outcome(self, states: States) -> Outcome:
        if self._gases and not self._has_two_liquids:
            return against_dense_gas(self.system, states, self.outcome_of)
        states, faults = self._with_checked_flash(states)
        live = self.system.built(GasInOil).of_states(states) if self._gases else Live(states.zs, None, [])
        dead = self._of_dead_liquids(states, live)
        xs = widened(dead.xs, self._is_liquid)
        outcome = Outcome(Phases(xs, [*faults, *live.notes, *dead.refusals]), dead.sigma, dead.uncertainty, dead.notes)
        outcome.salt_shares = dead.salt_shares
        outcome.method = dead.method
        if live.gas_per_oil is not None:
            self._add_gas(outcome, states, live.gas_per_oil)
        if states.detail is not Detail.TENSION:
            outcome.xs = self._mole_fractions(states, outcome.xs, live.gas_per_oil)
        return outcome

    @cached_property
    def _has_two_liquids(self) -> bool:
        """Whether there may be two besides the gas."""
        roles = self._roles
        are_all_hydrocarbons = (roles.is_hydrocarbon | roles.is_gas).all()
        return bool(self._is_liquid.sum() > 1 and roles.is_oil.any() and not are_all_hydrocarbons)

    def _with_checked_flash(self, states: States) -> tuple[States, list[Note]]:
        """Where thermo found only one liquid, its own cubic says whether it missed a second."""
        flash = states.flash
        if flash is None or not flash.has_model or len(flash.liquids) > 1:
            return states, []
        found, faults = self.system.built(FlashLiquids).checked(states.take(np.arange(1)))
        liquids = np.zeros((2, len(flash.zs)))
        liquids[:, self.system.places] = found
        feed = np.tile(np.mean(found, axis=0), (len(states.T), 1))
        return states._replace(zs=feed, flash=flash.with_phases(liquids.tolist(), [0.5, 0.5], None)), faults

    def _of_dead_liquids(self, states: States, live: Live) -> Outcome:
        """Where the gas came with the feed, a model that knows it has judged the boiling already."""
        is_judged = states.flash is not None or (self._gases and states.gas is None)
        zs = None if live.feed is None else normalized(live.feed[:, self._is_liquid])
        dead_states = states._replace(P=None if is_judged else states.P, zs=zs, flash=None, gas=None)
        dead = self.outcome_of(self._dead, dead_states, self.asked)
        if is_judged and states.P is not None:
            dead.add([pressure_left_out(states.P)])
            if Compression.applies(self._dead, type(self), states.solutes):
                self._dead.built(Compression, self).add_to(dead, states.P)
        return dead

    def _add_gas(self, outcome: Outcome, states: States, gas_per_oil: Floats) -> None:
        """`gas_per_oil` (S, G) holds each gas's moles for each mole of the oils."""
        roles = self._roles
        dead_oil = np.nan_to_num(outcome.xs[:, 1])
        amounts = gas_per_oil * (dead_oil @ roles.is_oil)[:, None]
        xs = amounts / (1 + amounts.sum(axis=1, keepdims=True))
        gas_fraction = xs.sum(axis=1)
        if self.system.water is None:
            change = np.zeros_like(gas_fraction)
            error = gas_fraction * outcome.sigma
            notes = [warning(_WITHOUT_WATER, gas_fraction > _NOTICEABLE_GAS)]
        else:
            change, error, notes = self._change_against_water(states.T, outcome.sigma, dead_oil, xs)
        outcome.sigma = np.maximum(outcome.sigma + change, 0.0)
        outcome.uncertainty = np.hypot(outcome.uncertainty, error)
        outcome.add(notes)

    def _mole_fractions(self, states: States, dead: Floats, gas_per_oil: Floats | None) -> Floats:
        """The two liquids with their gas. They stay thermo's own, unless a solute divides between them."""
        roles = self._roles
        flash = states.flash
        has_no_solute = self._is_liquid.sum() == 2 or (roles.is_water | roles.is_hydrocarbon | roles.is_gas).all()
        if flash is not None and flash.has_model and roles.is_water.any() and has_no_solute:
            liquids = np.array(flash.liquids)[:, self.system.places]
            return np.tile(liquids[np.argsort(-(liquids @ roles.is_water))], (len(dead), 1, 1))
        if gas_per_oil is None:
            return dead
        dead_oil = np.nan_to_num(dead[:, 1])
        in_polar = self.system.built(GasInOil).in_polar_liquid(states, dead[:, 0], gas_per_oil, dead_oil)
        in_oil = gas_per_oil * (dead_oil @ roles.is_oil)[:, None]
        return normalized(dead + widened(np.stack([in_polar, in_oil], axis=1), roles.is_gas))

    def _change_against_water(
        self, T: Floats, sigma: Floats, dead_oil: Floats, xs: Floats
    ) -> tuple[Floats, Floats, list[Note]]:
        """The change is found against pure water, and falls with the tension where a solute has lowered that."""
        database = self.system.database
        water = load_substance(WATER)
        oils = self._roles.substances(self._roles.is_oil)
        fractions = normalized(dead_oil[:, self._roles.is_oil] + TINY)
        tensions = np.column_stack([pair_in(database, oil, water).tension(T) for oil in oils])
        counted = normalized(fractions * (tensions > 0) + TINY)  # A supercritical oil has no tension of its own.
        of_oil = np.maximum((counted * tensions).sum(axis=1), np.nan_to_num(sigma) * (tensions <= 0).all(axis=1))
        oil_volume = (fractions * molar_volumes(oils, T)).sum(axis=1)

        constants = [adsorption_of(database, gas) for gas in self._gases]
        of_water = pure_tensions([pure_of(database, water)], T)[:, 0]
        of_gases = [of_water * (1 - one.limit / gas_adsorption.WATER_TENSION) for one in constants]
        gas_fraction = xs.sum(axis=1)
        volumes = [oil_volume, *molar_volumes(self._gases, T).T]
        live, layer = monolayer(database, T, [1 - gas_fraction, *xs.T], [of_oil, *of_gases], volumes)
        scale = np.minimum(sigma / (of_oil + TINY), 1.0)

        unknown = sum(one.relative_error * one.limit * share for one, share in zip(constants, layer[1:], strict=True))
        error = scale * np.sqrt((_ERROR_OF_RULE * (live - of_oil)) ** 2 + (_ERROR_OF_FULL_GAS * gas_fraction) ** 2)
        of_constants = notes_on_gases(self._gases, constants, T, _AS_PRESSURE * gas_fraction, normalized(xs + TINY))
        notes = [_RULE._replace(where=gas_fraction > 0), *of_constants]
        return scale * (live - of_oil), np.hypot(error, scale * unknown), notes


def _without_cubic(whole: System) -> System:
    return replace(whole, model=None, eos=None)
