"""What a method found for a batch of states, and how that reaches the caller."""

import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from enum import IntEnum
from types import FrameType

import numpy as np

from thermo_ift._errors import AccuracyWarning, InterfaceError
from thermo_ift._results import Interface
from thermo_ift.numerics.arrays import Bools, Floats, Ints, Value


class Status(IntEnum):
    FOUND = 0
    ONE_LIQUID = 1
    THREE_LIQUIDS = 2
    FROZEN = 3
    BOILING = 4
    DENSE_GAS = 5
    UNKNOWN = 6
    UNSOLVED = 7
    ONE_PHASE = 8
    THREE_PHASES = 9


_QUIET = ContextVar("quiet", default=False)
TIERS = ("fitted", "published", "estimated")
_IN_BRIEF = (
    "",
    "one liquid",
    "three liquids",
    "frozen",
    "boiling",
    "a gas",
    "too little data",
    "not converged",
    "no such two phases",
    "three phases",
)


@dataclass
class Outcome:
    """Arrays over S states. `sources` and `warnings` are ordered sets."""

    status: Ints
    sigma: Floats
    uncertainty: Floats
    phases: Floats
    sources: dict[str, None] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)
    tier: str = TIERS[0]
    extras: dict[str, Floats] = field(default_factory=dict)  # the result's fields that only some methods have
    reason: InterfaceError | None = None  # why a state has no tension, where its solver cannot know

    @staticmethod
    def weakest(tiers: Iterable[str]) -> str:
        return max(tiers, key=TIERS.index)

    @classmethod
    def empty(cls, S: int, N: int, status: Status) -> "Outcome":
        return cls(np.full(S, status, np.intp), np.full(S, np.nan), np.full(S, np.nan), np.full((S, 2, N), np.nan))

    def reject(self, where: Bools, status: Status) -> None:
        """Withdraw the tension of these states. Their phases stay, for the message that explains it."""
        if where.any():
            self.status[where & (self.status == Status.FOUND)] = status
            self.sigma[where] = self.uncertainty[where] = np.nan

    def warn(self, *messages: str) -> None:
        self.warnings.update(dict.fromkeys(messages))

    def place(self, rows: Ints, components: Sequence[int], part: "Outcome") -> None:
        """Take in the outcome of some states, which was found for some components; the others are absent."""
        self.status[rows], self.sigma[rows], self.uncertainty[rows] = part.status, part.sigma, part.uncertainty
        S, _, N = self.phases.shape
        self.phases[rows] = widened(part.phases, components, N)
        for name, values in part.extras.items():
            whole = values if values.ndim == 1 else widened(values, components, N)
            if name not in self.extras:
                self.extras[name] = np.full((S, *whole.shape[1:]), np.nan)
            self.extras[name][rows] = whole
        self.absorb(part)

    def absorb(self, part: "Outcome") -> None:
        """Take over what another outcome rests on and warns of."""
        self.sources |= part.sources
        self.warnings |= part.warnings
        self.tier = self.weakest([self.tier, part.tier])

    def result(self, method: str, names: tuple[str, ...], T: Floats, shape: tuple[int, ...]) -> Interface:
        """The public result. The call's one warning is raised here."""
        if shape and (missing := self.status != Status.FOUND).any():
            for values in (self.phases, *self.extras.values()):
                values[missing] = np.nan
            counts = ", ".join(f"{n} {_IN_BRIEF[s]}" for s, n in enumerate(np.bincount(self.status)) if s and n)
            summary = f"{missing.sum()} of {len(T)} states have no tension and are NaN ({counts})."
            self.warnings = {f"{summary} Pass one alone to see why.": None} | self.warnings
        if self.warnings and not _QUIET.get():
            warnings.warn("\n".join(self.warnings), AccuracyWarning, stacklevel=_levels_to_caller())
        return Interface(
            sigma=_shaped(self.sigma, shape),
            uncertainty=_shaped(self.uncertainty, shape),
            method=method,
            tier=self.tier,
            T=_shaped(T, shape),
            names=names,
            phases=(_shaped(self.phases[:, 0], shape), _shaped(self.phases[:, 1], shape)),
            sources=tuple(self.sources),
            warnings=tuple(self.warnings),
            **{name: _shaped(values, shape) for name, values in self.extras.items()},
        )


@contextmanager
def quietly() -> Iterator[None]:
    """Results keep their warnings but raise none. A filter would also silence other threads, and might stay on."""
    token = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(token)


def widened(values: Floats, components: Sequence[int], N: int) -> Floats:
    whole = np.zeros((*values.shape[:-1], N))
    whole[..., components] = values
    whole[np.isnan(values).all(axis=-1)] = np.nan
    return whole


def _shaped(values: Floats, shape: tuple[int, ...]) -> Value:
    """In the caller's shape; for one state, a float or a tuple of floats."""
    if shape:
        return values.reshape(*shape, *values.shape[1:])
    return values.item() if values.ndim == 1 else tuple(values[0].tolist())


def _levels_to_caller() -> int:
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in (
        "thermo_ift",
        "thermo_ift_adapters",
        "thermo",
        "contextlib",
    ):
        frame, level = frame.f_back, level + 1
    return level
