"""A table's rows as an array of states, with the fault of each row that cannot be used."""

import math
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift.api.inputs import SUM_TOLERANCE
from thermo_ift.api.spreadsheets.columns import Column
from thermo_ift.io import units
from thermo_ift.io.numerals import is_number
from thermo_ift.io.table import Row, Table
from thermo_ift.numerics.arrays import Bools, Floats

_ROUNDING = 1e-12  # A sum of fractions this close to one needs no further look.
_CLOSER_WITH_SALTS = 4  # The salts count as part of a sum if they bring it this many times closer to one.
_MISSING_AMOUNT_MARGIN = 2  # An unknown column may hold what a sum lacks if its value is under this multiple of that.
_PERCENT_TOLERANCE = 1.0  # Fractions whose sum is this close to 100 are probably percentages.

# How much a message shows.
_LISTED_HEADERS = 12
_LISTED_CHARACTERS = 300
_LISTED_DOUBTS = 3


class Block(NamedTuple):
    """Some rows of a table, each with its state, its fault and a remark. The texts are empty where all is well.

    A row of `states` is T in K, P in Pa, the fractions, and the salts in their own units. What is not given is 0.
    """

    states: Floats
    faults: list[str]
    remarks: list[str]


class StateReader:
    """Reads states from the rows of a table, which must have a temperature and enough components.

    `components` and `salts` are the columns that are read. `unknown` are those that were not understood but may matter.
    """

    def __init__(self, table: Table, columns: Sequence[Column], surface: bool) -> None:
        self._table = table
        self._surface = surface
        self._min_components = 1 if surface else 2
        self.components = [column for column in columns if column.kind == "component"]
        self.salts = [column for column in columns if column.kind == "salt"]
        self.unknown = [column for column in columns if column.may_matter]

        place = table.place(table.header_line)
        listed = ", ".join(map(repr, table.headers[:_LISTED_HEADERS]))[:_LISTED_CHARACTERS]
        by_kind = {column.kind: column for column in columns}
        if "T" not in by_kind:
            raise InputError(
                f"{place}: There is no temperature among the columns {listed}. Head it 'T (K)' or "
                "'T (\N{DEGREE SIGN}C)', and part the columns by commas, semicolons or tabs."
            )
        if len(self.components) < self._min_components:
            doubts = "".join(f" {column.header!r} is none: {column.doubt}" for column in self.unknown[:_LISTED_DOUBTS])
            raise InputError(
                f"{place}: This needs a column for each component, {self._min_components} or more, but "
                f"{len(self.components)} are among {listed}. Head each like 'water' or 'water (wt %)'.{doubts}"
            )
        self._T_column = by_kind["T"]
        self._P_column = by_kind.get("P")

    def read(self, rows: Sequence[Row], needs_fractions: bool = True) -> Block:
        """Return the states of these rows. Of a row's faults, the first that is found is kept.

        Without `needs_fractions`, a row may leave all its fractions empty however many components there are.
        """
        faults = [row.fault for row in rows]
        T = self._temperatures(rows, faults)
        P = self._pressures(rows, faults)
        amounts = self._amounts(rows, faults)

        N = len(self.components)
        is_empty = np.isnan(amounts)
        amounts[is_empty] = 0.0
        fractions = amounts[:, :N]
        salts = amounts[:, N:]
        # A pure liquid, or a binary of two liquids, may leave all its fractions empty.
        must_sum_to_one = np.asarray(~is_empty[:, :N].all(axis=1) | (needs_fractions and self._min_components < N))
        with np.errstate(all="ignore"):
            fractions = self._checked_fractions(rows, fractions, salts, must_sum_to_one, faults)
        states = np.column_stack([T, P, fractions, salts])
        return Block(states, faults, self._remarks_on_empty_salts(is_empty[:, N:]))

    def _temperatures(self, rows: Sequence[Row], faults: list[str]) -> Floats:
        T = self._values(self._T_column, rows, faults)
        for i in np.flatnonzero(np.isnan(T)):
            faults[i] = faults[i] or f"{self._T_column.header!r} is empty. Give the temperature."
        return T

    def _pressures(self, rows: Sequence[Row], faults: list[str]) -> Floats:
        """Return the pressures in Pa, with 0 where none is given."""
        if self._P_column is None:
            return np.zeros(len(rows))
        P = self._values(self._P_column, rows, faults)
        for i in np.flatnonzero(P <= 0):
            faults[i] = faults[i] or f"P = {P[i]:g} Pa is not positive. Give the absolute pressure."
        return np.nan_to_num(P)

    def _amounts(self, rows: Sequence[Row], faults: list[str]) -> Floats:
        """Return the fractions and then the salts of each row, with NaN for an empty cell."""
        columns = [*self.components, *self.salts]
        amounts = np.column_stack([self._values(column, rows, faults) for column in columns])
        for i, j in np.argwhere(amounts < 0):
            faults[i] = faults[i] or f"{columns[j].header!r} is negative. Give zero or more."
        return amounts

    def _values(self, column: Column, rows: Sequence[Row], faults: list[str]) -> Floats:
        """Return a column's values in SI units. An empty cell gives NaN, and an unreadable one a fault as well."""
        read_number = self._table.number
        index = column.index
        values = []
        for i, row in enumerate(rows):
            try:
                values.append(read_number(row.cells[index]))
            except ValueError as error:
                values.append(math.nan)
                faults[i] = faults[i] or f"In {column.header!r}, {error}."
        with np.errstate(over="ignore"):
            return column.to_si(values)

    def _remarks_on_empty_salts(self, is_empty: Bools) -> list[str]:
        remarks = [""] * len(is_empty)
        salt_names = [salt.name for salt in self.salts]
        for i in np.flatnonzero(is_empty.any(axis=1)):
            names = ", ".join(compress(salt_names, is_empty[i]))
            remarks[i] = f"No amount of {names} is given, and it is taken as zero."
        return remarks

    def _checked_fractions(
        self, rows: Sequence[Row], fractions: Floats, salts: Floats, must_sum_to_one: Bools, faults: list[str]
    ) -> Floats:
        """Return the fractions, and give a fault to each row in which they do not sum to one.

        Mass fractions may sum to one only together with the salts'. For a surface they are then rescaled to be those
        of the solvent. For two liquids that is a fault, because the salts' columns are of one liquid alone.
        """
        totals = fractions.sum(axis=1)
        totals_with_salts = totals + self._mass_fraction_of_salts(salts)
        tolerance = np.minimum(np.abs(totals - 1) / _CLOSER_WITH_SALTS, SUM_TOLERANCE)
        includes_salts = (totals > 0) & (np.abs(totals_with_salts - 1) < tolerance)
        if self._surface:
            fractions = fractions / np.where(includes_salts, totals, 1.0)[:, None]
            totals = np.where(includes_salts, totals_with_salts, totals)

        for i in np.flatnonzero(must_sum_to_one & (np.abs(totals - 1) > _ROUNDING)).tolist():
            if faults[i]:
                continue
            if includes_salts[i] and not self._surface:
                faults[i] = (
                    "The salts seem to be counted in the whole feed, but their columns are of the more polar liquid. "
                    f"Head each like 'w({self.salts[0].name}) (%)', or make the other fractions add up alone."
                )
            else:
                faults[i] = self._fault_of_sum(rows[i], totals[i])
        return fractions

    def _mass_fraction_of_salts(self, salts: Floats) -> Floats:
        """Return each row's sum of the salts that are given as shares of the mass, if the components are too."""
        factors = np.zeros(len(self.salts))
        if self.components[0].unit == "ws":
            for i, column in enumerate(self.salts):
                factors[i] = units.mass_fraction_factor(column.unit) or 0.0
        return salts @ factors

    def _fault_of_sum(self, row: Row, total: float) -> str:
        """Return what is wrong with fractions that have this sum, or "" if it is close enough to one."""
        if total < 1:
            suspect = self._column_holding(row, 1 - total)
            if suspect is not None:
                return (
                    f"The fractions sum to {total:.6g}, and {suspect.header!r} seems to hold the rest. {suspect.doubt}"
                )
        if abs(total - 1) <= SUM_TOLERANCE:
            return ""
        if abs(total - 100) < _PERCENT_TOLERANCE:
            remedy = "For percentages, write 'mol %' or 'wt %' in the headers."
        else:
            remedy = "Is one missing?"
        names = ", ".join(column.name for column in self.components)
        return f"The fractions of {names} sum to {total:.6g}, not 1. {remedy}"

    def _column_holding(self, row: Row, missing: float) -> Column | None:
        """Return an unknown column that could hold the missing fraction, or None.

        A component whose name is misspelt may be too dilute for the sum alone to show it.
        """
        if missing > SUM_TOLERANCE:
            missing += SUM_TOLERANCE
        for column in self.unknown:
            cell = row.cells[column.index]
            if not is_number(cell):
                continue
            try:
                value = self._table.number(cell)
            except ValueError:
                continue
            if 0 < value < _MISSING_AMOUNT_MARGIN * missing:
                return column
        return None
