"""What a method returns from its two steps: `Phases`, and then an `Outcome`."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import InterfaceError
from thermo_ift._notes import Note, Where, holds
from thermo_ift.gradient.profile_measures import Structure
from thermo_ift.numerics.arrays import Bools, Floats


@dataclass
class Phases:
    """The two phases of S states, or refusals that say why a state has none.

    A method may subclass it, to hand more from its first step to its second.
    """

    xs: Floats  # (S, 2, N), mole fractions, the more polar phase or the liquid first; NaN where there is none
    notes: list[Note]

    @classmethod
    def refused(cls, state_count: int, component_count: int, *refusals: Note) -> "Phases":
        """For states of which none has two phases."""
        return Phases(np.full((state_count, 2, component_count), np.nan), list(refusals))

    def raise_if_refused(self) -> None:
        """For the phases of a single state, raise the error of its first refusal."""
        for note in self.notes:
            if note.reason is not None and holds(note.where):
                raise note.error_for(0)


class Interior(NamedTuple):
    """The inside of the interface at one state, from which a `Profile` is made."""

    structure: Structure
    phase_names: tuple[str, str]
    P: float | None
    is_incompressible: bool


class Outcome:
    """The tensions of S states, with their notes. It starts with the notes of its `phases`."""

    # Only some methods give these. The first three are those of `Interface`.
    surface: Floats | None = None
    adsorption: Floats | None = None
    deviation: Floats | None = None
    salt_shares: Floats | None = None  # (S, 2), each phase's salt per mole of solvent, over the feed's
    interior: Interior | None = None
    method: str | None = None  # the name of the method that was really used, if one handed its states on to another

    def __init__(self, phases: Phases, sigma: Floats, uncertainty: Floats, notes: Iterable[Note] = ()) -> None:
        self.xs = phases.xs
        self.sigma = sigma
        self.uncertainty = uncertainty
        self.notes: list[Note] = []  # the sources and the warnings
        self.refusals: list[Note] = []  # Of several for one state, the first counts.
        self.add(phases.notes)
        self.add(notes)

    @classmethod
    def without_tension(cls, phases: Phases) -> "Outcome":
        """For phases that were all refused."""
        count = len(phases.xs)
        return cls(phases, np.full(count, np.nan), np.full(count, np.nan))

    def add(self, notes: Iterable[Note]) -> None:
        """Take in more notes. A refusal turns the tension of its states to NaN."""
        for note in notes:
            if note.reason is None:
                self.notes.append(note)
            elif holds(note.where):
                self.refusals.append(note)
                self.discard(note.where)

    def discard(self, where: Where) -> None:
        """Turn the tension of some states to NaN."""
        self.sigma = np.where(where, np.nan, self.sigma)
        self.uncertainty = np.where(where, np.nan, self.uncertainty)

    def leave_surface_unknown(self) -> None:
        """For a surface whose method gives neither its layer, nor the adsorption, nor the deviation."""
        self.surface = np.full_like(self.xs[:, 0], np.nan)
        self.adsorption = np.full_like(self.xs[:, 0], np.nan)
        self.deviation = np.full_like(self.sigma, np.nan)

    def refuse_first(self, note: Note) -> None:
        """Take in a refusal that counts before all the others."""
        others = self.refusals
        self.refusals = []
        self.add([note, *others])

    def withdraw(self, topic: Hashable, where: Bools) -> None:
        """Take back the warnings on a topic, for some of the states."""
        self.notes = [note._replace(where=note.where & ~where) if note.topic == topic else note for note in self.notes]

    @property
    def found(self) -> Bools:
        """The states that no refusal takes in."""
        refused = np.zeros(len(self.sigma), bool)
        for note in self.refusals:
            refused |= note.where
        return ~refused

    def refusal_of(self, state: int) -> Note:
        """The refusal that counts for a state without a tension."""
        return next(note for note in self.refusals if not isinstance(note.where, np.ndarray) or note.where[state])

    def error_of(self, state: int) -> InterfaceError:
        """Why a state has no tension."""
        return self.refusal_of(state).error_for(state)
