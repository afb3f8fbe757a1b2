"""`Dataset`, one system's measurements, and its reading from a table."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from thermo_ift._errors import InputError, InterfaceError, public_errors
from thermo_ift.api.inputs import compounds_of
from thermo_ift.api.spreadsheets.columns import Column
from thermo_ift.api.spreadsheets.gas_columns import columns_with_gas
from thermo_ift.api.spreadsheets.gases import GasReader
from thermo_ift.api.state_input import states_of
from thermo_ift.io.table import Row, Table
from thermo_ift.numerics.arrays import Bools, Floats
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.pipeline.system import InterfaceKind, System

MAX_POINTS = 5000
BALANCE_DECIMALS = 12  # A fraction found by difference is rounded, so that none is slightly negative.
_MAX_TENSION = 0.25  # N/m. A larger value is taken to be in the wrong unit.
_TIE_LINE_HEADER = re.compile(r"tie[\s_-]*line.*", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Dataset:
    """The measurements of one system. Each array has an entry for each point, or is None if the file has none.

    Attributes
    ----------
    source : str
        The file's name or DOI, for messages and citations.
    IDs : list[str]
        The components, without the salts.
    locations : list[str]
        Where each point stands in the file.
    T : array
        Temperatures, [K]
    zs : array
        Mole fractions, with a column for each component, [-]
    P : array
        Pressures, [Pa]
    sigma, uncertainty : array
        Tensions and their standard uncertainties, [N/m]
    salts : dict[str, tuple[array, str]]
        The amounts of each salt, and their unit.
    tie_lines : array
        A number that the two liquids of a tie line share.
    kind : str
        "interfacial", "surface" or "solubility", if the file says which.
    gas : dict[str, array]
        The mole fractions of the dry gas that saturates the liquids, [-]
    warnings : list[str]
        What the reader had to leave out.
    """

    source: str
    IDs: Sequence[str]
    locations: Sequence[str]
    T: Floats
    zs: Floats | None = None
    P: Floats | None = None
    sigma: Floats | None = None
    uncertainty: Floats | None = None
    salts: Mapping[str, tuple[Floats, str]] = field(default_factory=dict)
    tie_lines: Floats | None = None
    kind: str | None = None
    gas: Mapping[str, Floats] = field(default_factory=dict)
    warnings: Sequence[str] = ()

    def subset(self, kept: Bools) -> "Dataset":
        """Return the points at which `kept` is true."""

        def select(values: Floats | None) -> Floats | None:
            return None if values is None else values[kept]

        return replace(
            self,
            locations=list(compress(self.locations, kept)),
            T=self.T[kept],
            zs=select(self.zs),
            P=select(self.P),
            sigma=select(self.sigma),
            uncertainty=select(self.uncertainty),
            salts={name: (amounts[kept], unit) for name, (amounts, unit) in self.salts.items()},
            tie_lines=select(self.tie_lines),
            gas={name: fractions[kept] for name, fractions in self.gas.items()},
        )


def from_table(table: Table, IDs: Sequence[str], parameters: Parameters) -> Dataset:
    """Return the measurements in a table that has a point in each row.

    `IDs` name the components of a table without fractions, or one more component that makes up the rest.
    """
    database = database_of(parameters)
    rows = _read_rows(table)
    columns = columns_with_gas(table, database)
    _refuse_unknown_columns(table, columns)

    T = _read_quantity(table, rows, _of_kind(columns, "T"))
    if T is None:
        raise InputError(f"{table.name} has no temperature. Add a column such as 'T (K)' or 'T (°C)'.")
    P = _read_quantity(table, rows, _of_kind(columns, "P"))
    sigma = _read_quantity(table, rows, _of_kind(columns, "sigma"))
    uncertainty = _read_quantity(table, rows, _of_kind(columns, "uncertainty"))

    names, fractions = _read_components(table, rows, _of_kind(columns, "component"), IDs, database)
    salt_columns = _of_kind(columns, "salt")
    if not names and salt_columns:
        names = ["water"]
    if not names:
        raise InputError(
            f"{table.name} does not say of what it is. Give each component a column of fractions, or name them: "
            "IDs=['water', 'toluene'], or after the file on the command line."
        )
    data = Dataset(
        source=table.name.replace("\\", "/").rpartition("/")[2],  # without its folder
        IDs=names,
        locations=[table.place(row.line) for row in rows],
        T=T,
        P=P,
        sigma=sigma,
        uncertainty=uncertainty,
        salts={column.name: (_read_column(table, rows, column), column.unit) for column in salt_columns},
        tie_lines=_read_tie_lines(rows, columns),
        kind=_kind_in_header(columns),
        gas=_read_gas(table, rows, columns, names, database),
    )
    return validated(data, fractions, database)


def validated(data: Dataset, fractions: Mapping[str, Floats], database: Database) -> Dataset:
    """Return the data with their mole fractions, after checking every point. An error names the point's location.

    `fractions` is empty, or holds the compositions under the name of their basis: "zs", "ws" or "Vfls".
    """
    compounds = compounds_of(data.IDs, database, 1)
    mole_fractions = []
    for i, location in enumerate(data.locations):
        P = None if data.P is None else data.P[i]
        composition = {basis: values[i] for basis, values in fractions.items()}
        try:
            with public_errors():
                state = states_of(compounds, data.T[i], P, **composition)
            _check_tension(data, i)
        except InterfaceError as error:
            raise InputError(f"{location}: {error}") from None
        if state.zs is not None:
            mole_fractions.append(state.zs)
    return replace(data, zs=np.concatenate(mole_fractions) if fractions else None)


def _check_tension(data: Dataset, i: int) -> None:
    """Raise `InputError` if the tension or the uncertainty of point i is impossible."""
    if data.sigma is not None and not 0 < data.sigma[i] < _MAX_TENSION:
        raise InputError(f"A tension of {data.sigma[i] * 1e3:g} mN/m is not that of a liquid. Check its unit.")
    if data.uncertainty is not None and not data.uncertainty[i] > 0:
        raise InputError("An uncertainty must be above zero.")


def _read_rows(table: Table) -> list[Row]:
    """Return the table's rows, of which there must be between one and `MAX_POINTS`."""
    rows = []
    for row in table.rows():
        rows.append(row)
        if len(rows) > MAX_POINTS:
            raise InputError(f"{table.name} has more than {MAX_POINTS} points, the most that a fit takes.")
    if not rows:
        raise InputError(f"{table.name} holds no measurements below its header.")
    return rows


def _of_kind(columns: Sequence[Column], kind: str) -> list[Column]:
    return [column for column in columns if column.kind == kind]


def _labels_tie_lines(column: Column) -> bool:
    return _TIE_LINE_HEADER.fullmatch(column.header.strip()) is not None


def _refuse_unknown_columns(table: Table, columns: Sequence[Column]) -> None:
    """Raise `InputError` for a column that may be an amount or a condition, since the fit would ignore it."""
    for column in columns:
        if column.may_matter and not _labels_tie_lines(column):
            raise InputError(
                f"{table.name}: cannot use the column {column.header!r}. {column.doubt} If it is only for information, "
                "begin its header with 'note'."
            )


def _read_quantity(table: Table, rows: Sequence[Row], columns: Sequence[Column]) -> Floats | None:
    """Return the values of a quantity that may have only one column, or None if it has none."""
    if len(columns) > 1:
        raise InputError(f"{table.name} has both {columns[0].header!r} and {columns[1].header!r}. Keep one.")
    return _read_column(table, rows, columns[0]) if columns else None


def _read_column(table: Table, rows: Sequence[Row], column: Column) -> Floats:
    """Return a column's numbers in SI units. A salt's amounts stay in the column's unit."""
    values = [_read_cell(table, row, column) for row in rows]
    return np.asarray(column.to_si(np.array(values)))


def _read_cell(table: Table, row: Row, column: Column) -> float:
    """Return the number in a cell. An empty amount of a component or a salt is zero."""
    cell = row.cells[column.index]
    try:
        value = table.number(cell)
    except ValueError:
        value = None
    if value is None or np.isinf(value):
        fault = f"{cell!r}, which is no number"
    elif not np.isnan(value):
        return value
    elif column.kind in ("component", "salt"):
        return 0.0
    else:
        fault = "empty"
    raise InputError(f"{table.place(row.line)}: {column.header!r} is {fault}. Mend the row, or remove it.")


def _read_components(
    table: Table, rows: Sequence[Row], columns: Sequence[Column], IDs: Sequence[str], database: Database
) -> tuple[list[str], dict[str, Floats]]:
    """Return the names of all components, and their fractions in the form that `validated` takes."""
    if not columns:
        return list(IDs), {}
    names = [column.name for column in columns]
    fractions = np.column_stack([_read_column(table, rows, column) for column in columns])
    balance = _IDs_without_column(IDs, names, database)
    if len(balance) > 1:
        raise InputError(f"{table.name} has no column for {' or '.join(balance)}. Only one can make up the rest.")
    if balance:
        rest = (1 - fractions.sum(axis=1)).round(BALANCE_DECIMALS)
        fractions = np.column_stack([fractions, rest])
    elif len(names) == 1 and (fractions < 1).any():
        raise InputError(
            f"{table.name} has fractions of {names[0]} alone. Name the other component, or add its column."
        )
    basis = columns[0].unit
    return [*names, *balance], {basis: fractions}


def _IDs_without_column(IDs: Sequence[str], column_names: Sequence[str], database: Database) -> list[str]:
    """Return those of `IDs` that have no column under any of their names."""
    with_column = {compound.CAS for compound in compounds_of(column_names, database, 1)}
    if not IDs:
        return []
    compounds = compounds_of(IDs, database, 1)
    return [ID for ID, compound in zip(IDs, compounds, strict=True) if compound.CAS not in with_column]


def _read_gas(
    table: Table, rows: Sequence[Row], columns: Sequence[Column], IDs: Sequence[str], database: Database
) -> dict[str, Floats]:
    """Return the dry gas's mole fractions by name, or nothing if no row has a gas."""
    system = System(InterfaceKind.SURFACE, tuple(compounds_of(IDs, database, 1)), database)
    faults = [""] * len(rows)
    any_pressure = np.ones(len(rows))  # A missing pressure is refused later, for the whole table.
    gas = GasReader(table, columns, system, None).read(rows, any_pressure, faults)
    for row, fault in zip(rows, faults, strict=True):
        if fault:
            raise InputError(f"{table.place(row.line)}: {fault}")
    has_gas = gas.fractions.any(axis=1)
    if has_gas.any() and not has_gas.all():
        place = table.place(rows[int(has_gas.argmin())].line)
        raise InputError(f"{place} has no gas, as other rows have. Name it, or fit such rows by themselves first.")
    return dict(zip(gas.IDs, gas.fractions.T, strict=True))


def _read_tie_lines(rows: Sequence[Row], columns: Sequence[Column]) -> Floats | None:
    """Return a number for each row's label in the column of tie lines, or None if there is no such column."""
    column = next(filter(_labels_tie_lines, columns), None)
    if column is None:
        return None
    labels = [str(row.cells[column.index]).strip() for row in rows]
    _, label_numbers = np.unique(labels, return_inverse=True)
    return label_numbers.astype(float)


def _kind_in_header(columns: Sequence[Column]) -> str | None:
    """Return "interfacial" or "surface" if the header of the tensions says which they are."""
    for column in _of_kind(columns, "sigma"):
        header = column.header.lower()
        if "interfac" in header or "ift" in header:
            return "interfacial"
        if "surface" in header:
            return "surface"
    return None
