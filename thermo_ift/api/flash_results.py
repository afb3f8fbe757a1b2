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
from thermo_ift.methods.gradient.fluid_phases import TWO_SURFACES
from thermo_ift.numerics.arrays import TINY, normalized
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.run import Pipeline
from thermo_ift.pipeline.states import Detail, Request
from thermo_ift.pipeline.system import InterfaceKind, Options, System
from thermo_ift.substances.substance import substance_of
from thermo_ift_adapters.states import State, read_state

_TRACE_AMOUNT = 1e-30  # A liquid at its dew point has no amount, and yet has a composition.


@public_errors()
def interface_of(source: object, method: str | None, database: Database, anchor: bool, salts: object) -> Interface:
    """The interface between the two liquids of a flash result, stream, Mixture, phase or list of phases."""
    pipeline, request = _between_liquids(source, database, anchor, salts)
    return pipeline.run(request, method).interface()


@public_errors()
def interfacial_tension_of(
    source: object, method: str | None, database: Database, anchor: bool, salts: object
) -> Number:
    """The tension alone of that interface."""
    pipeline, request = _between_liquids(source, database, anchor, salts)
    return pipeline.run(request, method, Detail.TENSION).sigma()


@public_errors()
def surface_tension_of(source: object, method: str | None, database: Database, anchor: bool, salts: object) -> Number:
    """The surface tension of the one liquid in a flash result, stream, Mixture or phase."""
    state = read_state(source)
    if not state.liquids:
        raise _no_liquid(state)
    calculator = _calculator(InterfaceKind.SURFACE, _Package(state.key(), state), database, anchor)
    # thermo may call a dense gas a liquid, which only a method on its equation of state can tell.
    if len(state.liquids) > 1 and not calculator.pipeline.method_for(method).takes_equation_of_state:
        raise InputError(TWO_SURFACES)
    request = calculator.reader.read(state.T, zs=state.liquids[0], salts=salts)
    return calculator.sigma(request._replace(flash=state), method)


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
    return Calculator(System(interface, substances, database, options, model, state.eos, is_flashed=state.is_flashed))


def _between_liquids(source: object, database: Database, anchor: bool, salts: object) -> tuple[Pipeline, Request]:
    """The pipeline of a state's property package, and the request for the interface between its liquids."""
    state = read_state(source)
    _require_one_interface(state)
    calculator = _calculator(InterfaceKind.LIQUID_LIQUID, _Package(state.key(), state), database, anchor)
    if not state.is_flashed:
        return calculator.pipeline, calculator.reader.read(state.T, state.P, state.zs, salts=salts)
    if salts is not None or calculator.reader.salt_components:
        with_salts = calculator.reader.read(state.T, zs=_liquids_together(state), salts=salts)
        if with_salts.solutes:  # thermo's tie line knows no salt, and so the liquids are split anew.
            if state.eos is not None:
                raise InputError("Salts cannot be added to an equation of state's liquids. Pass the names and salts=.")
            return calculator.pipeline, with_salts
    return calculator.pipeline, _request_of_liquids(state)


def _request_of_liquids(state: State) -> Request:
    """The feed is the liquids together. A component of the flash counts as present, however little they hold of it."""
    in_liquids = _liquids_together(state)
    feed = [max(x, TINY) if z > 0 else 0.0 for x, z in zip(in_liquids, state.zs, strict=True)]
    return Request(np.array([state.T]), np.array([state.P]), np.array([feed]), shape=(), flash=state)


def _liquids_together(state: State) -> list[float]:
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
            "interfacial_tension([state.liquid0, state.liquid1])."
        )
    if abs(sum(state.zs) - 1) > SUM_TOLERANCE:
        raise InputError(f"The state's mole fractions sum to {sum(state.zs):g}, not 1. Flash it again with proper zs.")


def _no_liquid(state: State) -> SinglePhaseError:
    return SinglePhaseError(f"This state holds no liquid at {state.T:g} K and {state.P:g} Pa. Lower T or raise P.")
