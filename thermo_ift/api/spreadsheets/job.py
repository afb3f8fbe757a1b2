"""The tension of every row of a table, a block of rows at a time."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, islice
from typing import Any

import numpy as np

from thermo_ift.api import liquid_liquid as _liquid_liquid
from thermo_ift.api import liquid_vapor as _liquid_vapor
from thermo_ift.api.inputs import checked_method
from thermo_ift.api.spreadsheets.columns import columns_of
from thermo_ift.api.spreadsheets.solver import FAILED, OK, POSSIBLE_WARNING, WARNING, Solver
from thermo_ift.api.spreadsheets.states import StateReader
from thermo_ift.io.numerals import typed
from thermo_ift.io.table import Row, Table
from thermo_ift.parameters.overlay import Parameters, database_of

KINDS: dict[str, tuple[Any, Sequence[str]]] = {
    "interfacial": (_liquid_liquid.LiquidLiquid, _liquid_liquid.METHODS),
    "surface": (_liquid_vapor.LiquidVapor, _liquid_vapor.METHODS),
}
_ADDED = ("sigma (mN/m)", "uncertainty (mN/m)", "method", "status")
_ROWS_AT_ONCE, _CELLS_AT_ONCE = 10_000, 500_000

Answer = tuple[float, float, str, str]  # as the added columns have it


class Batch:
    """A table, checked and ready to be answered a block of rows at a time."""

    def __init__(self, kind: str, table: Table, method: str | None, parameters: Parameters) -> None:
        system, methods = KINDS[kind]
        method = None if method is None else checked_method(method, methods, kind)
        self.table, self.added = table, _added_headers(table.headers)
        self._columns = columns_of(table, database_of(parameters))
        self._reader = reader = StateReader(table, self._columns, surface=kind == "surface")
        unknown = ", ".join(repr(column.header) for column in reader.unknown)
        copied = f"Not recognised, and only copied: {unknown}. Check the spelling, or begin a label with 'note'."
        self.notes = [*table.notes, *[copied] * bool(unknown)]
        names, salts = [column.name for column in reader.components], [(salt.name, salt.unit) for salt in reader.salts]
        self._solver = Solver(system(names, parameters=parameters), reader.components[0].unit, salts, method)
        self._counts, self._first_failure = Counter[str](), ""

    @property
    def failed(self) -> bool:
        return bool(self._counts[FAILED])

    def answered(self) -> Iterator[tuple[Row, Answer]]:
        rows = self.table.rows(lenient=True)
        size = 1 if self._solver.is_slow else min(_ROWS_AT_ONCE, _CELLS_AT_ONCE // len(self.table.headers))
        while block := list(islice(rows, size)):
            for row, answer in zip(block, self._answers(block), strict=True):
                word, _, reason = answer[-1].partition(": ")
                self._counts[word] += 1
                if word == FAILED and not self._first_failure:
                    self._first_failure = f"{self.table.place(row.line)}: {reason}"
                yield row, answer

    def _answers(self, rows: Sequence[Row]) -> Iterator[Answer]:
        states, faults, remarks = self._reader.read(rows)
        found = self._solver.solve(states[np.array([not fault for fault in faults])])
        answers = zip(
            (found.sigma * 1e3).tolist(), (found.uncertainty * 1e3).tolist(), found.method, found.status, strict=True
        )
        for fault, remark in zip(faults, remarks, strict=True):
            if fault:
                yield math.nan, math.nan, "", f"{FAILED}: {fault}"
                continue
            sigma, uncertainty, method, status = next(answers)
            if remark:
                status = f"{WARNING}: {remark}" if status == OK else f"{status} {remark}"
            yield sigma, uncertainty, method, status

    def typed(self, row: Row) -> list[Any]:
        """The row's cells, with numbers for the text that stands for them."""
        mark = self.table.decimal_mark
        return [
            typed(cell, mark, column.kind == "other") for column, cell in zip(self._columns, row.cells, strict=True)
        ]

    def summary(self) -> list[str]:
        """Of the rows answered so far."""
        total, warned = self._counts.total(), self._counts[WARNING] + self._counts[POSSIBLE_WARNING]
        failures = f"{self._counts[FAILED]} of {total} rows have no tension. The first is {self._first_failure}"
        return [failures] * self.failed + [f"{warned} of {total} rows have a warning; see their status."] * bool(warned)


def _added_headers(headers: Sequence[str]) -> list[str]:
    taken = {header.lower() for header in headers}
    prefixes = (("", "calculated ")[n] if n < 2 else f"calculated {n} " for n in count())
    prefix = next(prefix for prefix in prefixes if taken.isdisjoint((prefix + name).lower() for name in _ADDED))
    return [prefix + name for name in _ADDED]
