"""The gas that one phase of a cubic's flash was in equilibrium with. thermo asks for a tension with the phase alone."""

import numpy as np

from thermo_ift.bulk.eos.fluid import Isobar
from thermo_ift.bulk.equilibrium.stability import search
from thermo_ift.estimates.gradient.eos import equation_of_state
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.methods.gradient.fluid_phases import DENSE_PACKING
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import R
from thermo_ift.pipeline.composite import widened
from thermo_ift.pipeline.system import System
from thermo_ift_adapters.states import State

_COEXISTING = 1e-4  # A trial phase whose tangent-plane distance is this close to zero is in equilibrium with the phase.
_SAME_PHASE = 1e-3  # in mole fraction


class Partners:
    """For one system on a cubic. Ask for it with `system.built(Partners)`."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._eos = equation_of_state(system.eos, system.whole.substances, system.places, system.database)

    def state_of(self, T: float, P: float, zs: Floats) -> State:
        """The phase with the gas that touches its tangent plane. If it is itself the gas, it comes with its liquid.

        `zs` holds all the components of the whole system.
        """
        isobar = Isobar(self._eos.at(T), P / (R * T))
        with np.errstate(all="ignore"):
            trials = search(isobar, zs[None, zs > 0])
            phases = [zs[zs > 0]]
            for xs in trials.xs[0, np.abs(trials.distances[0]) < _COEXISTING]:
                if all(np.abs(xs - known).max() > _SAME_PHASE for known in phases):
                    phases.append(xs)
            packings = isobar.fluid.packing(isobar.densities(np.array(phases)))

        own, *others = widened(np.array(phases), zs > 0).tolist()
        gas = others.pop(int(packings[1:].argmin())) if others and packings[1:].min() < DENSE_PACKING else None
        state = State.of_phases(T, P, own, [own, *others], [1.0] * (1 + len(others)), gas)
        state = self._system.whole.built(Roles).regrouped(state)
        return state.with_phases([own if own in state.liquids else state.liquids[0]], [1.0], state.gas)
