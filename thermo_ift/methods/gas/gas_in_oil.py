"""How much gas the oil holds, where there are two liquids: from a flash result, a gas in excess, or a feed."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import SinglePhaseError
from thermo_ift._notes import STATE_ERRORS, Note, Reason, refusal, refusal_for, source
from thermo_ift.bulk.eos import coexistence
from thermo_ift.estimates.electrolytes.salt_terms import salting_strength
from thermo_ift.estimates.gradient.eos import EquationOfState, equation_of_state
from thermo_ift.methods.gas.dissolving import Dissolving, Solvent
from thermo_ift.methods.gas.feed_flash import FeedFlash
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.methods.gradient.fluid_phases import FluidPhases
from thermo_ift.numerics.arrays import TINY, Floats, normalized
from thermo_ift.numerics.constants import R
from thermo_ift.pipeline.composite import widened
from thermo_ift.pipeline.liquid_range import LiquidRange
from thermo_ift.pipeline.states import States
from thermo_ift.pipeline.system import System
from thermo_ift_adapters.states import State

_BARELY_ANY_GAS = 1.5  # Below this multiple of its vapour pressure, a cubic may find no room for a gas above an oil.
_ON_CUBIC = source("Gas in the oil", "by Peng-Robinson, with ChemSep's kijs or those of the nearest pairs")


class Live(NamedTuple):
    """The feed of the two liquids (S, N), and the moles of each gas for each mole of the oils (S, G)."""

    feed: Floats | None
    gas_per_oil: Floats | None
    notes: list[Note]


class GasInOil:
    """For one system with a gas and an oil. Ask for it with `system.built(GasInOil)`."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._roles = roles = system.built(Roles)
        self._on_cubic = roles.is_gas | roles.is_oil
        self._is_gas = roles.is_gas[self._on_cubic]
        self._liquid_range = LiquidRange(system.substances)

    def of_states(self, states: States) -> Live:
        count = len(states.T)
        if states.flash is not None:
            return Live(states.zs, np.tile(self._of_liquids(states.flash, self._system.places), (count, 1)), [])
        if states.P is None:
            assert states.zs is not None
            return self._all_dissolved(states.T, states.zs)

        feeds = self._roles.gas_free(states.zs, count) if states.zs is None else states.zs.copy()
        gas_per_oil = np.zeros((count, self._roles.is_gas.sum()))
        notes = [_ON_CUBIC]
        for row, (T, P) in enumerate(zip(states.T.tolist(), states.P.tolist(), strict=True)):
            try:
                if states.gas is None:
                    feeds[row], gas_per_oil[row] = self._of_feed(T, P, feeds[row])
                else:
                    gas_per_oil[row], warnings = self._saturated(T, P, feeds[row], states.gas[row])
                    notes += [note.placed_at(np.array([row]), count) for note in warnings]
            except STATE_ERRORS as error:
                notes.append(refusal_for(error).placed_at(np.array([row]), count))
        return Live(None if states.zs is None else feeds, gas_per_oil, notes)

    def in_polar_liquid(self, states: States, polar: Floats, gas_per_oil: Floats, dead_oil: Floats) -> Floats:
        """The moles of each gas for each mole of the polar liquid, from its fugacity in the oil."""
        roles = self._roles
        fugacities = np.zeros_like(gas_per_oil)
        pressures = np.zeros_like(states.T)
        oils = normalized(dead_oil * roles.is_oil + TINY * roles.is_oil) + widened(gas_per_oil, roles.is_gas)
        for row, T in enumerate(states.T.tolist()):
            xs = normalized(oils[row, self._on_cubic] + TINY)
            fluid = self._eos.at(T)
            if states.P is not None:
                pressures[row] = states.P[row]
            elif (bubble := coexistence.bubble_point(fluid, xs)) is not None:
                pressures[row] = coexistence.pressure(fluid, bubble) * R * T
            with np.errstate(all="ignore"):
                rhos = fluid.roots(pressures[row] / (R * T), xs[None])[0] * xs[None]
                fugacities[row] = (R * T * rhos * np.exp(fluid.derivatives(rhos)[1]))[0, self._is_gas]
        salinity = salting_strength(states.solutes) if states.solutes else 0.0
        solvent = Solvent(states.T, np.nan_to_num(polar) @ roles.is_water, salinity)
        return np.asarray(np.nan_to_num(fugacities) / self._dissolving.henry(solvent, pressures))

    @cached_property
    def _eos(self) -> EquationOfState:
        system = self._system
        places = system.only(self._on_cubic).places
        return equation_of_state(system.eos or "PR", system.whole.substances, places, system.database)

    @cached_property
    def _dissolving(self) -> Dissolving:
        return Dissolving(self._system.database, self._roles.substances(self._roles.is_gas))

    def _of_liquids(self, state: State, places: Sequence[int]) -> Floats:
        oil = max((np.take(xs, places) for xs in state.liquids), key=lambda xs: xs @ self._roles.is_oil)
        return np.asarray(oil[self._roles.is_gas] / (oil @ self._roles.is_oil + TINY))

    def _all_dissolved(self, T: Floats, zs: Floats) -> Live:
        """Without a pressure, the oil holds all the gas."""
        roles = self._roles
        live_oils = normalized(zs * self._on_cubic)
        is_gas = np.array([roles.critical_temperature(xs) for xs in live_oils]) < T
        why = "With so much gas, the oil is itself a gas at this temperature. Pass P, to flash the feed."
        gas_per_oil = zs[:, roles.is_gas] / (zs @ roles.is_oil)[:, None]
        return Live(zs, np.where(is_gas[:, None], 0.0, gas_per_oil), [refusal(Reason.DENSE_GAS, why, is_gas)])

    def _of_feed(self, T: float, P: float, zs: Floats) -> tuple[Floats, Floats]:
        state = self._system.built(FeedFlash).of_feed(T, P, zs)
        liquids = np.reshape(state.liquids, (-1, len(zs)))
        if not (liquids @ self._roles.is_oil > TINY**0.5).any() or (len(liquids) < 2 and not self._on_cubic.all()):
            raise SinglePhaseError(
                f"At {T:g} K and {P:g} Pa this feed has no two liquids: its oil or its water has gone into the gas. "
                "Raise P, or ask for interfaces()."
            )
        return normalized(np.array(state.amounts) @ liquids), self._of_liquids(state, range(len(zs)))

    def _saturated(self, T: float, P: float, zs: Floats, gas: Floats) -> tuple[Floats, Sequence[Note]]:
        """The gas has what the water's vapour leaves of the pressure. If that is nothing, the dead liquids boil."""
        roles = self._roles
        polar = zs * ~self._on_cubic
        dry_P = P - self._liquid_range.bubble_pressure(np.array([T]), polar[None] / (polar.sum() + TINY)).item()
        oil_P = self._liquid_range.bubble_pressure(np.array([T]), normalized(zs[None] * roles.is_oil)).item()
        finder = FluidPhases(roles.substances(self._on_cubic), self._eos, wants_liquids=False)
        try:
            phases = finder.under_gas(T, max(dry_P, TINY**0.1), self._is_gas, (zs + gas)[self._on_cubic])
        except SinglePhaseError:
            if dry_P < _BARELY_ANY_GAS * oil_P:
                return np.zeros(roles.is_gas.sum()), []
            raise
        oil = phases.rhos[0]
        return oil[self._is_gas] / oil[~self._is_gas].sum(), phases.warnings
