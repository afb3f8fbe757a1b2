"""The one run. Names, flash results, streams, batches and fits all get their tensions from `Pipeline.run`."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from thermo_ift._errors import (
    InputError,
)
from thermo_ift._notes import STATE_ERRORS, Note, Reason, refusal, refusal_for, source, warning
from thermo_ift.numerics.arrays import Ints
from thermo_ift.pipeline.answer import Answer, Part
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.protocols import Method, QuickSigma, Registry, evaluate
from thermo_ift.pipeline.states import NO_SOLUTES, Detail, Request, States
from thermo_ift.pipeline.system import InterfaceKind, Places, System

_ONLY_ROW = np.zeros(1, np.intp)


class _Choice(NamedTuple):
    """The method for some components, and the system that it is given."""

    method: type[Method[Any]]
    system: System
    name: str | None  # as the user asked for it


class Pipeline:
    """A system, ready to answer requests."""

    def __init__(self, system: System, registry: Registry) -> None:
        self.system = system
        self._registry = registry
        self._choices: dict[tuple[Places, str | None], _Choice] = {}

    def run(self, request: Request, method: object = None, detail: Detail = Detail.RESULT) -> Answer:
        """The answer for every state of a request, by the named method or else by the default.

        The states are grouped by the components present in them. Each group gets its method, with the corrections
        that apply laid around it, and goes through two steps: its phases, and then its tension.
        """
        name = self._registry.checked_name(self.system.interface, method)
        parts = []
        for choice, rows in self._groups(request, name):
            states = request.states(rows, choice.system.places, detail)
            outcome = self._outcome(choice, states)
            if request.notes:
                outcome.notes[:0] = [note.narrowed_to(rows) for note in request.notes]
            parts.append(Part(rows, choice.system.places, outcome.method or choice.method.name, outcome))
        if not parts:  # An empty array is held to the same input as any other.
            method_of_all, system, _ = self._choice(self.system.places, name)
            method_of_all.check_input(system, request.states(np.arange(0), system.places, detail))
        self._require_some_data(parts, name)
        return Answer(request, self.system.names, name or self._default_used(parts), parts)

    def method_for(self, name: object) -> type[Method[Any]]:
        """The method that would answer a state with every component present."""
        return self._choice(self.system.places, self._registry.checked_name(self.system.interface, name)).method

    def quick_sigma(self, present: Places, name: str | None) -> QuickSigma | None:
        """The method's function for one salt-free state in plain floats, if it has one and needs no correction."""
        method, system, name = self._choice(present, self._registry.checked_name(self.system.interface, name))
        if self._registry.corrections_for(system, method, NO_SOLUTES):
            return None
        return system.built(method.build, self._registry, name).quick_sigma()

    def _groups(self, request: Request, name: str | None) -> Iterator[tuple[_Choice, Ints]]:
        if not request.shape:  # One state needs no sorting, which would cost as much as its tension.
            present = self.system.places
            if request.gas is not None:
                is_present = request.present(len(present), len(self.system.excess_gas))[0].tolist()
                present = tuple(i for i in present if is_present[i])
            elif request.zs is not None and min(feed := request.zs[0].tolist()) <= 0:
                present = tuple(i for i in present if feed[i] > 0)
            yield self._choice(present, name), _ONLY_ROW
            return
        for present, rows in request.groups(len(self.system.substances), len(self.system.excess_gas)):
            choice = self._choice(present, name)
            for some_rows in rows[:, None] if choice.method.one_state_at_a_time else [rows]:
                yield choice, some_rows

    def _choice(self, present: Places, name: str | None) -> _Choice:
        if (present, name) not in self._choices:
            system = self.system.subset(present)
            method = self._registry.method_for(system, name)
            if system.eos is not None and not system.is_flashed and not method.takes_equation_of_state:
                raise InputError(f"Only DGT and PARACHOR use an equation of state. Leave out eos, or method={name!r}.")
            if system.has_excess_gas and not method.takes_gas:
                raise InputError(
                    f"{method.name} does not take gas= at this interface. Leave out the method, or the gas."
                )
            if method.is_against_water and self.system.water is not None:
                system = self.system.subset(tuple(sorted({*present, self.system.water})))
            self._choices[present, name] = _Choice(method, system, name)
        return self._choices[present, name]

    def _outcome(self, choice: _Choice, states: States) -> Outcome:
        method, system, name = choice
        method.check_input(system, states)
        if len(system.substances) < 2 and system.interface is InterfaceKind.LIQUID_LIQUID:
            why = f"The feed is pure {system.name}, one liquid. Add a second."
            return _refused(system, states, refusal(Reason.ONE_LIQUID, why))
        corrections = self._registry.corrections_for(system, method, states.solutes)
        try:
            outcome = evaluate(self._registry.calculation(system, method, name, corrections), states)
        except STATE_ERRORS as error:
            if not method.one_state_at_a_time:
                raise
            return _refused(system, states, refusal_for(error))
        _refuse_impossible_tensions(method, outcome)
        if system.model and (method.trusts_cubic or system.eos is None):
            _describe_given_model(system, outcome)
        return outcome

    def _require_some_data(self, parts: list[Part], name: str | None) -> None:
        """If a method that takes states one by one lacks the data for all of them, say which data."""
        if not parts or not all(_lacks_data(part.outcome) for part in parts):
            return
        if self._choice(parts[-1].places, name).method.one_state_at_a_time:
            raise parts[-1].outcome.error_of(0)

    def _default_used(self, parts: list[Part]) -> str:
        """The name under which a result by the default goes. Pure liquids do not count beside mixtures."""
        if len(parts) == 1:
            return parts[0].method
        used = {part.method for part in parts if len(part.places) > 1} or {part.method for part in parts}
        return used.pop() if len(used) == 1 else self._registry.default_method(self.system)


def _lacks_data(outcome: Outcome) -> bool:
    return bool(outcome.refusals) and outcome.refusals[0].reason is Reason.NO_DATA


def _refused(system: System, states: States, note: Note) -> Outcome:
    return Outcome.without_tension(Phases.refused(len(states.T), len(system.substances), note))


def _refuse_impossible_tensions(method: type[Method[Any]], outcome: Outcome) -> None:
    """No method or correction may hand the user a negative tension, or NaN without a reason."""
    lowest = outcome.sigma.item() if len(outcome.sigma) == 1 else outcome.sigma.min()
    if not lowest >= 0:
        why = f"{method.name} gives no valid tension at this state. Move the state slightly, or use another method."
        outcome.add([refusal(Reason.NOT_CONVERGED, why, ~(outcome.sigma >= 0))])


def _describe_given_model(system: System, outcome: Outcome) -> None:
    """Name the user's liquid model among the sources, and what it lacks in the warnings and the errors."""
    assert system.model is not None
    outcome.add(system.built(_notes_on_given_model))
    if outcome.refusals and system.model.faults:
        faults = " ".join(system.model.faults.values())
        outcome.refusals = [note.followed_by(faults) for note in outcome.refusals]


def _notes_on_given_model(system: System) -> list[Note]:
    assert system.model is not None
    if system.interface is InterfaceKind.SURFACE:
        origin = source("Activity coefficients", "your model")
    else:
        origin = source("Liquid model", f"your {system.model.name}")
    return [origin, *(warning(fault) for fault in system.model.faults.values())]
