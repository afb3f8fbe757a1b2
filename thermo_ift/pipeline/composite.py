"""A method that hands its states on to other methods, and the ways in which their outcomes are joined."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from thermo_ift._notes import STATE_ERRORS, Note, refusal_for
from thermo_ift.numerics.arrays import Bools, Floats, Ints
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.protocols import Method, Registry, evaluate
from thermo_ift.pipeline.states import States
from thermo_ift.pipeline.system import System


@dataclass
class _Evaluated(Phases):
    outcome: Outcome


class Composite(Method[_Evaluated]):
    """The base of a method that builds on the answers for other systems, such as its liquid without the gas.

    It writes `outcome`. Its phases are only known with those answers, and so its first step does all the work.
    """

    def __init__(self, system: System, registry: Registry, asked: str | None) -> None:
        self.system = system
        self.asked = asked  # the name of the method that the user asked for, if any
        self._registry = registry

    @classmethod
    def build(cls, system: System, registry: Registry, name: str | None) -> "Composite":
        return cls(system, registry, name)

    def outcome(self, states: States) -> Outcome:
        raise NotImplementedError

    def phases(self, states: States) -> _Evaluated:
        outcome = self.outcome(states)
        return _Evaluated(outcome.xs, outcome.refusals, outcome)

    def tension(self, states: States, phases: _Evaluated) -> Outcome:
        return phases.outcome

    def outcome_of(self, system: System, states: States, name: str | None = None) -> Outcome:
        """The answer for another system. It has only the `own_corrections`, since the others are laid over this one."""
        method: type[Method[Any]] = system.built(self._registry.method_for, name)
        method.check_input(system, states)
        applying = self._registry.corrections_for(system, method, states.solutes)
        corrections = [correction for correction in applying if correction.name in self.own_corrections]
        outcome = evaluate(self._registry.calculation(system, method, name, corrections), states)
        outcome.method = outcome.method or method.name
        return outcome


HandOn = Callable[[System, States], Outcome]  # `Composite.outcome_of`


class Piece(NamedTuple):
    """The outcome of the states at the ascending indices `rows`, and its weight in each."""

    rows: Ints
    outcome: Outcome
    weights: Floats | float = 1.0


def joined(state_count: int, component_count: int, pieces: Sequence[Piece]) -> Outcome:
    """One outcome from its pieces. A state in two has their weighted mean, and the phases of the weightier."""
    if len(pieces) == 1 and len(pieces[0].rows) == state_count:
        return pieces[0].outcome
    sigma = np.zeros(state_count)
    uncertainty = np.zeros(state_count)
    xs = np.full((state_count, 2, component_count), np.nan)
    salt_shares = np.zeros((state_count, 2))
    notes: list[Note] = []
    for rows, outcome, weights in pieces:
        sigma[rows] += weights * outcome.sigma
        uncertainty[rows] += weights * outcome.uncertainty
        leads = np.broadcast_to(np.greater_equal(weights, 0.5), len(rows))
        xs[rows[leads]] = outcome.xs[leads]
        if outcome.salt_shares is not None:
            salt_shares[rows] = outcome.salt_shares
        notes += [note.placed_at(rows, state_count) for note in (*outcome.notes, *outcome.refusals)]

    whole = Outcome(Phases(xs, notes), sigma, uncertainty)
    whole.salt_shares = salt_shares if salt_shares.any() else None
    if len(methods := {piece.outcome.method for piece in pieces}) == 1:
        whole.method = methods.pop()
    return whole


def one_by_one(of_state: Callable[[States], Outcome], states: States, component_count: int) -> Outcome:
    """The outcome of a calculation that takes a single state, and that raises an error where there is no tension."""
    pieces = []
    for rows in np.arange(len(states.T))[:, None]:
        try:
            outcome = of_state(states.take(rows))
        except STATE_ERRORS as error:
            outcome = Outcome.without_tension(Phases.refused(1, component_count, refusal_for(error)))
        pieces.append(Piece(rows, outcome))
    return joined(len(states.T), component_count, pieces)


def widened(values: Floats, kept: Bools) -> Floats:
    """Values of the components that a mask marks, along the last axis, with zero for each of the others."""
    whole = np.zeros((*values.shape[:-1], len(kept)))
    whole[..., kept] = values
    return whole
