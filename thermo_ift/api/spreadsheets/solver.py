"""An answer for each of many states, from array calls that say only what befell the array as a whole.

A call that raises is halved until the states at fault stand alone. So is one that warns, while an allowance of work
lasts; since the halves are of similar states, what is left then is a warning that may apply.
"""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from thermo_ift._errors import InterfaceError
from thermo_ift._results import Interface
from thermo_ift.api.liquid_liquid import LiquidLiquid
from thermo_ift.api.liquid_vapor import LiquidVapor
from thermo_ift.numerics.arrays import Floats, Ints
from thermo_ift.pipeline.outcome import quietly

OK, WARNING, POSSIBLE_WARNING, FAILED = "ok", "warning", "possible warning", "failed"
# Work is counted in states of an array.
_CALL = 100
_ALLOWANCE, _ALLOWANCE_PER_STATE = 200_000, 4
_FEW = 16  # states, that are taken one by one rather than halved
_NO_TENSION = re.compile(r"\d+ of \d+ states have no tension and are NaN \((?:\d+ ([^,)]+)\))?")


@dataclass(frozen=True)
class Answers:
    """In SI units. A status is one of the four words above, with its reason after a colon."""

    sigma: Floats
    uncertainty: Floats
    method: NDArray[np.object_]
    status: NDArray[np.object_]

    @classmethod
    def empty(cls, S: int) -> "Answers":
        return cls(np.full(S, np.nan), np.full(S, np.nan), np.full(S, "", object), np.full(S, "", object))


class Solver:
    """A state is a row of T, P, the fractions and the salts. `salts` are their names and units."""

    def __init__(
        self, system: LiquidLiquid | LiquidVapor, basis: str, salts: Sequence[tuple[str, str]], method: str | None
    ) -> None:
        self._system, self._basis, self._salts, self._method = system, basis, salts, method
        self._allowance = _ALLOWANCE
        self.is_slow = method == "DGT"  # it takes states one at a time anyway

    def solve(self, states: Floats) -> Answers:
        distinct, places = np.unique(states, axis=0, return_inverse=True)
        answers, places = Answers.empty(len(distinct)), places.ravel()
        self._allowance += _ALLOWANCE_PER_STATE * len(states)
        groups = deque(np.arange(len(distinct))[:, None] if self.is_slow else _alike(distinct))
        with quietly():
            while groups:
                groups.extend(self._settle(distinct, groups.popleft(), answers))
        return Answers(*(values[places] for values in vars(answers).values()))

    def _settle(self, states: Floats, rows: Ints, answers: Answers) -> Iterator[Ints]:
        """Writes what one call tells of these rows, and yields the groups that need another."""
        try:
            result = self._interface(states[rows])
        except (InterfaceError, ArithmeticError, ValueError) as error:
            if len(rows) > 1:
                yield from _parts(states, rows)
            else:
                answers.sigma[rows] = answers.uncertainty[rows] = np.nan
                answers.method[rows], answers.status[rows] = "", f"{FAILED}: {error}"
            return
        found, texts = np.isfinite(np.atleast_1d(result.sigma)), list(result.warnings)
        answers.sigma[rows], answers.uncertainty[rows] = result.sigma, result.uncertainty
        answers.method[rows[found]] = result.method
        if not found.all():
            summary = _NO_TENSION.match(texts[0]) if texts else None
            texts, cause, missing = texts[bool(summary) :], summary and summary[1], rows[~found]
            answers.status[missing] = f"{FAILED}: No tension ({cause or 'not converged'})."
            if len(rows) > 1 and self._affords(len(missing) * _CALL):
                yield from missing[:, None]
            elif len(rows) > 1 and not cause:
                yield from _parts(states, missing)
        if not texts:
            answers.status[rows[found]] = OK
        elif found.any():
            answers.status[rows[found]] = f"{WARNING if len(rows) == 1 else POSSIBLE_WARNING}: {' '.join(texts)}"
            count = int(found.sum())
            if len(rows) > 1 and self._affords(count + _CALL * (count if count <= _FEW else 2)):
                yield from _parts(states, rows[found])

    def _affords(self, work: int) -> bool:
        if enough := work <= self._allowance:
            self._allowance -= work
        return enough

    def _interface(self, states: Floats) -> Interface:
        """One state is passed alone, so that it raises its own reason."""
        given, end = states[0] > 0, 2 + len(self._system.names)
        values = states[0] if len(states) == 1 else states
        salts = {name: (values[..., i], unit) for i, (name, unit) in enumerate(self._salts, end) if given[i]}
        feed = {self._basis: values[..., 2:end]} if given[2:end].any() else {}
        P = values[..., 1] if given[1] else None
        return self._system.interface(values[..., 0], P, salts=salts or None, method=self._method, **feed)


def _alike(states: Floats) -> list[Ints]:
    """Groups with the same things present, since the method and its warnings go with those."""
    if not len(states):
        return []
    packed = np.ascontiguousarray(np.packbits(states > 0, axis=1))
    _, groups, counts = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_inverse=True, return_counts=True)
    return np.split(np.argsort(groups, kind="stable"), np.cumsum(counts)[:-1])


def _parts(states: Floats, rows: Ints) -> list[Ints]:
    """Halves along the variable that differs most: 50 K count as a whole range of a fraction, or a factor of e."""
    if len(rows) <= _FEW:
        return list(rows[:, None])
    measures = np.column_stack([states[rows, 0] / 50, np.log1p(states[rows, 1:])])
    return np.array_split(rows[np.argsort(measures[:, np.ptp(measures, axis=0).argmax()], kind="stable")], 2)
