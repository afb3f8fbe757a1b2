"""The interfaces of a state that thermo has flashed. Its phases go through the pipeline as `Request.flash`."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from thermo_ift._errors import InputError, SinglePhaseError, ThreeLiquidsError, public_errors
from thermo_ift._results import Interface, Number, Profile
from thermo_ift.api.calculator import Calculator, given_model
from thermo_ift.api.inputs import SUM_TOLERANCE
from thermo_ift.methods.gas.heavy_vapour import notes_on_heavy_vapour
from thermo_ift.methods.gas.partner import with_partner
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.methods.gradient.fluid_phases import TWO_SURFACES
from thermo_ift.numerics.arrays import TINY, normalized
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.run import Pipeline
from thermo_ift.pipeline.states import Detail, Request
from thermo_ift.pipeline.system import InterfaceKind, Options, System
from thermo_ift.substances.substance import substance_of
from thermo_ift_adapters import cubic
from thermo_ift_adapters.states import State, read_state

_TRACE_AMOUNT = 1e-30  # A liquid at its dew point has no amount, and yet has a composition.


@public_errors()
def interface_of(source: object, method: str | None, database: Database, anchor: bool, salts: object) -> Interface:
    """The interface between the two liquids of a flash result, stream, Mixture, phase or list of phases."""
    pipeline, request = _between_liquids(source, method, database, anchor, salts)
    return pipeline.run(request, method).interface()


@public_errors()
def interfacial_tension_of(
    source: object, method: str | None, database: Database, anchor: bool, salts: object
) -> Number:
    """The tension alone of that interface."""
    pipeline, request = _between_liquids(source, method, database, anchor, salts)
    return pipeline.run(request, method, Detail.TENSION).sigma()


@public_errors()
def surface_tension_of(source: object, method: str | None, database: Database, anchor: bool, salts: object) -> Number:
    """The surface tension of the one liquid in a flash result, stream, Mixture or phase."""
    state = read_state(source)
    if not state.liquids:
        raise _no_liquid(state)
    calculator = calculator_of_state(InterfaceKind.SURFACE, state, database, anchor)
    state = with_its_gas(state, calculator.system)
    if len(state.liquids) > 1 and not (method and calculator.pipeline.method_for(method).takes_equation_of_state):
        raise InputError(TWO_SURFACES)
    return calculator.sigma(request_of_surface(calculator, state, salts, method), method)


@public_errors()
def profile_of(source: object, database: Database, anchor: bool) -> Profile:
    """The profile between a state's two liquids, even if thermo missed one; or else between its liquid and vapour."""
    state = read_state(source)
    _require_one_interface(state)
    package = _Package(state.key(), state)
    of_liquids = _calculator(InterfaceKind.LIQUID_LIQUID, package, database, anchor)
    if not state.is_flashed:
        return of_liquids.profile(of_liquids.reader.read(state.T, state.P, state.zs))

    def between_liquids() -> Profile:
        return of_liquids.profile(_request_of_liquids(state))

    def at_surface() -> Profile:
        request = Request(np.array([state.T]), None, normalized(np.array(state.liquids)), shape=(), flash=state)
        return _calculator(InterfaceKind.SURFACE, package, database, anchor).profile(request)

    if state.gas is None or len(state.liquids) > 1:
        return between_liquids()
    if state.eos is not None:
        with suppress(ThreeLiquidsError):  # It says that thermo's liquid and vapour are not the stable state.
            return at_surface()
        return between_liquids()
    with suppress(SinglePhaseError):
        return between_liquids()
    return at_surface()


@dataclass(frozen=True)
class _Package:
    """A state that stands for its property package. Holding it keeps the ids in its key from being reused."""

    key: Hashable
    state: State = field(compare=False)


@lru_cache(maxsize=128)
def _calculator(interface: InterfaceKind, package: _Package, database: Database, anchor: bool) -> Calculator:
    """Two liquids take the flash's own liquid model. A surface's rules are fitted on the shipped activities."""
    state = package.state
    substances = tuple(substance_of(compound) for compound in state.compounds())
    model = None
    if interface is InterfaceKind.LIQUID_LIQUID and state.has_model:
        model = given_model(state.liquid_model(), state.model_name, substances)
    options = Options.from_anchor(anchor)
    eos = state.eos if state.eos is None or cubic.mixes_by_kijs(state.eos) else "PR"
    return Calculator(System(interface, substances, database, options, model, eos, is_flashed=state.is_flashed))


def calculator_of_state(interface: InterfaceKind, state: State, database: Database, anchor: bool = True) -> Calculator:
    """The calculator of a state's property package, which is kept for the next state of the same."""
    return _calculator(interface, _Package(state.key(), state), database, anchor)


def with_its_gas(state: State, system: System) -> State:
    """The state with a dense gas known as its gas. One liquid of a cubic's flash gets the gas that it was beside."""
    roles = system.built(Roles)
    if state.eos is None or not roles.is_gas.any():
        return state
    if state.is_chosen_pair and len(state.liquids) == 1:
        found = with_partner(system, state.T, state.P, np.array(state.liquids[0]))
        return state.with_phases(found.liquids, found.amounts, found.gas)
    return roles.regrouped(state)


def request_of_surface(calculator: Calculator, state: State, salts: object, method: str | None = None) -> Request:
    """The request for the surface of a state's first liquid. Whatever is in the gas counts as present in it."""
    liquid = state.liquids[0]
    if state.gas is not None:
        is_gas = calculator.system.built(Roles).is_gas
        liquid = [
            max(x, TINY) if y > 0 and counts else x for x, y, counts in zip(liquid, state.gas, is_gas, strict=True)
        ]
    request = calculator.reader.read(state.T, zs=liquid, salts=salts)
    notes = notes_on_heavy_vapour(calculator.system, state) if method is None else []
    return request._replace(flash=state, notes=[*request.notes, *notes])


def request_between_liquids(calculator: Calculator, state: State, method: str | None, salts: object) -> Request:
    """The request for the interface between a flashed state's liquids."""
    if salts is None and not calculator.reader.salt_components:
        return _request_of_liquids(state)
    if not calculator.pipeline.method_for(method).trusts_cubic:  # It splits the liquids anew in any case.
        return calculator.reader.read(state.T, state.P, liquids_together(state), salts=salts)._replace(flash=state)
    with_salts = calculator.reader.read(state.T, zs=liquids_together(state), salts=salts)
    if not with_salts.solutes:
        return _request_of_liquids(state)
    if state.eos is not None:
        raise InputError("With this method, salts cannot be added to an equation of state's liquids. Leave one out.")
    return with_salts  # thermo's tie line knows no salt, and so the liquids are split anew.


def _between_liquids(
    source: object, method: str | None, database: Database, anchor: bool, salts: object
) -> tuple[Pipeline, Request]:
    """The pipeline and the request for a state's two liquids, of which one may be a dense gas."""
    state = read_state(source)
    calculator = calculator_of_state(InterfaceKind.LIQUID_LIQUID, state, database, anchor)
    if len(state.liquids) > 1:
        regrouped = with_its_gas(state, calculator.system)
        if len(regrouped.liquids) == 1 and method is None:
            surfaces = calculator_of_state(InterfaceKind.SURFACE, state, database, anchor)
            return surfaces.pipeline, request_of_surface(surfaces, regrouped, salts)
        if len(state.liquids) > len(regrouped.liquids) > 1:
            state = regrouped
    _require_one_interface(state)
    if not state.is_flashed:
        return calculator.pipeline, calculator.reader.read(state.T, state.P, state.zs, salts=salts)
    return calculator.pipeline, request_between_liquids(calculator, state, method, salts)


def _request_of_liquids(state: State) -> Request:
    """The feed is the liquids together. A component of the flash counts as present, however little they hold of it."""
    in_liquids = liquids_together(state)
    feed = [max(x, TINY) if z > 0 else 0.0 for x, z in zip(in_liquids, state.zs, strict=True)]
    return Request(np.array([state.T]), np.array([state.P]), np.array([feed]), shape=(), flash=state)


def liquids_together(state: State) -> list[float]:
    """The mole fractions of the state without its vapour."""
    moles = [0.0] * len(state.zs)
    for amount, xs in zip(state.amounts, state.liquids, strict=True):
        moles = [so_far + (amount + _TRACE_AMOUNT) * x for so_far, x in zip(moles, xs, strict=True)]
    total = sum(moles)
    return [of_component / total for of_component in moles]


def _require_one_interface(state: State) -> None:
    if state.is_flashed and not state.liquids:
        raise _no_liquid(state)
    if len(state.liquids) > 2:
        raise ThreeLiquidsError(
            f"This state holds {len(state.liquids)} liquids. Pass the two that you mean: "
            "interfacial_tension([state.liquid0, state.liquid1]). Or ask for interfaces(state)."
        )
    if abs(sum(state.zs) - 1) > SUM_TOLERANCE:
        raise InputError(f"The state's mole fractions sum to {sum(state.zs):g}, not 1. Flash it again with proper zs.")


def _no_liquid(state: State) -> SinglePhaseError:
    return SinglePhaseError(f"This state holds no liquid at {state.T:g} K and {state.P:g} Pa. Lower T or raise P.")
