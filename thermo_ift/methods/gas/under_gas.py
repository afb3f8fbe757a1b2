"""The surface of a liquid under a gas: by ``GAS_ADSORPTION`` on water and its like, and by ``DGT`` on an oil."""

from functools import cached_property, partial

import numpy as np

from thermo_ift._errors import InputError, SinglePhaseError
from thermo_ift._notes import STATE_ERRORS
from thermo_ift.methods.gas.adsorption import GasAdsorption
from thermo_ift.methods.gas.over_oil import OverOil
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.methods.names import DGT, GAS_ADSORPTION, SALTS
from thermo_ift.numerics.arrays import Floats
from thermo_ift.pipeline.composite import Composite, Piece, joined, one_by_one
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.protocols import Registry
from thermo_ift.pipeline.states import States
from thermo_ift.pipeline.system import InterfaceKind, System

_HOST_FRACTIONS = (0.05, 0.35)  # Over these mole fractions of water and its like, one method goes into the other.
_THIN_GAS = 3e5  # Pa. Up to this, a gas does too little to a polar liquid for the rough estimate of that to matter.
_TRACE_OF_GAS = 1e4  # Pa. The same for a bubble pressure, which itself comes from a rough solubility.


def is_under_gas(system: System) -> bool:
    """Whether a surface has a gas in it, other than one that the user's model or a pair's own parameters describe."""
    if system.has_excess_gas:
        return True
    roles = system.built(Roles)
    if len(system.substances) < 2 or not roles.is_gas.any() or system.model is not None or roles.has_given_pair:
        return False
    return len(system.substances) > 2 or not system.database.of_pair(
        "surface_fitted", *(one.key for one in system.substances)
    )


class UnderGas(Composite):
    name = GAS_ADSORPTION
    interface = InterfaceKind.SURFACE
    takes_gas = True
    own_corrections = frozenset([SALTS])

    @classmethod
    def answers(cls, system: System, name: str, by_default: bool) -> bool:
        is_ours = name == GAS_ADSORPTION or (name == DGT and by_default and (system.eos is None or system.is_flashed))
        return is_ours and is_under_gas(system)

    @classmethod
    def check_input(cls, system: System, states: States) -> None:
        if states.zs is not None:
            return
        if states.gas is not None:
            if np.count_nonzero(~system.built(Roles).is_gas) > 1:
                raise InputError("The tension of a mixture depends on its gas-free composition. Pass zs, ws or Vfls.")
        elif states.P is None or len(system.substances) > 2:
            raise InputError("Pass the composition as zs, ws or Vfls; or, for one liquid and one gas, pass P.")

    def __init__(self, system: System, registry: Registry, asked: str | None) -> None:
        super().__init__(system, registry, asked)
        self._roles = system.built(Roles)
        if asked and not self._roles.is_host.any():
            raise InputError(
                f"GAS_ADSORPTION is for water, brines, glycols and ionic liquids, and not for {system.name}. Leave out "
                "the method."
            )

    @cached_property
    def adsorption(self) -> GasAdsorption:
        return GasAdsorption(self.system, self.outcome_of)

    @cached_property
    def _over_oil(self) -> OverOil:
        return OverOil(self.system, self.outcome_of)

    def outcome(self, states: States) -> Outcome:
        N = len(self.system.substances)
        weights = self._weights_of_adsorption(states)
        if weights.min() == 1:
            return self.adsorption.outcome(states)
        pieces = []
        if len(rows := np.flatnonzero(weights > 0)):
            pieces.append(Piece(rows, self.adsorption.outcome(states.take(rows)), weights[rows]))
        for is_blended in (False, True):
            if len(rows := np.flatnonzero((weights < 1) & ((weights > 0) == is_blended))):
                of_oil = one_by_one(partial(self._of_oil, is_blended=is_blended), states.take(rows), N)
                pieces.append(Piece(rows, of_oil, 1 - weights[rows]))
        outcome = joined(len(states.T), N, pieces)
        outcome.method = outcome.method or (GAS_ADSORPTION if weights.mean() >= 0.5 else DGT)
        return outcome

    def _weights_of_adsorption(self, states: States) -> Floats:
        roles = self._roles
        if not roles.is_host.any():
            return np.zeros_like(states.T)
        if self.asked or states.zs is None:
            return np.ones_like(states.T)
        weights = np.ones_like(states.T)
        if not (roles.is_host | roles.is_gas).all():
            weights = np.interp(roles.gas_free(states.zs, len(states.T)) @ roles.is_host, _HOST_FRACTIONS, (0, 1))
        return np.asarray(weights * ~roles.is_oil_of_cubic(states.zs))

    def _of_oil(self, state: States, is_blended: bool) -> Outcome:
        try:
            return self._over_oil.outcome(state)
        except STATE_ERRORS as error:
            # A cubic may fail on a polar liquid, which it takes for two. Under a thin gas that need not be an error.
            is_polar = not (self._roles.is_gas | self._roles.is_hydrocarbon).all()
            if is_polar and not self._roles.is_gas.all():
                around = self.adsorption.surroundings(state)
                thin = _THIN_GAS if around.is_saturated.item() else _TRACE_OF_GAS
                if 0 < around.gas.P.item() < thin or (around.gas.P.item() == 0 and self.system.is_flashed):
                    return self.adsorption.tension(state, around)
            if is_blended and isinstance(error, SinglePhaseError) and state.P is not None:
                # Without its water, the liquid would mix fully with the gas.
                return Outcome(Phases.refused(1, len(self.system.substances)), np.zeros(1), np.zeros(1))
            raise
