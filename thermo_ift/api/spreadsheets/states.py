"""A table's rows as arrays of states, with what is wrong with each row that is none."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift.api.inputs import SUM_TOLERANCE
from thermo_ift.api.spreadsheets.columns import Column
from thermo_ift.io.numerals import is_number
from thermo_ift.io.table import Row, Table
from thermo_ift.numerics.arrays import Bools, Floats

_ROUNDING = 1e-12
_MASS_FRACTIONS = {"wt%": 1e-2, "mass fraction": 1.0, "g/kg": 1e-3, "mg/kg": 1e-6, "ppm": 1e-6}


class Block(NamedTuple):
    """Some rows. A row of `states` is T, P, the fractions and the salts; P and the fractions are 0 if not given."""

    states: Floats
    faults: list[str]
    remarks: list[str]


class StateReader:
    def __init__(self, table: Table, columns: Sequence[Column], surface: bool) -> None:
        self._table, self._surface = table, surface
        self.components = [column for column in columns if column.kind == "component"]
        self.salts = [column for column in columns if column.kind == "salt"]
        self.unknown = [column for column in columns if column.may_matter]
        self._P = next((column for column in columns if column.kind == "P"), None)
        self._fewest = 1 if surface else 2
        T = next((column for column in columns if column.kind == "T"), None)
        place, found = table.place(table.header_line), ", ".join(map(repr, table.headers[:12]))[:300]
        if T is None:
            raise InputError(
                f"{place}: There is no temperature among the columns {found}. Head it 'T (K)' or "
                "'T (\N{DEGREE SIGN}C)', and part the columns by commas, semicolons or tabs."
            )
        self._T = T
        if len(self.components) < self._fewest:
            doubts = "".join(f" {column.header!r} is none: {column.doubt}" for column in self.unknown[:3])
            raise InputError(
                f"{place}: This needs a column for each component, {self._fewest} or more, but {len(self.components)} "
                f"are among {found}. Head each like 'water' or 'water (wt %)'.{doubts}"
            )

    def read(self, rows: Sequence[Row]) -> Block:
        faults, remarks = [row.fault for row in rows], [""] * len(rows)
        T = self._values(self._T, rows, faults)
        for i in np.flatnonzero(np.isnan(T)):
            faults[i] = faults[i] or f"{self._T.header!r} is empty. Give the temperature."
        P = np.full(len(rows), np.nan) if self._P is None else self._values(self._P, rows, faults)
        for i in np.flatnonzero(P <= 0):
            faults[i] = faults[i] or f"P = {P[i]:g} Pa is not positive. Give the absolute pressure."
        columns = [*self.components, *self.salts]
        amounts = np.column_stack([self._values(column, rows, faults) for column in columns])
        for i, j in np.argwhere(amounts < 0):
            faults[i] = faults[i] or f"{columns[j].header!r} is negative. Give zero or more."
        N, empty = len(self.components), np.isnan(amounts)
        for i in np.flatnonzero(empty[:, N:].any(axis=1)):
            names = ", ".join(salt.name for salt, is_empty in zip(self.salts, empty[i, N:], strict=True) if is_empty)
            remarks[i] = f"No amount of {names} is given, and it is taken as zero."
        amounts[empty] = 0.0
        needs_feed = np.asarray(~empty[:, :N].all(axis=1) | (self._fewest < N))
        with np.errstate(all="ignore"):
            self._check_sums(rows, amounts[:, :N], amounts[:, N:], needs_feed, faults)
        return Block(np.column_stack([T, np.nan_to_num(P), amounts]), faults, remarks)

    def _values(self, column: Column, rows: Sequence[Row], faults: list[str]) -> Floats:
        values, number, index = [], self._table.number, column.index
        for i, row in enumerate(rows):
            try:
                values.append(number(row.cells[index]))
            except ValueError as error:
                values.append(math.nan)
                faults[i] = faults[i] or f"In {column.header!r}, {error}."
        with np.errstate(over="ignore"):
            return column.to_si(values)

    def _check_sums(self, rows: Sequence[Row], fractions: Floats, salts: Floats, due: Bools, faults: list[str]) -> None:
        """Where a liquid's mass fractions add up only with its salts', they become those of its solvent."""
        totals = fractions.sum(axis=1)
        by_mass = self.components[0].unit == "ws"
        salt = salts @ np.array([_MASS_FRACTIONS.get(column.unit, 0.0) * by_mass for column in self.salts])
        with_salts = (totals > 0) & (np.abs(totals + salt - 1) < np.minimum(np.abs(totals - 1) / 4, SUM_TOLERANCE))
        if self._surface:
            fractions[with_salts] /= totals[with_salts, None]
            totals = np.where(with_salts, totals + salt, totals)
        for i in np.flatnonzero(due & (np.abs(totals - 1) > _ROUNDING)).tolist():
            if not faults[i]:
                faults[i] = self._wrong_sum(rows[i], totals[i], with_salts[i] and not self._surface)

    def _wrong_sum(self, row: Row, total: float, with_salts: bool) -> str:
        if with_salts:
            return (
                "The salts seem to be counted in the whole feed, but their columns are of the more polar liquid. "
                f"Head each like 'w({self.salts[0].name}) (%)', or make the other fractions add up alone."
            )
        if total < 1 and (lost := self._lost_component(row, 1 - total)):
            return f"The fractions sum to {total:.6g}, and {lost.header!r} seems to hold the rest. {lost.doubt}"
        if abs(total - 1) <= SUM_TOLERANCE:
            return ""
        names = ", ".join(column.name for column in self.components)
        in_percent = abs(total - 100) < 1
        remedy = "For percentages, write 'mol %' or 'wt %' in the headers." if in_percent else "Is one missing?"
        return f"The fractions of {names} sum to {total:.6g}, not 1. {remedy}"

    def _lost_component(self, row: Row, rest: float) -> Column | None:
        """A misspelt component may be too dilute for the sum alone to show it."""
        values = {}
        for column in self.unknown:
            try:
                values[column] = self._table.number(cell) if is_number(cell := row.cells[column.index]) else 0.0
            except ValueError:
                continue
        most = rest + SUM_TOLERANCE * (rest > SUM_TOLERANCE)
        return next((column for column, value in values.items() if 0 < value < 2 * most), None)
