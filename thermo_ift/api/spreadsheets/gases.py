"""The dry gas of each row of a table, from its columns or from the one gas that is given for all."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import InputError, InterfaceError, public_errors
from thermo_ift.api.gas_input import ALKANES, DryGas, dry_gas, gases_beside
from thermo_ift.api.inputs import SUM_TOLERANCE
from thermo_ift.api.spreadsheets.columns import IF_A_LABEL, Column
from thermo_ift.api.spreadsheets.gas_columns import GAS_FRACTION, GAS_NAME
from thermo_ift.api.spreadsheets.gas_names import gas_ID, parts_of
from thermo_ift.io.numerals import is_empty
from thermo_ift.io.table import Row, Table
from thermo_ift.numerics.arrays import Floats
from thermo_ift.pipeline.system import System

_NO_GAS = ("none", "-")
_MAY_BE_LABELS = ("no", *ALKANES)  # Alone in a cell, NO may be an answer and C2 a number.
_BETWEEN_COMPONENTS = re.compile(r"[;|\n]|(?<=[\d%]),(?: +|(?=[A-Za-z]))")
_PERCENT_TOLERANCE = 1.0  # Fractions whose sum is this close to 100 are probably percentages.
_MAX_CELL_LENGTH = 2000  # characters
_REMEMBERED_NAMES = 1024


class _Part(NamedTuple):
    """One compound of a gas. It is the same for all names of that compound, and sorts by its own."""

    name: str
    ID: str


class GasReader:
    """Reads the gas of each row. `gas` is the argument for every row, which excludes columns of a gas."""

    def __init__(self, table: Table, columns: Sequence[Column], system: System, gas: object) -> None:
        self._table = table
        self._database = system.database
        self._columns = [column for column in columns if column.kind in (GAS_NAME, GAS_FRACTION)]
        self._of_every_row = None if gas is None else self._checked_argument(gas, columns, system)
        self._part_by_CAS: dict[str, _Part] = {}
        self._parts = lru_cache(maxsize=_REMEMBERED_NAMES)(self._parts_or_fault)
        self.has_gas = gas is not None or bool(self._columns)

    def read(self, rows: Sequence[Row], P: Floats, faults: list[str]) -> DryGas:
        """Return the mole fractions by row, which are zero without a gas. A row's fault is entered in `faults`.

        `P` is each row's pressure, or zero if it has none.
        """
        if self._of_every_row is not None:
            gas = DryGas(self._of_every_row.IDs, np.tile(self._of_every_row.fractions, (len(rows), 1)))
        elif self._columns:
            gas = self._of_columns(rows, faults)
        else:
            return DryGas((), np.zeros((len(rows), 0)))
        for i in np.flatnonzero(gas.fractions.any(axis=1) & (P == 0)):
            faults[i] = faults[i] or "A gas acts through its pressure, and this row has none. Give it, as 'P (bar)'."
        return gas

    @public_errors()
    def _checked_argument(self, gas: object, columns: Sequence[Column], system: System) -> DryGas:
        place = self._table.place(self._table.header_line)
        if self._columns:
            raise InputError(
                f"{place}: {self._columns[0].header!r} gives each row's gas, but one is given for every row too. "
                "Leave that out, or begin the header with 'note'."
            )
        dry = dry_gas(gas)
        if dry.fractions.ndim > 1:
            raise InputError("The gas of every row has one composition. For one a row, add columns such as 'y_CO2'.")
        gases_beside(system, dry.IDs)
        if not any(column.kind == "P" for column in columns):
            raise InputError(f"{place}: A gas acts through its pressure. Add a column such as 'P (bar)'.")
        return dry

    def _of_columns(self, rows: Sequence[Row], faults: list[str]) -> DryGas:
        of_row = self._of_name if self._columns[0].kind == GAS_NAME else self._of_fractions
        gases: list[dict[_Part, float]] = []
        for i, row in enumerate(rows):
            try:
                gases.append(of_row(row))
            except InputError as error:
                gases.append({})
                faults[i] = faults[i] or str(error)
        parts = sorted({part for gas in gases for part in gas})  # A row's order must not depend on the other rows.
        fractions = np.array([[gas.get(part, 0.0) for part in parts] for gas in gases])
        return DryGas(tuple(part.ID for part in parts), fractions)

    def _of_fractions(self, row: Row) -> dict[_Part, float]:
        fractions = {}
        for column in self._columns:
            cell = row.cells[column.index]
            if not is_empty(cell):
                fractions[column.name] = float(column.to_si(self._number(cell, f"In {column.header!r}, ")))
        if not fractions:
            return {}
        _require_sum_of_one(fractions, "For percentages, write 'mol %' in the headers.")
        return self._mixed(fractions)

    def _of_name(self, row: Row) -> dict[_Part, float]:
        (column,) = self._columns
        cell = row.cells[column.index]
        if is_empty(cell) or str(cell).strip().lower() in _NO_GAS:
            return {}
        try:
            fractions = self._fractions_in(str(cell).strip())
            _require_sum_of_one(fractions, "Write percentages as in 'CO2=10%'.")
            return self._mixed(fractions)
        except InputError as error:
            raise InputError(f"Cannot use {cell!r:.60} in {column.header!r}. {error} {IF_A_LABEL}") from None

    def _fractions_in(self, text: str) -> dict[str, float]:
        """Return the fractions by name for a cell such as "CO2" or "methane=0.9;CO2=0.1"."""
        if len(text) > _MAX_CELL_LENGTH:
            raise InputError("It is too long for a gas.")
        if text.lower() in _MAY_BE_LABELS:
            raise InputError("It may be a label. Write a gas's full name, or leave the cell empty for no gas.")
        if "=" not in text:
            return {text: 1.0}
        fractions: dict[str, float] = {}
        for entry in filter(str.strip, _BETWEEN_COMPONENTS.split(text)):
            name, _, value = map(str.strip, entry.partition("="))
            if not name or not value or "=" in value or name in fractions:
                raise InputError("Write each component once with its mole fraction, as in 'methane=0.9;CO2=0.1'.")
            fractions[name] = self._number(value, f"For {name}, ")
        return fractions

    def _number(self, cell: object, opening: str) -> float:
        try:
            return self._table.number(cell)
        except ValueError as error:
            raise InputError(f"{opening}{error}.") from None

    def _mixed(self, fractions: Mapping[str, float]) -> dict[_Part, float]:
        """Return the fractions by compound, with air taken apart."""
        mixed: dict[_Part, float] = {}
        for name, fraction in fractions.items():
            parts = self._parts(name)
            if isinstance(parts, str):
                raise InputError(parts)
            for part, share in parts.items():
                mixed[part] = mixed.get(part, 0.0) + share * fraction
        return mixed

    def _parts_or_fault(self, name: str) -> dict[_Part, float] | str:
        """Return the compounds for which a name stands, or why it is no gas. Either is slow to find, and is kept."""
        try:
            parts = parts_of(gas_ID(name, self._database), self._database)
        except InterfaceError as error:
            return str(error)
        return {self._part_by_CAS.setdefault(one.CAS, _Part(one.name, ID)): share for ID, one, share in parts}


def _require_sum_of_one(fractions: Mapping[str, float], for_percentages: str) -> None:
    for name, fraction in fractions.items():
        if not fraction >= 0:
            raise InputError(f"The fraction of {name} in the gas is {fraction:g}. Give zero or more.")
    total = sum(fractions.values())
    if abs(total - 1) <= SUM_TOLERANCE:
        return
    if total == 0:
        remedy = "For no gas, leave the cells empty."
    elif abs(total - 100) < _PERCENT_TOLERANCE:
        remedy = for_percentages
    else:
        remedy = "They are of the dry gas alone. Is one missing?"
    raise InputError(f"The gas's fractions of {', '.join(fractions)} sum to {total:.6g}, not 1. {remedy}")
