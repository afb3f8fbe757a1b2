"""What ``DGT`` does alike on every bulk model: one state at a time, and the inside of the interface from its path."""

from typing import TypeVar

import numpy as np

from thermo_ift._errors import InputError, MissingDataError
from thermo_ift.estimates.pure.tension import pure_of
from thermo_ift.gradient.profile_measures import Structure, relative_adsorption
from thermo_ift.methods.names import DGT, PRESSURE, SALTS
from thermo_ift.numerics.arrays import Floats
from thermo_ift.pipeline.outcome import Phases
from thermo_ift.pipeline.protocols import Method
from thermo_ift.pipeline.states import States
from thermo_ift.pipeline.system import InterfaceKind, System
from thermo_ift.substances.substance import Substance

TWO_LIQUIDS = ("more polar liquid", "less polar liquid")
LIQUID_AND_VAPOUR = ("liquid", "vapour")
_Phases = TypeVar("_Phases", bound=Phases)


class GradientMethod(Method[_Phases]):
    """The base of the classes that go under the name ``DGT``."""

    name = DGT
    one_state_at_a_time = True
    own_corrections = frozenset([SALTS, PRESSURE])

    @classmethod
    def check_input(cls, system: System, states: States) -> None:
        if states.solutes:
            raise InputError("DGT does not cover salts. Leave out the method, or the salts.")
        if system.interface is InterfaceKind.SURFACE and system.model is not None:
            raise InputError(
                "An activity model has no vapour, so that DGT cannot give a surface on it. Pass eos instead."
            )
        is_bubble_point = system.interface is InterfaceKind.SURFACE and states.P is None
        if is_bubble_point and states.zs is None and len(system.substances) > 1:
            raise InputError("Pass the liquid's composition as zs, ws or Vfls; or, for a binary, pass P.")
        liquid_count = sum(substance not in system.excess_gas for substance in system.substances)
        if states.gas is None:
            super().check_input(system, states)
        elif states.zs is None and liquid_count > 1 + (system.interface is InterfaceKind.LIQUID_LIQUID):
            raise InputError("Pass the gas-free composition as zs, ws or Vfls.")


def adsorption_in(system: System, T: float, structure: Structure) -> Floats:
    """The Gibbs adsorption of each component, relative to the one of highest pure tension, of shape (1, N)."""
    differing = np.flatnonzero(structure.rhos[0] != structure.rhos[-1]).tolist()  # A trace may underflow in both.
    reference = max(differing, key=lambda i: _rank_as_reference(system, system.substances[i], T))
    return relative_adsorption(structure.rhos, structure.excesses, reference)[None]


def _rank_as_reference(system: System, substance: Substance, T: float) -> tuple[float, float, str]:
    """The pure tension, and then what breaks a tie whatever the order of the components."""
    try:
        tension = pure_of(system.database, substance).tension(T)
    except MissingDataError:
        tension = 0.0
    return tension, substance.MW, substance.name
