"""What each column of a table holds: a temperature, a pressure, a tension, a component, a salt, or anything else."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from thermo_ift._errors import InputError, InterfaceError, public_errors
from thermo_ift.api.spreadsheets import column_substances as substances
from thermo_ift.io import limits, units
from thermo_ift.io.headers import Header, parsed, tidied
from thermo_ift.io.numerals import is_empty, is_number
from thermo_ift.io.table import Table
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.substances.ions import ion_named

_SAMPLE = 1000  # rows
_CONDITIONS = {
    "T": ("temperature", units.TEMPERATURE, "'T (K)', 'T (\N{DEGREE SIGN}C)' or 'T (\N{DEGREE SIGN}F)'"),
    "P": ("pressure", units.PRESSURE, "'P (Pa)', or in kPa, MPa, bar, barg, atm, psi, psig or mmHg"),
}
_BASES = {"zs": "moles", "ws": "mass", "Vfls": "volume"}
_OTHER_BASIS = re.compile(
    r"(?i)\b(mass|weight|wt|vol|volume)[ .-]*(frac|%|percent|basis)|\bby (mass|weight|volume)|w/w"
)
_LIKE_A_CONCENTRATION = re.compile(r"(?i)pp[mbt]|(g|mol|eq)\s*/\s*(.?l|k?g|.?m3)")
_NO_AMOUNT = "Its unit is not a known one of an amount."
_IF_A_LABEL = "If the column is only for information, begin its header with 'note'."


@dataclass(frozen=True)
class Column:
    """`doubt` says why an "other" column of numbers is no component, unless it is a well-known label."""

    index: int
    header: str
    kind: str = "other"
    name: str = ""
    unit: str = ""
    doubt: str = ""
    _scale: tuple[float, float] = (1.0, 0.0)
    _refusal: str = ""

    @property
    def may_matter(self) -> bool:
        """Whether it could be an amount or a condition that was not understood."""
        unit = parsed(self.header).unit
        telling = not unit or unit in units.MOLAR or units.is_known(unit) or _LIKE_A_CONCENTRATION.search(unit)
        return bool(self.doubt and telling)

    def to_si(self, values: ArrayLike) -> Floats:
        """Kelvin, Pa, N/m or fractions. A salt's amounts stay in its `unit`."""
        if self._refusal:
            raise InputError(self._refusal)
        return np.asarray(np.asarray(values, float) * self._scale[0] + self._scale[1])


def columns_of(table: Table, database: Database) -> list[Column]:
    """One for each header. There is at most one T and one P, but there may be several tensions."""
    sample, place = [row.cells for row in islice(table.rows(lenient=True), _SAMPLE)], table.place(table.header_line)
    columns: list[Column] = []
    try:
        for index, text in enumerate(table.headers):
            cells = [row[index] for row in sample if not is_empty(row[index])]
            column = _quantity(Column(index, text), table.headers, place)
            columns.append(column or _amount(Column(index, text), cells, table, database))
            count = sum(column.kind in ("component", "salt") for column in columns)
            limits.require("The table", count, limits.COMPONENTS, "components and salts")
        _refuse_duplicates(columns, database)
        _refuse_lost_amounts(columns, database)
        _refuse_mixed_bases(columns, table)
    except InputError as error:
        raise InputError(" ".join([f"{place}: {error}", *table.notes])) from None
    return columns


def _quantity(column: Column, headers: Sequence[str], place: str) -> Column | None:
    header = parsed(column.header)
    kind, key = header.quantity, units.key_of(header.unit)
    if kind in ("sigma", "uncertainty"):
        if key in units.TENSION:
            return replace(column, kind=kind, unit=header.unit, _scale=units.TENSION[key])
        cause = f"the unknown unit {header.unit!r}" if key else "no unit"
        refusal = f"{place}: {column.header!r} has {cause}. Write '{header.name} (mN/m)', or in dyn/cm or N/m."
        return replace(column, kind=kind, _refusal=refusal)
    if kind is None:
        return None
    what, known, example = _CONDITIONS[kind]
    if key in known:
        return replace(column, kind=kind, unit=header.unit, _scale=known[key])
    is_time = kind == "T" and key in ("s", "min", "h", "d")
    if is_time or any(other.quantity == kind and units.key_of(other.unit) in known for other in map(parsed, headers)):
        return column
    cause = f"the unknown unit {header.unit!r}" if key else "no unit"
    raise InputError(f"The {what} {column.header!r} has {cause}. Write {example}.")


def _amount(column: Column, cells: Sequence[Any], table: Table, database: Database) -> Column:
    header = parsed(column.header)
    key = units.key_of(header.unit)
    basis, factor = units.FRACTION.get(key, (None, 1.0))
    if not header.name or substances.is_note(column.header):
        return column
    if key in units.CONCENTRATION or (header.unit in units.MOLAR and substances.salt(header, database)):
        return _salt(column, header, units.CONCENTRATION.get(key) or units.MOLAR[header.unit], database)
    if basis == "ws" and not header.basis and substances.salt(header, database):
        return _salt(column, header, "mass fraction" if factor == 1 else "wt%", database)
    if not (basis or header.basis):
        return _unmarked(column, header, cells, table, database)
    if basis and header.basis and basis != header.basis:
        raise InputError(f"{column.header!r} is both by {_BASES[header.basis]} and by {_BASES[basis]}. Keep one.")
    try:
        with public_errors():
            compound_of(database, header.name)
    except InterfaceError as error:
        if not basis and substances.is_label(header.name):
            return column
        raise InputError(f"Cannot use the column {column.header!r}. {error} {_IF_A_LABEL}") from None
    if key and key not in units.FRACTION:
        raise InputError(f"{column.header!r} has the unknown unit {header.unit!r}. Give a fraction, or %.")
    return replace(column, kind="component", name=header.name, unit=basis or header.basis, _scale=(factor, 0.0))


def _salt(column: Column, header: Header, unit: str, database: Database) -> Column:
    if name := substances.salt(header, database):
        return replace(column, kind="salt", name=name, unit=unit)
    why = substances.why_no_salt(header.name, database)
    raise InputError(
        f"Cannot use the column {column.header!r}. {why} A component is given as a fraction, or in mol %, wt % or "
        f"vol %. {_IF_A_LABEL}"
    )


def _unmarked(column: Column, header: Header, cells: Sequence[Any], table: Table, database: Database) -> Column:
    """Nothing says that it is an amount, so that its name and its cells have to."""
    numbers = [cell for cell in cells if is_number(cell)]
    if ion_named(header.name) and _LIKE_A_CONCENTRATION.search(header.unit):
        return replace(column, doubt=_NO_AMOUNT)
    if substances.is_label(header.name) and not substances.is_own(header.name, database):
        return column
    name = tidied(column.header) if header.unit and not units.is_known(header.unit) else header.name
    try:
        with public_errors():
            compound = compound_of(database, name)
    except InterfaceError as error:
        return replace(column, doubt=str(error)) if numbers or not cells else column
    # chemicals knows many a short word as a trade name.
    if len(name) <= 5 and name.isalpha() and name.lower() != compound.name.lower() and cells:
        with suppress(ValueError):
            if not numbers or (not header.unit and min(map(table.number, numbers)) >= 1 < len(set(numbers))):
                return replace(column, doubt=f"Its cells are no fractions of {compound.name}." if numbers else "")
    if (name == header.name and units.key_of(header.unit) not in ("", "fraction")) or substances.is_solid_salt(
        compound
    ):
        return replace(column, doubt=_NO_AMOUNT)
    return replace(column, kind="component", name=name, unit="zs")


def _refuse_duplicates(columns: Sequence[Column], database: Database) -> None:
    seen: dict[object, Column] = {}
    for column in columns:
        if column.kind in ("T", "P", "component", "salt"):
            key = substances.identity(column.name, column.kind == "salt", database) if column.name else column.kind
            if (first := seen.setdefault(key, column)) is not column:
                raise InputError(
                    f"{first.header!r} and {column.header!r} are duplicates: they give the same quantity. Remove "
                    "one, or begin its header with 'note'."
                )


def _refuse_lost_amounts(columns: Sequence[Column], database: Database) -> None:
    """A salt or compound in a form that is not understood would otherwise be left out of the result."""
    used = {substances.identity(column.name, column.kind == "salt", database) for column in columns if column.name}
    for column in (column for column in columns if column.doubt):
        header = parsed(column.header)
        for word in dict.fromkeys([header.name, *re.findall(r"[^\s_,/()\[\]]+", header.name)]):
            is_label = word != header.name and substances.is_label(word)
            salt = None if is_label else substances.salt(Header(word), database)
            if salt and substances.identity(salt, True, database) not in used:
                raise InputError(
                    f"{column.header!r} has no known unit for a salt. Write '{salt} (mol/kg)', or in wt %, g/kg, "
                    f"mol/L or mg/L; or 'x({salt})' for its mole fraction in the whole. {_IF_A_LABEL}"
                )
        compound = substances.compound(header.name, database) if header.unit else None
        if compound and substances.identity(header.name, False, database) not in used:
            raise InputError(
                f"{column.header!r} is no fraction by moles, mass or volume. Write '{header.name} (mol %)', or "
                f"wt %, vol % or mass fraction. {_IF_A_LABEL}"
            )


def _refuse_mixed_bases(columns: Sequence[Column], table: Table) -> None:
    components = [column for column in columns if column.kind == "component"]
    for column in components[1:]:
        if column.unit != (first := components[0]).unit:
            raise InputError(
                f"{first.header!r} is by {_BASES[first.unit]}, but {column.header!r} by {_BASES[column.unit]}. "
                "Give every component on one basis; a bare name is a mole fraction."
            )
    bare = [column.header for column in components if not any(parsed(column.header)[1:])]
    hints = [f"line {line} speaks of mass or volume" for line, title in table.titles if _OTHER_BASIS.search(title)]
    hints += [f"there is a column {header!r}" for header in table.headers if header.lower() == "basis"]
    if bare and hints:
        raise InputError(
            f"{bare[0]!r} would be a mole fraction, but {hints[0]}. State the basis in each header, as in "
            f"'x({bare[0]})', 'w({bare[0]})' or '{bare[0]} (wt %)'."
        )
