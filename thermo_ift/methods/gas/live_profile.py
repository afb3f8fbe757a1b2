"""``DGT`` between two liquids under a gas in excess: the oil is saturated first, and the whole is then flashed."""

from thermo_ift.methods.gas.gas_in_oil import GasInOil
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.methods.gradient.fluids import Coexisting, FluidLiquidsGradient
from thermo_ift.numerics.arrays import normalized
from thermo_ift.pipeline.composite import widened
from thermo_ift.pipeline.outcome import Phases
from thermo_ift.pipeline.states import States
from thermo_ift.pipeline.system import System

_NEARLY_SATURATED = 0.98  # With all its gas, the feed would lie on the edge of forming a third phase.


class LiveLiquidsGradient(FluidLiquidsGradient):
    takes_gas = True

    @classmethod
    def applies(cls, system: System) -> bool:
        return system.has_excess_gas and system.model is None and bool(system.built(Roles).is_oil.any())

    def phases(self, states: States) -> Coexisting:
        roles = self._system.built(Roles)
        dead = roles.gas_free(states.zs, 1)
        live = self._system.built(GasInOil).of_states(states)
        Phases.refused(1, dead.shape[1], *live.notes).raise_if_refused()
        assert live.gas_per_oil is not None
        gas = _NEARLY_SATURATED * live.gas_per_oil * (dead @ roles.is_oil)
        return super().phases(states._replace(zs=normalized(dead + widened(gas, roles.is_gas)), gas=None))
