"""The tension of every row of a table, a block of rows at a time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, count, islice
from typing import Any, NamedTuple

import numpy as np

from thermo_ift.api.calculator import Calculator, calculator_of_names
from thermo_ift.api.spreadsheets.gas_columns import GAS_NAME, columns_with_gas
from thermo_ift.api.spreadsheets.gases import GasReader
from thermo_ift.api.spreadsheets.solver import RowResult, Solver, Status
from thermo_ift.api.spreadsheets.states import StateReader
from thermo_ift.io.numerals import typed
from thermo_ift.io.table import Row, Table
from thermo_ift.methods.registry import REGISTRY
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.pipeline.protocols import checked_method
from thermo_ift.pipeline.system import InterfaceKind

KINDS = {"interfacial": InterfaceKind.LIQUID_LIQUID, "surface": InterfaceKind.SURFACE}
_ADDED_HEADERS = ("sigma (mN/m)", "uncertainty (mN/m)", "method", "status")
# These two bound the working memory.
_ROWS_AT_ONCE = 10_000
_CELLS_AT_ONCE = 500_000


class AddedCells(NamedTuple):
    """What a row gets in the added columns. The numbers are in mN/m."""

    sigma: float
    uncertainty: float
    method: str
    status: str


class Batch:
    """A table, checked and ready to be answered. `added` are the new headers, and `notes` warn of the table itself."""

    def __init__(self, kind: str, table: Table, method: str | None, parameters: Parameters, gas: object = None) -> None:
        interface = KINDS[kind]
        if method is not None:
            method = checked_method(method, REGISTRY.names(interface), kind)
        self.table = table
        self.added = _added_headers(table.headers)
        self._columns = columns_with_gas(table, database_of(parameters))
        self._reader = StateReader(table, self._columns, surface=interface is InterfaceKind.SURFACE)

        self.notes = list(table.notes)
        if self._reader.unknown:
            unknown = ", ".join(repr(column.header) for column in self._reader.unknown)
            self.notes.append(
                f"Not recognised, and only copied: {unknown}. Check the spelling, or begin a label with 'note'."
            )

        components = self._reader.components
        calculator = calculator_of_names(interface, [column.name for column in components], parameters)
        self._gas_reader = GasReader(table, self._columns, calculator.system, gas)
        # The pressure fixes the composition of one liquid under one gas.
        self._needs_fractions = sorted(one.is_light_gas for one in calculator.system.substances) != [False, True]
        salts = [(column.name, column.unit) for column in self._reader.salts]
        self._solver = Solver(calculator, components[0].unit, salts, method)
        self._block_size = min(_ROWS_AT_ONCE, _CELLS_AT_ONCE // len(table.headers))
        if method is not None and not self._gas_reader.has_gas and _is_slow(calculator, method):
            self._block_size = 1  # It gains nothing from a block, and is slow enough for each row to show as progress.
        self._counts: Counter[Status] = Counter()
        self._first_failure = ""

    @property
    def failed(self) -> bool:
        """Whether any row so far has no tension."""
        return bool(self._counts[Status.FAILED])

    def answered(self) -> Iterator[tuple[Row, AddedCells]]:
        """Each row of the table, with its new cells."""
        rows = self.table.rows(lenient=True)
        while block := list(islice(rows, self._block_size)):
            for row, result in zip(block, self._results(block), strict=True):
                self._counts[result.status] += 1
                if result.status is Status.FAILED and not self._first_failure:
                    self._first_failure = f"{self.table.place(row.line)}: {result.remarks}"
                status = f"{result.status.value}: {result.remarks}" if result.remarks else result.status.value
                yield row, AddedCells(result.sigma * 1e3, result.uncertainty * 1e3, result.method, status)

    def typed(self, row: Row) -> list[Any]:
        """The row's cells, with numbers for the text that stands for them."""
        mark = self.table.decimal_mark
        pairs = zip(self._columns, row.cells, strict=True)
        return [typed(cell, mark, is_label=column.kind in ("other", GAS_NAME)) for column, cell in pairs]

    def summary(self) -> list[str]:
        """How many of the rows so far failed or have a warning."""
        total = self._counts.total()
        lines = []
        if failed := self._counts[Status.FAILED]:
            lines.append(f"{failed} of {total} rows have no tension. The first is {self._first_failure}")
        if warned := self._counts[Status.WARNING]:
            lines.append(f"{warned} of {total} rows have a warning; see their status.")
        return lines

    def _results(self, rows: Sequence[Row]) -> Iterator[RowResult]:
        states, faults, remarks = self._reader.read(rows, self._needs_fractions)
        gas = self._gas_reader.read(rows, states[:, 1], faults)
        states = np.hstack([states, gas.fractions])
        is_readable = np.array([not fault for fault in faults])
        solved = iter(self._solver.solve(states[is_readable], gas.IDs))
        for fault, remark in zip(faults, remarks, strict=True):
            if fault:
                yield RowResult.failed(fault)
            elif remark:
                yield next(solved).with_warning(remark)
            else:
                yield next(solved)


def _is_slow(calculator: Calculator, method: str) -> bool:
    return calculator.pipeline.method_for(method).one_state_at_a_time


def _added_headers(headers: Sequence[str]) -> list[str]:
    """The new headers, with a prefix if the table has any of them already."""
    taken = {header.lower() for header in headers}
    prefixes = chain(["", "calculated "], (f"calculated {number} " for number in count(2)))
    prefix = next(one for one in prefixes if taken.isdisjoint((one + name).lower() for name in _ADDED_HEADERS))
    return [prefix + name for name in _ADDED_HEADERS]
