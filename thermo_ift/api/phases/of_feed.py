"""The stream of a feed by name: first its gas is found, and then its liquids are split."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike

from thermo_ift._errors import InputError
from thermo_ift._notes import Reason
from thermo_ift.api.calculator import Calculator
from thermo_ift.api.flash_results import liquids_together
from thermo_ift.api.inputs import compounds_of
from thermo_ift.api.phases.stream import Stream, liquids_of, require_one_state
from thermo_ift.methods.gas.boiling import boiled
from thermo_ift.methods.gas.feed_flash import FeedFlash
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.numerics.arrays import Bools
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.pipeline.composite import widened
from thermo_ift.pipeline.states import Request
from thermo_ift.pipeline.system import InterfaceKind, System
from thermo_ift_adapters.states import State

_TRACE = 1e-100  # The flash leaves less than this of a component that is not in a liquid.


def stream_of_feed(
    IDs: tuple[str, ...],
    parameters: Parameters,
    T: ArrayLike | None,
    P: ArrayLike | None,
    zs: ArrayLike | None,
    ws: ArrayLike | None,
    salts: object,
) -> Stream:
    if T is None or P is None or (zs is None and ws is None and len(IDs) > 1):
        raise InputError("A feed is flashed at its T and P. Pass both, and its composition as zs or ws.")
    between = _calculator_of_names(IDs, parameters)
    if zs is None and ws is None:
        zs = [1.0]
    return stream_of_system(between, between.reader.read(T, P, zs, ws=ws, salts=salts), salts)


def stream_of_system(between: Calculator, request: Request, salts: object) -> Stream:
    """`between` calculates the interfaces between liquids, and has read the `request`."""
    require_one_state(request)
    assert request.P is not None
    assert request.zs is not None
    T, P, zs = request.T.item(), request.P.item(), request.zs[0]
    whole = between.system
    system = whole.only(zs > 0)
    roles = system.built(Roles)
    flash = (
        system.built(FeedFlash).of_feed if roles.is_gas.any() or roles.is_hydrocarbon.all() else partial(boiled, system)
    )
    state = _of_whole(flash(T, P, zs[zs > 0]), zs > 0)
    if request.salt_components is not None and state.gas is not None:
        raise InputError("Beside a gas, the salts are those of the aqueous liquid. Give them as salts=.")

    has_gases = bool(roles.is_gas.any())
    surfaces = whole.built(_flashed, InterfaceKind.SURFACE, has_gases)
    stream = Stream(state, [], {}, surfaces, salts, may_freeze=True)
    if not state.liquids:
        return stream
    feed = np.array(liquids_together(state))
    stream.liquids = [feed.tolist()]
    if len(state.liquids) > 1 or _may_split(whole, feed > _TRACE, has_gases):
        if has_gases:
            between = whole.built(_flashed, InterfaceKind.LIQUID_LIQUID, True)
        elif state.gas is not None:  # The liquids are at their boiling point, which needs no second check.
            request = request._replace(P=None)
        if system.water is None or not feed[system.places[system.water]] > _TRACE:
            request = request._replace(solutes={})
        _split(stream, between, request._replace(zs=feed[None] * (feed > _TRACE), flash=state if has_gases else None))
    return stream


def _may_split(whole: System, is_present: Bools, has_gases: bool) -> bool:
    """Hydrocarbons mix with each other. Beside a gas, two liquids are only sought where there is an oil."""
    roles = whole.built(Roles)
    is_liquid = is_present & ~roles.is_gas
    if is_liquid.sum() < 2 or not (is_liquid & ~roles.is_hydrocarbon).any():
        return False
    return not has_gases or bool((is_liquid & roles.is_oil).any())


def _split(stream: Stream, between: Calculator, request: Request) -> None:
    answer = between.pipeline.run(request)
    outcome = answer.parts[0].outcome
    if outcome.refusals and outcome.refusal_of(0).reason is Reason.ONE_LIQUID:
        return
    interface = answer.interface()
    stream.between[0, 1] = interface
    stream.liquids = liquids_of(interface)


def _of_whole(state: State, is_present: Bools) -> State:
    """The state with a zero for each component that is absent."""
    liquids = [widened(np.array(xs), is_present).tolist() for xs in state.liquids]
    gas = state.gas and widened(np.array(state.gas), is_present).tolist()
    zs = widened(np.array(state.zs), is_present).tolist()
    return State.of_phases(state.T, state.P, zs, liquids, state.amounts, gas)


@lru_cache(maxsize=128)
def _calculator_of_names(IDs: tuple[str, ...], parameters: Parameters) -> Calculator:
    database = database_of(parameters)
    return Calculator(System(InterfaceKind.LIQUID_LIQUID, compounds_of(IDs, database, fewest=1), database))


def _flashed(whole: System, interface: InterfaceKind, on_cubic: bool) -> Calculator:
    """The calculator that takes the phases of this project's own flash, as others take thermo's."""
    return Calculator(replace(whole, interface=interface, eos="PR" if on_cubic else None, is_flashed=True))
