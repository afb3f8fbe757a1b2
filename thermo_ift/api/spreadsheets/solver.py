"""The result of each row of a table, with that row's own warnings or its own reason for having none."""

import math
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import InterfaceError, public_errors
from thermo_ift.api.calculator import Calculator
from thermo_ift.numerics.arrays import Floats
from thermo_ift.pipeline.answer import Row
from thermo_ift.pipeline.states import Request, like_rows

_FEW_STATES = 16  # So few are tried one by one after an error, rather than in halves.


class Status(Enum):
    OK = "ok"
    WARNING = "warning"
    FAILED = "failed"


class RowResult(NamedTuple):
    """One row's tension and its standard error in N/m. `remarks` are its warnings, or else why it failed."""

    sigma: float
    uncertainty: float
    method: str
    status: Status
    remarks: str = ""

    @classmethod
    def failed(cls, reason: str) -> "RowResult":
        return cls(math.nan, math.nan, "", Status.FAILED, reason)

    def with_warning(self, text: str) -> "RowResult":
        if self.status is Status.OK:
            return self._replace(status=Status.WARNING, remarks=text)
        return self._replace(remarks=f"{self.remarks} {text}")


class Solver:
    """A state is a row of T, P, the fractions by `basis`, the `salts`, and the mole fractions of a dry gas.

    The salts are given by name and unit. What is not given in a state is zero.
    """

    def __init__(
        self, calculator: Calculator, basis: str, salts: Sequence[tuple[str, str]], method: str | None
    ) -> None:
        self._calculator = calculator
        self._basis = basis
        self._salts = salts
        self._method = method

    def solve(self, states: Floats, gases: Sequence[str] = ()) -> list[RowResult]:
        """The result of each state, which ends with the fractions of `gases`. One that is repeated is solved once."""
        distinct, places = np.unique(states, axis=0, return_inverse=True)
        results: dict[int, RowResult] = {}
        # One request has a pressure, a feed, each salt and each gas for all its states, or for none.
        for rows in like_rows(distinct > 0):
            results.update(zip(rows.tolist(), self._results(distinct[rows], gases), strict=True))
        return [results[place] for place in places.ravel().tolist()]

    def _results(self, states: Floats, gases: Sequence[str]) -> list[RowResult]:
        """Bad input raises for a whole request, which is then divided until the states at fault stand alone."""
        try:
            with public_errors():
                calculator, request = self._request(states, gases)
                answer = calculator.pipeline.run(request, self._method)
                return [_result_of(row) for row in sorted(answer.rows())]
        except (InterfaceError, ArithmeticError, ValueError) as error:
            if len(states) == 1:
                return [RowResult.failed(str(error))]
        parts = np.array_split(states, len(states) if len(states) <= _FEW_STATES else 2)
        return [result for part in parts for result in self._results(part, gases)]

    def _request(self, states: Floats, gases: Sequence[str]) -> tuple[Calculator, Request]:
        is_given = states[0] > 0
        first_salt = 2 + len(self._calculator.system.substances)
        P = states[:, 1] if is_given[1] else None
        feed = {self._basis: states[:, 2:first_salt]} if is_given[2:first_salt].any() else {}
        salts = {name: (states[:, i], unit) for i, (name, unit) in enumerate(self._salts, first_salt) if is_given[i]}
        first_gas = first_salt + len(self._salts)
        gas = {name: states[:, i] for i, name in enumerate(gases, first_gas) if is_given[i]}
        return self._calculator.read(states[:, 0], P, salts=salts or None, gas=gas or None, **{"zs": None, **feed})


def _result_of(row: Row) -> RowResult:
    if row.refusal is not None:
        return RowResult.failed(row.refusal)
    status = Status.WARNING if row.warnings else Status.OK
    return RowResult(row.sigma, row.uncertainty, row.method, status, " ".join(row.warnings))
