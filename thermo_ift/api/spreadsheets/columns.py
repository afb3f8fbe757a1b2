"""What each column of a table holds: a temperature, a pressure, a tension, a component, a salt, or anything else."""

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from thermo_ift._errors import InputError, InterfaceError
from thermo_ift.api.spreadsheets import column_substances as substances
from thermo_ift.io import limits, units
from thermo_ift.io.headers import Header, clean_header, parse_header
from thermo_ift.io.layout import Cell
from thermo_ift.io.numerals import is_empty, is_number
from thermo_ift.io.table import Table
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.database import Database
from thermo_ift.substances.ions import ion_named
from thermo_ift.substances.substance import Substance

_SAMPLE_ROWS = 1000  # The cells of this many rows help to tell what a column is.
_MAX_SHORT_WORD = 5  # letters. chemicals knows many words this short as trade names.

_TIME_UNITS = ("s", "min", "h", "d")  # With one of these, "t" is a time.
_BASIS_NAMES = {"zs": "moles", "ws": "mass", "Vfls": "volume"}
_MENTIONS_MASS_OR_VOLUME = re.compile(
    r"\b(mass|weight|wt|vol|volume)[ .-]*(frac|%|percent|basis)|\bby (mass|weight|volume)|w/w", re.IGNORECASE
)
_LIKE_A_CONCENTRATION = re.compile(r"pp[mbt]|(g|mol|eq)\s*/\s*(.?l|k?g|.?m3)", re.IGNORECASE)
_WORD = re.compile(r"[^\s_,/()\[\]]+")

_NOT_AN_AMOUNT = "Its unit is not a known one of an amount."
IF_A_LABEL = "If the column is only for information, begin its header with 'note'."


class _Condition(NamedTuple):
    """How a temperature or a pressure is read, and how messages speak of it."""

    name: str
    conversions: Mapping[str, units.Conversion]
    examples: str


_CONDITIONS = {
    "T": _Condition("temperature", units.TEMPERATURE, "'T (K)', 'T (\N{DEGREE SIGN}C)' or 'T (\N{DEGREE SIGN}F)'"),
    "P": _Condition("pressure", units.PRESSURE, "'P (Pa)', or in kPa, MPa, bar, barg, atm, psi, psig or mmHg"),
}
_NO_CONVERSION = units.Conversion(1.0)


@dataclass(frozen=True)
class Column:
    """One column of a table, and what it was found to hold.

    Attributes
    ----------
    kind
        "T", "P", "sigma", "uncertainty", "component", "salt" or "other"; or one of the kinds of `gas_columns`.
    name
        The name of the component or salt.
    unit
        For a component its basis, "zs", "ws" or "Vfls"; for a salt its unit in `salts=`; otherwise as written.
    doubt
        Why an "other" column of numbers is no component. It is empty for a well-known label.
    """

    index: int
    header: str
    kind: str = "other"
    name: str = ""
    unit: str = ""
    doubt: str = ""
    _conversion: units.Conversion = _NO_CONVERSION
    _unit_error: str = ""  # raised only if the values are used

    @property
    def may_matter(self) -> bool:
        """Whether it could be an amount or a condition that was not understood."""
        if not self.doubt:
            return False
        unit = parse_header(self.header).unit
        return not unit or unit in units.MOLARITY or units.is_known(unit) or bool(_LIKE_A_CONCENTRATION.search(unit))

    def to_si(self, values: ArrayLike) -> Floats:
        """Return the values in K, Pa, N/m or as fractions. A salt's amounts stay in its `unit`."""
        if self._unit_error:
            raise InputError(self._unit_error)
        return np.asarray(np.asarray(values, float) * self._conversion.factor + self._conversion.offset)


# It takes a column and a sample of its cells, and returns the column with what it holds, or None if it cannot tell.
Classifier = Callable[[Column, Sequence[Cell]], Column | None]


def columns_of(table: Table, database: Database, first_try: Classifier | None = None) -> list[Column]:
    """Return a column for each header. There is at most one T and one P, but there may be several tensions.

    `first_try` recognises further kinds of column, for a caller that reads them.
    """
    sample = [row.cells for row in islice(table.rows(lenient=True), _SAMPLE_ROWS)]
    columns: list[Column] = []
    amount_count = 0
    try:
        for index, text in enumerate(table.headers):
            cells = [row[index] for row in sample if not is_empty(row[index])]
            column = first_try(Column(index, text), cells) if first_try else None
            column = column or _classified(Column(index, text), cells, table, database)
            columns.append(column)
            if column.name:
                amount_count += 1
                limits.require_at_most("The table", amount_count, limits.COMPONENTS, "components and salts")
        _refuse_duplicates(columns, database)
        _refuse_unread_amounts(columns, database)
        components = [column for column in columns if column.kind == "component"]
        _refuse_mixed_bases(components)
        _refuse_doubtful_basis(components, table)
    except InputError as error:
        message = f"{table.place(table.header_line)}: {error}"
        raise InputError(" ".join([message, *table.notes])) from None  # A wrong encoding may be the cause.
    return columns


def _classified(column: Column, cells: Sequence[Cell], table: Table, database: Database) -> Column:
    """Return the column with what it holds filled in. `cells` are a sample of those that are not empty."""
    header = parse_header(column.header)
    quantity = header.quantity
    if quantity in ("sigma", "uncertainty"):
        return _as_tension(column, header, quantity, table)
    if quantity is not None:
        return _as_condition(column, header, quantity, table)
    if not header.name or substances.is_note(column.header):
        return column

    salt_unit = units.salt_unit_name(header.unit)
    if salt_unit is not None and _is_meant_as_salt(header, database):
        return _as_salt(column, header, salt_unit, database)
    fraction_unit = units.FRACTION.get(units.key_of(header.unit), units.FractionUnit(None, 1.0))
    if fraction_unit.basis or header.basis:
        return _as_stated_fraction(column, header, fraction_unit, database)
    return _as_bare_name(column, header, cells, table, database)


def _as_tension(column: Column, header: Header, kind: str, table: Table) -> Column:
    conversion = units.TENSION.get(units.key_of(header.unit))
    if conversion is not None:
        return replace(column, kind=kind, unit=header.unit, _conversion=conversion)
    error = (
        f"{table.place(table.header_line)}: {column.header!r} has {_missing_or_unknown(header.unit)}. "
        f"Write '{header.name} (mN/m)', or in dyn/cm or N/m."
    )
    return replace(column, kind=kind, _unit_error=error)


def _as_condition(column: Column, header: Header, kind: str, table: Table) -> Column:
    """Return a temperature or a pressure. Without a known unit it is an error, unless another column has one."""
    condition = _CONDITIONS[kind]
    key = units.key_of(header.unit)
    if key in condition.conversions:
        return replace(column, kind=kind, unit=header.unit, _conversion=condition.conversions[key])
    if kind == "T" and key in _TIME_UNITS:
        return column
    for other in map(parse_header, table.headers):
        if other.quantity == kind and units.key_of(other.unit) in condition.conversions:
            return column
    raise InputError(
        f"The {condition.name} {column.header!r} has {_missing_or_unknown(header.unit)}. Write {condition.examples}."
    )


def _missing_or_unknown(unit: str) -> str:
    return f"the unknown unit {unit!r}" if units.key_of(unit) else "no unit"


def _is_meant_as_salt(header: Header, database: Database) -> bool:
    """Return whether a header whose unit would suit a salt is that of one.

    Only a salt has a concentration. With M, mM or a mass fraction the name decides, and w(NaCl) is a component.
    """
    if units.key_of(header.unit) in units.CONCENTRATION:
        return True
    if header.basis and header.unit not in units.MOLARITY:
        return False
    return bool(substances.find_salt_name(header, database))


def _as_salt(column: Column, header: Header, unit: str, database: Database) -> Column:
    name = substances.find_salt_name(header, database)
    if name:
        return replace(column, kind="salt", name=name, unit=unit)
    reason = substances.salt_error(header.name, database)
    raise InputError(
        f"Cannot use the column {column.header!r}. {reason} A component is given as a fraction, or in mol %, wt % or "
        f"vol %. {IF_A_LABEL}"
    )


def _as_stated_fraction(column: Column, header: Header, unit: units.FractionUnit, database: Database) -> Column:
    """Return the component for a header that states its basis, by a symbol as in x_water or by its unit."""
    if unit.basis and header.basis and unit.basis != header.basis:
        raise InputError(
            f"{column.header!r} is both by {_BASIS_NAMES[header.basis]} and by {_BASIS_NAMES[unit.basis]}. Keep one."
        )
    try:
        substances.compound_named(header.name, database)
    except InterfaceError as error:
        if not unit.basis and substances.is_label(header.name):
            return column
        raise InputError(f"Cannot use the column {column.header!r}. {error} {IF_A_LABEL}") from None
    key = units.key_of(header.unit)
    if key and key not in units.FRACTION:
        raise InputError(f"{column.header!r} has the unknown unit {header.unit!r}. Give a fraction, or %.")
    basis = unit.basis or header.basis
    return replace(column, kind="component", name=header.name, unit=basis, _conversion=units.Conversion(unit.factor))


def _as_bare_name(column: Column, header: Header, cells: Sequence[Cell], table: Table, database: Database) -> Column:
    """Return a mole fraction or an "other" column. The header states no amount, so the name and the cells decide."""
    if ion_named(header.name) and _LIKE_A_CONCENTRATION.search(header.unit):
        return replace(column, doubt=_NOT_AN_AMOUNT)
    if substances.is_label(header.name) and not substances.is_user_defined(header.name, database):
        return column

    numbers = [cell for cell in cells if is_number(cell)]
    holds_only_text = bool(cells) and not numbers
    has_unknown_unit = bool(header.unit) and not units.is_known(header.unit)
    name = clean_header(column.header) if has_unknown_unit else header.name  # The "unit" may be part of the name.
    try:
        compound = substances.compound_named(name, database)
    except InterfaceError as error:
        return column if holds_only_text else replace(column, doubt=str(error))

    if _is_short_synonym(name, compound):
        if holds_only_text:
            return column
        if not header.unit and _cannot_be_fractions(numbers, table):
            return replace(column, doubt=f"Its cells are no fractions of {compound.name}.")
    has_other_unit = name == header.name and units.key_of(header.unit) not in ("", "fraction")
    if has_other_unit or substances.is_solid_salt(compound):
        return replace(column, doubt=_NOT_AN_AMOUNT)
    return replace(column, kind="component", name=name, unit="zs")


def _is_short_synonym(name: str, compound: Substance) -> bool:
    """Return whether the name is a short word that may match the compound only by chance."""
    return len(name) <= _MAX_SHORT_WORD and name.isalpha() and name.lower() != compound.name.lower()


def _cannot_be_fractions(numbers: Sequence[Cell], table: Table) -> bool:
    """Return whether the numbers vary and none is below one."""
    try:
        return len(set(numbers)) > 1 and min(map(table.number, numbers)) >= 1
    except ValueError:
        return False


def _identity(column: Column, database: Database) -> Hashable:
    """Return a key that is equal for two columns of the same substance or the same condition."""
    if column.kind == "salt":
        return substances.salt_identity(column.name, database)
    if column.kind == "component":
        return substances.compound_identity(column.name, database)
    return column.kind


def _refuse_duplicates(columns: Sequence[Column], database: Database) -> None:
    seen: dict[Hashable, Column] = {}
    for column in columns:
        if column.kind not in ("T", "P", "component", "salt"):
            continue
        identity = _identity(column, database)
        if identity in seen:
            raise InputError(
                f"{seen[identity].header!r} and {column.header!r} are duplicates: they give the same quantity. Remove "
                "one, or begin its header with 'note'."
            )
        seen[identity] = column


def _refuse_unread_amounts(columns: Sequence[Column], database: Database) -> None:
    """Refuse a salt or compound that is given only in a form that is not understood, lest it be left out."""
    read = {_identity(column, database) for column in columns if column.name}
    for column in columns:
        if not column.doubt:
            continue
        header = parse_header(column.header)
        for word in _possible_salt_names(header.name):
            salt = substances.find_salt_name(Header(word), database)
            if salt and substances.salt_identity(salt, database) not in read:
                raise InputError(
                    f"{column.header!r} has no known unit for a salt. Write '{salt} (mol/kg)', or in wt %, g/kg, "
                    f"mol/L or mg/L; or 'x({salt})' for its mole fraction in the whole. {IF_A_LABEL}"
                )
        is_compound = bool(header.unit) and substances.find_compound(header.name, database) is not None
        if is_compound and substances.compound_identity(header.name, database) not in read:
            raise InputError(
                f"{column.header!r} is no fraction by moles, mass or volume. Write '{header.name} (mol %)', or "
                f"wt %, vol % or mass fraction. {IF_A_LABEL}"
            )


def _possible_salt_names(name: str) -> list[str]:
    """Return the whole name, and each of its words that is no label, such as the NaCl of "NaCl conc"."""
    words = [word for word in _WORD.findall(name) if not substances.is_label(word)]
    return list(dict.fromkeys([name, *words]))


def _refuse_mixed_bases(components: Sequence[Column]) -> None:
    for column in components[1:]:
        first = components[0]
        if column.unit != first.unit:
            raise InputError(
                f"{first.header!r} is by {_BASIS_NAMES[first.unit]}, but {column.header!r} by "
                f"{_BASIS_NAMES[column.unit]}. Give every component on one basis; a bare name is a mole fraction."
            )


def _refuse_doubtful_basis(components: Sequence[Column], table: Table) -> None:
    """Refuse to take a bare name for a mole fraction where the table hints at another basis."""
    hint = _hint_of_other_basis(table)
    if hint is None:
        return
    for column in components:
        header = parse_header(column.header)
        if not header.unit and not header.basis:
            name = column.header
            raise InputError(
                f"{name!r} would be a mole fraction, but {hint}. State the basis in each header, as in "
                f"'x({name})', 'w({name})' or '{name} (wt %)'."
            )


def _hint_of_other_basis(table: Table) -> str | None:
    for line, title in table.titles:
        if _MENTIONS_MASS_OR_VOLUME.search(title):
            return f"line {line} speaks of mass or volume"
    for header in table.headers:
        if header.lower() == "basis":
            return f"there is a column {header!r}"
    return None
