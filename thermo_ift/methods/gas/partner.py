"""The gas that one phase of a cubic's flash was in equilibrium with. thermo asks for a tension with the phase alone."""

import numpy as np

from thermo_ift.bulk.eos.fluid import Isobar
from thermo_ift.bulk.equilibrium.stability import search
from thermo_ift.estimates.gradient.eos import EquationOfState, equation_of_state
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.methods.gradient.fluid_phases import DENSE_PACKING
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import R
from thermo_ift.pipeline.composite import widened
from thermo_ift.pipeline.system import System
from thermo_ift_adapters.states import State

_COEXISTING = 1e-4  # A trial phase whose tangent-plane distance is this close to zero is in equilibrium with the phase.
_SAME_PHASE = 1e-3  # in mole fraction


def with_partner(system: System, T: float, P: float, zs: Floats) -> State:
    """The phase with the gas that touches its tangent plane, if any. A phase that is the gas comes with its liquid."""
    is_present = zs > 0
    isobar = Isobar(system.only(is_present).built(_cubic_of).at(T), P / (R * T))
    phases = [zs[is_present]]
    with np.errstate(all="ignore"):
        trials = search(isobar, np.array(phases))
        for xs in trials.xs[0, np.abs(trials.distances[0]) < _COEXISTING]:
            if all(np.abs(xs - known).max() > _SAME_PHASE for known in phases):
                phases.append(xs)
        packings = isobar.fluid.packing(isobar.densities(np.array(phases)))[1:]

    own, *others = widened(np.array(phases), is_present).tolist()
    gas = others.pop(int(packings.argmin())) if others and packings.min() < DENSE_PACKING else None
    state = system.built(Roles).regrouped(State.of_phases(T, P, own, [own, *others], [1.0] * (1 + len(others)), gas))
    return state.with_phases([own if own in state.liquids else state.liquids[0]], [1.0], state.gas)


def is_stable(system: System, T: float, P: float, zs: Floats) -> bool:
    """Whether no phase lies clearly below this one's tangent plane. A stand-in for thermo's cubic cannot tell."""
    if isinstance(system.eos, str):
        return True
    isobar = Isobar(system.only(zs > 0).built(_cubic_of).at(T), P / (R * T))
    with np.errstate(all="ignore"):
        return not search(isobar, zs[None, zs > 0]).distances.min() < -_COEXISTING


def _cubic_of(system: System) -> EquationOfState:
    return equation_of_state(system.eos, system.whole.substances, system.places, system.database)
