"""Which columns of a table give its gas: one of names, or several of the dry gas's mole fractions."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from thermo_ift._errors import InputError, InterfaceError
from thermo_ift.api.spreadsheets import column_substances as substances
from thermo_ift.api.spreadsheets.columns import IF_A_LABEL, Column, columns_of
from thermo_ift.api.spreadsheets.gas_names import AIR, gas_ID
from thermo_ift.io import units
from thermo_ift.io.headers import Header, clean_header, parse_header
from thermo_ift.io.layout import Cell
from thermo_ift.io.numerals import is_number
from thermo_ift.io.table import Table
from thermo_ift.parameters.database import Database

GAS_NAME = "gas"  # the kind of a column whose cells name the gas
GAS_FRACTION = "gas fraction"  # the kind of a column of one component's mole fraction in the dry gas

_MAX_LENGTH = 200  # characters. A longer header is no gas's, which bounds the time that the patterns take.
_CELLS_LOOKED_UP = 10  # So many different texts of a column are tried as the names of gases.

_GAS = r"(?:dry[ _-])?(?:gas|vapou?r)(?:[ _-]phase)?"
_HEADS_NAMES = re.compile(r"(dry[ _-])?gas([ _-]?(name|type|phase|composition|mix|mixture|species))?", re.IGNORECASE)
_MENTIONS_GAS = re.compile(r"(?<![a-z])(gas|gases|vapou?r|atmosphere)(?![a-z])", re.IGNORECASE)
# Each of these matches what marks a header as a gas's. Without the match, the header is like a component's.
_WORD_MARK = re.compile(
    rf"""[ ]? [(\[] (?:in[ ])? {_GAS} [)\]]              # CO2 (gas)
    | (?<=[(\[]) (?:in[ ])? {_GAS} [,;:]? [ ]?           # CO2 (gas, mol %)
    | ^ {_GAS} [ _:,.-]+                                 # gas CO2
    | [,;]? [ _] (?:in[ _](?:the[ ])?)? {_GAS} (?![a-z]) # CO2 in gas, CO2 (mol % in gas)
    """,
    re.IGNORECASE | re.VERBOSE,
)
_SYMBOL_MARK = re.compile(r"^(?:[yY]s?[_ -]+(?![(\[])|[yY] ?(?=[(\[])|y(?=[A-Z]))")  # y_CO2, y(CO2), yCO2
_IN_BRACKETS = re.compile(r"^(?:\(([^()]+)\)|\[([^\[\]]+)\])")


def columns_with_gas(table: Table, database: Database) -> list[Column]:
    """Return a column for each header, as `columns_of` does, with those of a gas recognised too."""
    columns = columns_of(table, database, partial(_as_gas, table=table, database=database))
    try:
        columns = _without_equilibrium_vapour(columns, database)
        _refuse_conflicts(columns, database)
    except InputError as error:
        raise InputError(f"{table.place(table.header_line)}: {error}") from None
    return columns


def _as_gas(column: Column, cells: Sequence[Cell], table: Table, database: Database) -> Column | None:
    text = clean_header(column.header)
    whole = parse_header(text)
    is_marked = _MENTIONS_GAS.search(text) or _SYMBOL_MARK.match(text)
    if not is_marked or len(text) > _MAX_LENGTH or substances.is_note(text) or whole.quantity:
        return None
    if _is_component(whole, database):
        return None
    if _HEADS_NAMES.fullmatch(whole.name) and not whole.unit and not whole.basis:
        return replace(column, kind=GAS_NAME)
    if cells and not any(map(is_number, cells)):
        return _as_doubtful_text(column, cells, database)

    unmarked = _WORD_MARK.sub("", text, count=1)
    unmarked, has_symbol = _SYMBOL_MARK.subn("", unmarked)
    if unmarked == text:
        return None
    header = parse_header(_IN_BRACKETS.sub(r"\1\2", unmarked))
    if not replace(column, header=unmarked, doubt="It may be a gas.").may_matter:
        return None  # Its unit is that of a flow, for example.
    try:
        ID = gas_ID(header.name, database)
    except InterfaceError as error:
        is_fraction = units.key_of(header.unit) in units.FRACTION or (not header.unit and _are_fractions(cells, table))
        if (has_symbol and is_fraction and not _is_label(header.name)) or _hints_at_gas(header.name, database):
            raise InputError(f"Cannot use the column {column.header!r} for the gas. {error} {IF_A_LABEL}") from None
        return None
    return replace(column, kind=GAS_FRACTION, name=ID, unit="zs", _conversion=_conversion(column, header))


def _is_component(header: Header, database: Database) -> bool:
    """Return whether the whole name is a compound's, as "gas oil" may be. A unit may still mark it as the gas's."""
    return not _MENTIONS_GAS.search(header.unit) and substances.find_compound(header.name, database) is not None


def _hints_at_gas(name: str, database: Database) -> bool:
    """Return whether a name such as "CO2 content" holds that of a gas, and no word of a label such as "flow"."""
    words = re.findall(r"[^\W_]+", name)
    return not any(map(_is_label, words)) and any(_names_gas(word, database) for word in words)


def _names_gas(text: str, database: Database) -> bool:
    try:
        ID = gas_ID(text, database)
    except InterfaceError:
        return False
    return text.strip().lower() != "no" and (ID == AIR or substances.compound_named(ID, database).is_light_gas)


def _is_label(name: str) -> bool:
    return len(name) != 2 and substances.is_label(name)


def _are_fractions(cells: Sequence[Cell], table: Table) -> bool:
    try:
        return bool(cells) and all(0 <= table.number(cell) <= 1 for cell in cells)
    except ValueError:
        return False


def _conversion(column: Column, header: Header) -> units.Conversion:
    """Return the conversion to a mole fraction. A gas analysis by volume is one by moles."""
    key = units.key_of(header.unit)
    unit = units.FRACTION.get(key or "fraction")
    if unit is None or "ws" in (unit.basis, header.basis):
        raise InputError(
            f"{column.header!r} is no mole fraction of the gas. Write 'y({header.name})', or 'y({header.name}) (%)'. "
            f"{IF_A_LABEL}"
        )
    return units.Conversion(unit.factor)


def _as_doubtful_text(column: Column, cells: Sequence[Cell], database: Database) -> Column | None:
    """Return None unless the cells name gases. Then "injected gas" is refused, and "atmosphere" gets a warning."""
    for cell in list(dict.fromkeys(map(str, cells)))[:_CELLS_LOOKED_UP]:
        if not _names_gas(cell.partition("=")[0], database):
            continue
        doubt = f"It holds {cell!r:.40}, and may be meant as the gas over the liquid. If so, head it 'gas'."
        if "gas" in column.header.lower():
            raise InputError(f"Cannot use the column {column.header!r}. {doubt} {IF_A_LABEL}")
        return replace(column, doubt=doubt)
    return None


def _without_equilibrium_vapour(columns: list[Column], database: Database) -> list[Column]:
    """Return the columns with y_ethanol beside x_ethanol as only copied, if no such column is of a gas."""
    of_gas = [column for column in columns if column.kind == GAS_FRACTION]
    if not of_gas or any(column.name == AIR for column in of_gas):
        return columns
    liquids = {_CAS(column, database) for column in columns if column.kind == "component"}
    vapours = [substances.compound_named(column.name, database) for column in of_gas]
    if any(vapour.is_light_gas or vapour.CAS not in liquids for vapour in vapours):
        return columns
    doubt = "The liquid's own vapour follows from its composition."
    return [Column(one.index, one.header, doubt=doubt) if one in of_gas else one for one in columns]


def _refuse_conflicts(columns: Sequence[Column], database: Database) -> None:
    named = [column for column in columns if column.kind == GAS_NAME]
    fractions = [column for column in columns if column.kind == GAS_FRACTION]
    if len(ways := named + fractions[:1]) > 1:
        raise InputError(
            f"{ways[0].header!r} and {ways[1].header!r} both give the gas. Remove one, or begin its header with 'note'."
        )
    seen = {_CAS(column, database): column for column in columns if column.kind == "component"}
    for column in fractions:
        if column.name != AIR and substances.compound_named(column.name, database).is_water:
            raise InputError(f"{column.header!r} cannot be used: the gas's fractions are of the dry gas. {IF_A_LABEL}")
        other = seen.setdefault(_CAS(column, database), column)
        if other is not column:
            raise InputError(
                f"{other.header!r} and {column.header!r} name the same compound. Give it once, as a component or as "
                "part of the gas, or begin one header with 'note'."
            )


def _CAS(column: Column, database: Database) -> str:
    is_air = column.kind == GAS_FRACTION and column.name == AIR
    return AIR if is_air else substances.compound_named(column.name, database).CAS
