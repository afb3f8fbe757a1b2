"""The interface in a state that thermo has flashed. Its tie line is kept, unless thermo got it wrong."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from thermo_ift._errors import InputError, SinglePhaseError, ThreeLiquidsError, public_errors
from thermo_ift._results import Interface, Profile
from thermo_ift.api.flash_checks import two_liquids
from thermo_ift.api.inputs import SUM_TOLERANCE, checked_method
from thermo_ift.api.liquid_liquid import WANG_ANDERKO, System
from thermo_ift.api.liquid_vapor import METHODS, SurfaceSystem
from thermo_ift.methods.gradient.common import DGT, PROFILE, RESULT, SIGMA, Solved
from thermo_ift.methods.gradient.fluid_phases import TWO_SURFACES
from thermo_ift.numerics.arrays import normalized
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.liquid_range import HIGH_PRESSURE
from thermo_ift.pipeline.outcome import Outcome, Status
from thermo_ift.substances.substance import substance_of
from thermo_ift_adapters.states import State, read_state


@dataclass(frozen=True)
class _Package:
    """A state standing for its property package. Holding it keeps the ids in its key from being reused."""

    key: Hashable
    state: State = field(compare=False)


@lru_cache(maxsize=64)
def _system(package: _Package, parameters: Database, anchor: bool) -> System:
    state = package.state
    if not state.has_model:
        return System([substance_of(c) for c in state.compounds()], parameters, anchor)
    return System(
        [substance_of(c) for c in state.compounds()],
        parameters,
        anchor,
        state.liquid_model(),
        state.model_name,
        state.eos,
    )


@lru_cache(maxsize=64)
def _surface_system(package: _Package, parameters: Database, anchor: bool) -> SurfaceSystem:
    state = package.state
    return SurfaceSystem(
        [substance_of(c) for c in state.compounds()], parameters, anchor, flashed=state.is_flashed, eos=state.eos
    )


@public_errors()
def surface_of(
    source: object, method: str | None, parameters: Database, anchor: bool, salts: object = None
) -> Interface:
    """The surface of the one liquid in a flash result, stream, Mixture or phase."""
    state = read_state(source)
    if not state.liquids:
        raise _no_liquid(state)
    system = _surface_system(_Package(state.key(), state), parameters, anchor)
    if method is not None and checked_method(method, METHODS, "surface") == DGT:
        system.salt_free(system.salts.states(state.T, None, salts, True, zs=state.liquids[0]))
        return system.gradient.result(*_gradient_of_surface(state, system, SIGMA), state.T, SIGMA)
    return system.interface(
        system.salts.states(state.T, None, salts, True, zs=_one_liquid(state)), method, in_full=False
    )


@public_errors()
def interface_of(
    source: object, method: str | None, parameters: Database, anchor: bool, salts: object = None
) -> Interface:
    """The interface in a flash result, stream, Mixture, phase or list of phases."""
    state = read_state(source)
    system = _system_of(state, parameters, anchor)
    if not state.is_flashed:
        return system.interface(system.salts.states(state.T, state.P, salts, False, zs=state.zs), method)
    if salts is not None or system.salts.components:
        feed = normalized(np.add(state.amounts, 1e-30) @ state.liquids)
        if (salty := system.salts.states(state.T, None, salts, False, zs=feed)).solutes:
            if state.eos is not None:
                raise InputError("Salts cannot be added to an equation of state's liquids. Pass the names and salts=.")
            return system.interface(salty, method)
    chosen = WANG_ANDERKO if method is None else system.chosen(method)
    if chosen == DGT:
        return system.gradient.result(*_gradient_of_liquids(state, system, RESULT), state.T)
    present = _present(state, system)
    liquids, notes = two_liquids(state, system.splitter(present), present)
    outcome = part = _on_tie_line(state, system, present, liquids, notes)
    if len(present) < len(state.zs):
        outcome = Outcome.empty(1, len(state.zs), Status.FOUND)
        outcome.place(np.arange(1), present, part)
    if chosen == WANG_ANDERKO:
        return outcome.result(WANG_ANDERKO, system.names, np.array([state.T]), ())
    return system.interface(system.salts.states(state.T, None, None, False, zs=outcome.phases[0, 1]), method, notes)


@public_errors()
def profile_of(source: object, parameters: Database, anchor: bool) -> Profile:
    """Between the state's two liquids, those that thermo missed included; or else between its liquid and vapour."""
    state = read_state(source)
    system = _system_of(state, parameters, anchor)
    if not state.is_flashed:
        return system.gradient.profile(
            system.salt_free(system.salts.states(state.T, state.P, None, False, zs=state.zs))
        )

    def of_liquids() -> Profile:
        return system.gradient.profile_of(*_gradient_of_liquids(state, system, PROFILE), state.T)

    def of_surface() -> Profile:
        surface = _surface_system(_Package(state.key(), state), parameters, anchor)
        return surface.gradient.profile_of(*_gradient_of_surface(state, surface, PROFILE), state.T)

    if state.gas is None or len(state.liquids) > 1:
        return of_liquids()
    if state.eos is not None:
        with suppress(ThreeLiquidsError):
            return of_surface()
        return of_liquids()
    with suppress(SinglePhaseError):
        return of_liquids()
    return of_surface()


def _system_of(state: State, parameters: Database, anchor: bool) -> System:
    if state.is_flashed and not state.liquids:
        raise _no_liquid(state)
    if len(state.liquids) > 2:
        raise ThreeLiquidsError(
            f"This state holds {len(state.liquids)} liquids. Pass the two that you mean: "
            "interfacial_tension([state.liquid0, state.liquid1])."
        )
    if abs(sum(state.zs) - 1) > SUM_TOLERANCE:
        raise InputError(f"The state's mole fractions sum to {sum(state.zs):g}, not 1. Flash it again with proper zs.")
    return _system(_Package(state.key(), state), parameters, anchor)


def _present(state: State, system: System) -> tuple[int, ...]:
    present = tuple(i for i, z in enumerate(state.zs) if z > 0)
    if len(present) < 2:
        raise SinglePhaseError(f"This state is pure {system.names[present[0]]}, one liquid. Add a second.")
    return present


def _on_tie_line(
    state: State, system: System, present: tuple[int, ...], liquids: list[list[float]], notes: list[str]
) -> Outcome:
    solver = system.splitter(present)
    part = solver.on_tie_lines.evaluate_one(state.T, *liquids)
    if part.status[0] != Status.FOUND:
        raise solver.error(part, np.array([state.T]), None, part.phases.mean(axis=1))
    part.warn(*notes)
    if state.P > HIGH_PRESSURE:
        part.warn("Pressure enters only through the tie line; above 10 MPa the rest may exceed the uncertainty.")
    system.describe_model(part, present)
    return part


def _gradient_of_liquids(state: State, system: System, detail: int) -> tuple[Solved, tuple[int, ...]]:
    present = _present(state, system)
    liquids, notes = two_liquids(state, system.splitter(present), present)
    if state.eos is None:
        default = _on_tie_line(state, system, present, liquids, notes)
        return system.incompressible(present).on_tie_line(state.T, state.P, default, detail), present
    solver = system.fluid(present, liquids=True)
    found = solver.phases.of_flash(state.T, state.P, np.array(liquids))
    return solver.between(state.T, found._replace(warnings=[*notes, *system.findings(present)]), detail), present


def _gradient_of_surface(state: State, system: SurfaceSystem, detail: int) -> tuple[Solved, tuple[int, ...]]:
    """Between the state's own two phases if they come from a cubic, and otherwise at its liquid's bubble point."""
    phases = np.array([*state.liquids, *([] if state.gas is None else [state.gas])])
    present = tuple(np.flatnonzero(phases[0]).tolist())
    solver = system.fluid(present, liquids=False)
    # The phases of an azeotrope, like a pure fluid's, cannot be told apart by their compositions.
    if state.eos is not None and len(phases) == 2 and np.abs(np.log(np.divide(*phases[:, present]))).max() > 1e-3:
        found = solver.phases.of_flash(state.T, state.P, phases[:, present], has_gas=state.gas is not None)
        return solver.between(state.T, found, detail), present
    return solver.solve(state.T, None, normalized(np.take(_one_liquid(state), present)), detail), present


def _one_liquid(state: State) -> list[float]:
    if len(state.liquids) > 1:
        raise InputError(TWO_SURFACES)
    return state.liquids[0]


def _no_liquid(state: State) -> SinglePhaseError:
    return SinglePhaseError(f"This state holds no liquid at {state.T:g} K and {state.P:g} Pa. Lower T or raise P.")
