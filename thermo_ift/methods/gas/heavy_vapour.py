"""Warnings for a flash whose vapour is under pressure and rich in butane or heavier, which do not count as gases."""

import numpy as np

from thermo_ift._notes import Note, warning
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.pipeline.system import System
from thermo_ift_adapters.states import State

_NOTICEABLE_PRESSURE = 1.5e5  # Pa of hydrocarbon vapour. Flashes near one atmosphere stay below it.
_NOTICEABLE_FRACTION = 0.05
_LITTLE_GAS = 0.1  # mole fraction. With less in it, an oil's tension still leans on the gas-free liquid's.
_OVER_WATER = (
    "What the hydrocarbon vapour does to the water's surface is left out, and this tension is too high. Name the "
    'vapour as the gas: surface_tension(["water"], T, P, gas=...).'
)
_SUPERCRITICAL = (
    "This liquid holds a component above its critical temperature, and the default can then be several times too low. "
    'Pass method="DGT".'
)


def notes_on_heavy_vapour(system: System, state: State) -> list[Note]:
    """For the default surface tension of the state's first liquid."""
    if state.gas is None or not state.is_flashed:
        return []
    roles = system.built(Roles)
    if state.P * np.dot(state.gas, roles.is_hydrocarbon) < _NOTICEABLE_PRESSURE:
        return []
    liquid = state.liquids[0]
    if roles.is_aqueous(liquid):
        return [] if np.dot(state.zs, roles.is_gas) > 0 else [warning(_OVER_WATER)]
    if np.dot(liquid, roles.is_gas) > _LITTLE_GAS:
        return []
    is_supercritical = ~roles.is_gas & [bool(one.Tc and one.Tc < state.T) for one in system.substances]
    return [warning(_SUPERCRITICAL)] if np.dot(liquid, is_supercritical) > _NOTICEABLE_FRACTION else []
