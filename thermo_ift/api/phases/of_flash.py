"""The stream of a flash result. Its phases are thermo's, unless they fail the checks of any flash result."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from thermo_ift._errors import InputError, SinglePhaseError
from thermo_ift._results import Interface
from thermo_ift.api.calculator import Calculator
from thermo_ift.api.flash_results import calculator_of_state, liquids_together, request_between_liquids, with_its_gas
from thermo_ift.api.phases.of_feed import stream_of_system
from thermo_ift.api.phases.stream import Stream, liquids_of, require_one_state
from thermo_ift.methods.gas.partner import is_stable
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.methods.interfacial.flash_liquids import FALSE_VAPOUR
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.answer import Answer
from thermo_ift.pipeline.system import InterfaceKind, System
from thermo_ift_adapters.states import State

_WET = 0.05  # A liquid with more water than this can hold the salts.
_HYDROCARBON_RICH = 0.25  # mole fraction. Hot, the rest of such a phase may be water.
_DENSE_VAPOUR = (
    "Beside the water, this state's hydrocarbon is too hot to be a liquid. Name it as the gas: "
    'surface_tension(["water"], T, P, gas=...).'
)


def stream_of_flash(state: State, database: Database, salts: object) -> Stream:
    surfaces = calculator_of_state(InterfaceKind.SURFACE, state, database)
    between = calculator_of_state(InterfaceKind.LIQUID_LIQUID, state, database)
    if not state.is_flashed:  # A legacy Mixture has only a feed.
        return stream_of_system(between, between.reader.read(state.T, state.P, state.zs, salts=salts), salts)

    roles = surfaces.system.built(Roles)
    state = with_its_gas(state, surfaces.system)
    stream = Stream(state, state.liquids, {}, surfaces, salts)
    if len(state.liquids) > 2:
        for pair in combinations(range(len(state.liquids)), 2):
            two = state.of_chosen_pair(*pair)
            stream.between[pair] = _answer(between, two, _salts_of(two, roles, salts)).interface()
    elif len(state.liquids) == 1 and state.eos is not None:
        if not is_stable(surfaces.system, state.T, state.P, np.array(state.liquids[0])):
            return _flashed_again(between.system, state, salts)
    elif state.liquids and _may_be_two_liquids(state, roles):
        _split(stream, between, roles)
    return stream


def _flashed_again(system: System, state: State, salts: object) -> Stream:
    by_name = system.built(_by_name)
    stream = stream_of_system(by_name, by_name.reader.read(state.T, state.P, state.zs, salts=salts), salts)
    stream.warnings = ("thermo's flash missed a liquid. The feed was flashed again, as it is by names.",)
    return stream


def _by_name(system: System) -> Calculator:
    return Calculator(replace(system, model=None, eos=None, is_flashed=False))


def _may_be_two_liquids(state: State, roles: Roles) -> bool:
    if len(state.liquids) == 2:
        return True
    is_present = np.array(state.liquids[0]) > 0
    return not state.is_chosen_pair and bool(np.count_nonzero(is_present & ~roles.is_gas) > 1)


def _split(stream: Stream, between: Calculator, roles: Roles) -> None:
    """Add the interface between the liquids, or else make one liquid of them."""
    state = stream.state
    try:
        answer = _answer(between, state, _salts_of(state, roles, stream.salts))
        interface: Interface = answer.interface()
    except SinglePhaseError as error:
        if _are_water_and_hydrocarbon(state.liquids, roles):
            raise InputError(_DENSE_VAPOUR) from error
        if state.gas is None and len(state.liquids) == 2 and state.eos is None:
            raise
        stream.liquids = [liquids_together(state)]
        return
    stream.liquids = liquids_of(interface)
    stream.between[0, 1] = interface
    if state.eos is not None:  # The gas is in equilibrium with thermo's own liquids.
        first, second = state.liquids
        is_swapped = _distance(first, stream.liquids[0]) > _distance(second, stream.liquids[0])
        polar = stream.liquids[0]
        stream.liquids = [second, first] if is_swapped else [first, second]
        if roles.is_water @ polar > _WET:  # A cubic misjudges the alcohol or glycol in the water.
            stream.liquids[0] = polar
    if any(note.topic == FALSE_VAPOUR for note in answer.parts[0].outcome.notes):
        stream.state = state.with_phases(state.liquids, state.amounts, None)


def _are_water_and_hydrocarbon(liquids: list[list[float]], roles: Roles) -> bool:
    has_water = any(roles.is_aqueous(liquid) for liquid in liquids)
    return len(liquids) == 2 and has_water and any(roles.is_hydrocarbon @ xs > _HYDROCARBON_RICH for xs in liquids)


def _answer(between: Calculator, state: State, salts: object) -> Answer:
    request = request_between_liquids(between, state, None, salts)
    require_one_state(request)
    return between.pipeline.run(request)


def _salts_of(state: State, roles: Roles, salts: object) -> object:
    """The salts, if these liquids have water to hold them."""
    return salts if any(roles.is_water @ liquid > _WET for liquid in state.liquids) else None


def _distance(first: list[float], second: list[float]) -> float:
    return sum(abs(a - b) for a, b in zip(first, second, strict=True))
