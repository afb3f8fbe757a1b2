"""One system's measurements, as they come from a table."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np

from thermo_ift._errors import InputError, InterfaceError, public_errors
from thermo_ift.api.inputs import compounds_of, states_of
from thermo_ift.api.spreadsheets.columns import Column, columns_of
from thermo_ift.io.table import Table
from thermo_ift.numerics.arrays import Bools, Floats
from thermo_ift.parameters.overlay import Parameters, database_of

MOST_POINTS = 5000
_HIGHEST = 0.25  # N/m
_TIE_LINE = re.compile(r"tie[\s_-]*line.*", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Dataset:
    """Arrays over the points, in SI units. `kind` is what the file says that its tensions are, if it does."""

    source: str
    IDs: Sequence[str]
    places: Sequence[str]
    T: Floats
    zs: Floats | None = None
    P: Floats | None = None
    sigma: Floats | None = None
    uncertainty: Floats | None = None
    salts: Mapping[str, tuple[Floats, str]] = field(default_factory=dict)
    tie_lines: Floats | None = None  # a number that the two liquids of a tie line share
    kind: str | None = None

    def where(self, kept: Bools) -> "Dataset":
        arrays: dict[str, Any] = {
            name: value[kept] for name, value in vars(self).items() if isinstance(value, np.ndarray)
        }
        salts = {name: (values[kept], unit) for name, (values, unit) in self.salts.items()}
        return replace(self, **arrays, salts=salts, places=list(compress(self.places, kept)))


def _values(table: Table, column: Column, rows: Sequence[Any]) -> Floats:
    """An empty amount is zero."""
    values = []
    for row in rows:
        cell = row.cells[column.index]
        try:
            value = table.number(cell)
        except ValueError:
            value = -np.inf
        if np.isnan(value) and column.kind in ("component", "salt"):
            value = 0.0
        if not np.isfinite(value):
            found = "empty" if np.isnan(value) else f"{cell!r}, which is no number"
            raise InputError(f"{table.place(row.line)}: {column.header!r} is {found}. Mend the row, or remove it.")
        values.append(value)
    return np.asarray(column.to_si(np.array(values)))


def from_table(table: Table, IDs: Sequence[str] | None, parameters: Parameters) -> Dataset:
    """`IDs` name the components of a table without fractions, or one more that makes up the rest."""
    rows = []
    for row in table.rows():
        rows.append(row)
        if len(rows) > MOST_POINTS:
            raise InputError(f"{table.name} has more than {MOST_POINTS} points, the most that a fit takes.")
    if not rows:
        raise InputError(f"{table.name} holds no measurements below its header.")
    columns, places = columns_of(table, database_of(parameters)), [table.place(row.line) for row in rows]
    for column in (c for c in columns if c.may_matter and not _TIE_LINE.fullmatch(c.header.strip())):
        raise InputError(
            f"{table.name}: cannot use the column {column.header!r}. {column.doubt} If it is only for information, "
            "begin its header with 'note'."
        )
    of_kind = {
        kind: [c for c in columns if c.kind == kind] for kind in ("T", "P", "sigma", "uncertainty", "component", "salt")
    }
    if not of_kind["T"]:
        raise InputError(f"{table.name} has no temperature. Add a column such as 'T (K)' or 'T (°C)'.")
    single = {}
    for kind in ("T", "P", "sigma", "uncertainty"):
        if len(of_kind[kind]) > 1:
            raise InputError(
                f"{table.name} has both {of_kind[kind][0].header!r} and {of_kind[kind][1].header!r}. Keep one."
            )
        if of_kind[kind]:
            single[kind] = _values(table, of_kind[kind][0], rows)
    names, fractions = _components(table, of_kind["component"], rows, IDs, parameters)
    if not names and of_kind["salt"]:
        names = ["water"]
    if not names:
        raise InputError(
            f"{table.name} does not say of what it is. Give each component a column of fractions, or name them: "
            "IDs=['water', 'toluene'], or after the file on the command line."
        )
    ties = [c for c in columns if _TIE_LINE.fullmatch(c.header.strip())]
    labels = [str(row.cells[ties[0].index]).strip() for row in rows] if ties else []
    header = "".join(column.header.lower() for column in of_kind["sigma"])
    data = Dataset(
        table.name.replace("\\", "/").rpartition("/")[2],
        names,
        places,
        salts={column.name: (_values(table, column, rows), column.unit) for column in of_kind["salt"]},
        tie_lines=np.unique(labels, return_inverse=True)[1].astype(float) if ties else None,
        kind="interfacial" if re.search("interfac|ift", header) else "surface" if "surface" in header else None,
        zs=None,
        **single,
    )
    return checked(data, fractions, parameters)


def _components(
    table: Table, columns: Sequence[Column], rows: Sequence[Any], IDs: Sequence[str] | None, parameters: Parameters
) -> tuple[list[str], dict[str, Floats]]:
    names = [column.name for column in columns]
    if not columns:
        return list(IDs or ()), {}
    fractions, listed = (
        np.column_stack([_values(table, column, rows) for column in columns]),
        compounds_of(names, database_of(parameters), 1),
    )
    named = dict(zip(compounds_of(IDs, database_of(parameters), 1), IDs, strict=True)) if IDs else {}
    others = [ID for compound, ID in named.items() if compound.CAS not in {one.CAS for one in listed}]
    if len(others) > 1:
        raise InputError(f"{table.name} has no column for {' or '.join(others)}. Only one can make up the rest.")
    if others:
        fractions = np.column_stack([fractions, (1 - fractions.sum(axis=1)).round(12)])
    elif len(names) == 1 and (fractions < 1).any():
        raise InputError(
            f"{table.name} has fractions of {names[0]} alone. Name the other component, or add its column."
        )
    return [*names, *others], {columns[0].unit: fractions}


def checked(data: Dataset, fractions: Mapping[str, Floats], parameters: Parameters) -> Dataset:
    """With its fractions by moles. A fault is reported with its place."""
    compounds, zs = compounds_of(data.IDs, database_of(parameters), 1), []
    for i, place in enumerate(data.places):
        try:
            with public_errors():
                own = {basis: values[i] for basis, values in fractions.items()}
                zs.append(states_of(compounds, data.T[i], None if data.P is None else data.P[i], **own).zs)
            if data.sigma is not None and not 0 < data.sigma[i] < _HIGHEST:
                raise InputError(f"A tension of {data.sigma[i] * 1e3:g} mN/m is not that of a liquid. Check its unit.")
            if data.uncertainty is not None and not data.uncertainty[i] > 0:
                raise InputError("An uncertainty must be above zero.")
        except InterfaceError as error:
            raise InputError(f"{place}: {error}") from None
    return replace(data, zs=np.concatenate([z for z in zs if z is not None]) if fractions else None)
