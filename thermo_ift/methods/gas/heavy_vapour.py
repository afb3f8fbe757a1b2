"""Warnings for a flash whose vapour is under pressure but holds no light gas, so that no model of a gas answers."""

import numpy as np

from thermo_ift._notes import Note, warning
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.pipeline.system import System
from thermo_ift_adapters.states import State

_NOTICEABLE_PRESSURE = 1.5e5  # Pa of hydrocarbon vapour. Flashes near one atmosphere stay below it.
_NOTICEABLE_FRACTION = 0.05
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
    if np.dot(state.zs, roles.is_gas) > 0:
        return []
    liquid = state.liquids[0]
    if roles.is_aqueous(liquid):
        return [warning(_OVER_WATER)]
    is_supercritical = [bool(substance.Tc and substance.Tc < state.T) for substance in system.substances]
    return [warning(_SUPERCRITICAL)] if np.dot(liquid, is_supercritical) > _NOTICEABLE_FRACTION else []
