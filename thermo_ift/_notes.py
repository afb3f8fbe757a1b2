"""`Note`: what a result rests on, what it warns of, or why a state has none.

Code decides by a note's fields. Its text is for people alone, and may be reworded freely.
"""

from collections.abc import Callable, Hashable, Iterable
from enum import Enum
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import ConvergenceError, InterfaceError, MissingDataError, SinglePhaseError, ThreeLiquidsError
from thermo_ift.numerics.arrays import Bools, Ints

Where = Bools | np.bool_ | bool  # a mask over the states, or one answer for them all
TIERS = ("fitted", "published", "estimated")  # from the strongest kind of parameter to the weakest
EQUATIONS = "equations"  # the topic of the source that names a method's equations
_MOST_REFERENCES = 3


class Kind(Enum):
    SOURCE = "source"
    WARNING = "warning"
    REFUSAL = "refusal"


class Reason(Enum):
    """Why a state has no tension: a few words for the summary of an array, and the error for a single state."""

    ONE_LIQUID = "one liquid", SinglePhaseError
    THREE_LIQUIDS = "three liquids", ThreeLiquidsError
    FROZEN = "frozen", SinglePhaseError
    BOILING = "boiling", SinglePhaseError
    DENSE_GAS = "a gas", SinglePhaseError
    NO_DATA = "too little data", MissingDataError
    NOT_CONVERGED = "not converged", ConvergenceError
    ONE_PHASE = "no such two phases", SinglePhaseError
    THREE_PHASES = "three phases", ThreeLiquidsError

    def __init__(self, in_brief: str, error: type[InterfaceError]) -> None:
        self.in_brief = in_brief
        self.error = error


Wording = Callable[[int], str | InterfaceError]  # what a note says of the state with this index


class Note(NamedTuple):
    """One remark on some states. Make it with `source`, `warning` or `refusal`."""

    kind: Kind
    text: str
    where: Where = True
    tier: str | None = None  # of a source: the result's tier is no stronger than this
    reason: Reason | None = None  # of a refusal
    topic: Hashable = None  # by which other code can find this note
    wording: Wording | None = None  # called only when one state is asked about, since it may be costly

    def text_for(self, state: int) -> str:
        """The text for one state, with that state's own figures."""
        return str(self.wording(state)) if self.wording else self.text

    def error_for(self, state: int) -> InterfaceError:
        """The error that a refusal stands for at one state."""
        assert self.reason is not None
        said = self.wording(state) if self.wording else self.text
        return said if isinstance(said, InterfaceError) else self.reason.error(said)

    def followed_by(self, sentence: str) -> "Note":
        """This refusal, with one more sentence in its error."""

        def wording(state: int) -> InterfaceError:
            error = self.error_for(state)
            return type(error)(f"{error} {sentence}")

        return self._replace(wording=wording)

    def narrowed_to(self, rows: Ints) -> "Note":
        """This note as it reads for some of its states, which are numbered anew."""
        where = self.where[rows] if isinstance(self.where, np.ndarray) else self.where
        return self._renumbered(where, former_index=lambda state: int(rows[state]))

    def placed_at(self, rows: Ints, count: int) -> "Note":
        """This note among `count` states, of which its own are those at the ascending indices `rows`."""
        where = np.zeros(count, bool)
        where[rows] = self.where
        return self._renumbered(where, former_index=lambda state: int(rows.searchsorted(state)))

    def _renumbered(self, where: Where, former_index: Callable[[int], int]) -> "Note":
        wording = self.wording
        if wording is None:
            return self._replace(where=where)
        return self._replace(where=where, wording=lambda state: wording(former_index(state)))


def holds(where: Where) -> bool:
    """Whether a mask takes in any state."""
    return where if isinstance(where, bool) else bool(where.any())


def source(
    subject: str,
    origin: str,
    label: str = "",
    *,
    tier: str | None = None,
    where: Where = True,
    topic: Hashable = None,
) -> Note:
    """A source, which reads "subject [label]: origin". With a `tier`, it counts towards the result's tier."""
    text = f"{subject} [{label}]: {origin}" if label else f"{subject}: {origin}"
    return Note(Kind.SOURCE, text, where, tier, topic=topic)


def equations(origin: str, tier: str | None = None) -> Note:
    """The source that names a method's equations."""
    return source("Equations", origin, tier=tier, topic=EQUATIONS)


def warning(text: str, where: Where = True, *, topic: Hashable = None, wording: Wording | None = None) -> Note:
    """A warning. `text` must hold for all its states together, and `wording` may say more of each."""
    return Note(Kind.WARNING, text, where, topic=topic, wording=wording)


def extrapolated(subject: str, T_range: tuple[float, float], where: Where) -> Note:
    """The warning that something is used outside the temperatures at which it is known."""
    return warning(f"{subject} is extrapolated: it is known from {T_range[0]:.0f} to {T_range[1]:.0f} K.", where)


def refusal(reason: Reason, why: str | Wording, where: Where = True) -> Note:
    """The refusal of some states. `why` names the cause and the way out, for all of them or state by state."""
    if isinstance(why, str):
        return Note(Kind.REFUSAL, why, where, reason=reason)
    return Note(Kind.REFUSAL, reason.in_brief, where, reason=reason, wording=why)


def weakest(tiers: Iterable[str]) -> str:
    """The weakest of some tiers, or the strongest tier if there are none."""
    return max(tiers, key=TIERS.index, default=TIERS[0])


def brief(references: str) -> str:
    """The first few of a table row's references, which are separated by semicolons."""
    cited = references.split("; ")
    if len(cited) > _MOST_REFERENCES:
        cited[_MOST_REFERENCES:] = [f"and {len(cited) - _MOST_REFERENCES} more"]
    return "; ".join(cited)
