"""The published solubility data that the shipped tables are fitted to. docs/tables.md describes their files."""

import csv
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift.estimates.solubility.mutual import canonical_order
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.substances.groups import structure_of
from thermo_ift_adapters.identifiers import WATER, Identity, identify, identify_record

# The tables are for liquids well below their critical points, where pressure hardly matters.
_MIN_T = 170.0  # K
_MAX_T = 475.0  # K
_MAX_P = 6e6  # Pa

# A series of surface tensions is taken to show that a liquid mixes with water if it is within these limits.
_ROOM_T_RANGE = (292, 299)  # K
_SERIES_STARTS_BELOW = 0.11  # mole fraction of the liquid
_SERIES_ENDS_ABOVE = 0.75
_SERIES_MAX_STEP = 0.21

_MIN_ACTIVITY_COEFFICIENT = 1e-6  # A smaller one is refused as a mistake.
# A mole fraction that was found by difference may be slightly out of range, or be rounding noise in place of zero.
_TIE_LINE_FRACTION_RANGE = (-1e-3, 1.001)
_NEGLIGIBLE_FRACTION = 1e-12

_GAMMA_ORIGINS = {"J": "Moine, Jaubert et al.", "T": "NIST TDE", "Y": "Yaws"}

PairKey = tuple[str, str]  # Two CAS numbers in canonical order.


class Point(NamedTuple):
    """One measurement on a binary at T in K: a saturated liquid, or a limiting activity coefficient.

    `value` is u = ln(x1 / x2) of the liquid, or ln gamma. `side` is 0 where component 1 is the dilute one, 1 where
    component 2 is, and -1 until that has been decided.
    """

    T: float
    value: float
    source: str
    side: int = -1


@dataclass
class PairData:
    """All measurements on one binary."""

    liquids: list[Point] = field(default_factory=list)  # saturated liquids
    limiting: list[Point] = field(default_factory=list)  # activity coefficients at infinite dilution
    edges: list[Point] = field(default_factory=list)  # saturated liquids from ternaries' solute-free tie lines


class TieLine(NamedTuple):
    """Two liquids of a ternary in equilibrium at T in K. `phases` has a row of mole fractions for each."""

    CASs: tuple[str, ...]
    T: float
    phases: Floats
    source: str


def pair_key(CAS1: str, CAS2: str) -> PairKey:
    """Return the two CAS numbers in canonical order."""
    first, second = sorted((CAS1, CAS2), key=canonical_order)
    return first, second


def name_of(CAS: str) -> str:
    """Return the common name of the compound with this CAS number."""
    return identify(CAS).name


def read_rows(folder: Path, name: str, columns: str) -> Iterator[tuple[str, Row]]:
    """Yield the location and the cells of each row of a CSV file that is not blank.

    `columns` names those that the file must have, separated by spaces.
    """
    path = folder / name
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            reader = csv.DictReader(file, restval="")
            reader.fieldnames = [column.strip() for column in reader.fieldnames or ()]
            missing = [column for column in columns.split() if column not in reader.fieldnames]
            if missing:
                raise InputError(f"{path} lacks the columns {', '.join(missing)}. It must be comma-separated.")
            for row in reader:
                location = f"{path}, line {reader.line_num}"
                if None in row:
                    raise InputError(f"{location}: more cells than the header has columns.")
                cells = {column: text.strip() for column, text in row.items()}
                if any(cells.values()):
                    yield location, cells
    except (OSError, UnicodeError, csv.Error) as error:
        raise InputError(f"Cannot read {path} as UTF-8 CSV: {error}") from None


def number(place: str, row: Row, column: str, low: float = 0.0, high: float = math.inf) -> float:
    """Return the number in a cell, which must lie from `low` to `high`. `place` is the row's location."""
    try:
        value = float(row[column])
    except ValueError:
        value = math.nan
    if not low <= value <= high:
        raise InputError(f"{place}: {column} is {row[column]!r}, not a number from {low:g} to {high:g}.")
    return value


class Measurements:
    """A folder's solubility data on molecular liquids that chemicals knows.

    Rows with salts, ionic liquids or gases are skipped.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        rows = read_rows(folder, "lle_components.csv", "name inchi")
        self._inchis = {row["name"]: row["inchi"] for _, row in rows}
        self.tie_lines = list(self._read_tie_lines())

    def pairs(self, tie_lines: Sequence[TieLine]) -> dict[PairKey, PairData]:
        """Return the binary data of each pair, including those of `tie_lines` that hold only two components."""
        data: dict[PairKey, PairData] = defaultdict(PairData)
        for key, point in dict.fromkeys(self._read_saturated_liquids()):  # Repeated rows count once.
            data[key].liquids.append(point)
        for key, point in self._read_limiting_coefficients():
            data[key].limiting.append(point)
        for line in tie_lines:
            present = np.flatnonzero(line.phases.sum(axis=0) > 0)
            if len(present) == 2:
                i, j = present.tolist()
                data[line.CASs[i], line.CASs[j]].edges += _edge_points(line, i, j)
        return dict(data)

    def miscible_with_water(self) -> dict[str, str]:
        """Return the liquids that mix with water, by CAS number, each with the source that shows it.

        The evidence is a series of surface tensions near room temperature that covers all compositions.
        """
        sources = {}
        for (CAS, doi), fractions in sorted(self._read_aqueous_series().items()):
            if _covers_all_compositions(fractions):
                sources[CAS] = f"doi:{doi}"
        return sources

    def _read_aqueous_series(self) -> dict[tuple[str, str], list[float]]:
        """Return the mole fractions in water at which surface tensions were measured, by CAS number and DOI."""
        series = defaultdict(list)
        columns = "CAS1 CAS2 name3 x1_molfrac T_K doi"
        for location, row in read_rows(self._folder, "surface_mixtures.csv", columns):
            if row["name3"] or WATER not in (row["CAS1"], row["CAS2"]):
                continue
            x1 = number(location, row, "x1_molfrac", 0, 1)
            water_is_second = row["CAS2"] == WATER
            x = x1 if water_is_second else 1 - x1
            T = number(location, row, "T_K")
            if not (_ROOM_T_RANGE[0] < T < _ROOM_T_RANGE[1] and 0 < x < 1):
                continue
            liquid = _molecular_liquid(row["CAS1"] if water_is_second else row["CAS2"], "")
            if liquid:
                series[liquid.CAS, row["doi"]].append(x)
        return series

    def _components(self, row: Row, count: int) -> list[Identity] | None:
        """Return a row's components, or None unless they are `count` different molecular liquids."""
        components = []
        for i in range(1, count + 1):
            identity = _molecular_liquid(row[f"cas{i}"], self._inchis.get(row[f"name{i}"], ""))
            if identity:
                components.append(identity)
        return components if len({identity.CAS for identity in components}) == count else None

    def _read_saturated_liquids(self) -> Iterator[tuple[PairKey, Point]]:
        """Yield each saturated liquid of a binary, with its side undecided."""
        columns = "name1 cas1 name2 cas2 T_K P_Pa x1_molfrac x2_molfrac w1_massfrac w2_massfrac citation"
        for location, row in read_rows(self._folder, "lle_binary.csv", columns):
            components = self._components(row, 2)
            if components is None:
                continue
            T = _temperature_in_scope(location, row)
            if T is None:
                continue
            first, second = components
            if row["x1_molfrac"]:
                moles1 = number(location, row, "x1_molfrac", 0, 1)
                moles2 = number(location, row, "x2_molfrac", 0, 1)
            else:
                moles1 = number(location, row, "w1_massfrac", 0, 1) / first.MW
                moles2 = number(location, row, "w2_massfrac", 0, 1) / second.MW
            if moles1 > 0 and moles2 > 0:
                key = pair_key(first.CAS, second.CAS)
                u = math.log(moles1 / moles2)
                yield key, Point(T, u if key[0] == first.CAS else -u, row["citation"])

    def _read_limiting_coefficients(self) -> Iterator[tuple[PairKey, Point]]:
        """Yield each ln gamma at infinite dilution."""
        columns = "solute_cas solvent_cas T_K gamma_inf origin_code"
        for location, row in read_rows(self._folder, "gamma_infinite_water.csv", columns):
            solute = _molecular_liquid(row["solute_cas"], "")
            solvent = _molecular_liquid(row["solvent_cas"], "")
            if not solute or not solvent or solute == solvent:
                continue
            T = _temperature_in_scope(location, row)
            if T is None:
                continue
            key = pair_key(solute.CAS, solvent.CAS)
            origin = _GAMMA_ORIGINS.get(row["origin_code"], row["origin_code"])
            ln_gamma = math.log(number(location, row, "gamma_inf", _MIN_ACTIVITY_COEFFICIENT))
            yield key, Point(T, ln_gamma, f"{origin} (through PGL 6th ed.)", side=key.index(solute.CAS))

    def _read_tie_lines(self) -> Iterator[TieLine]:
        """Yield each tie line of a ternary, normalised and with its components in canonical order."""
        fraction_columns = [f"x{i}_phase{phase}_molfrac" for phase in ("I", "II") for i in (1, 2, 3)]
        columns = " ".join(["name1 cas1 name2 cas2 name3 cas3 T_K P_Pa citation", *fraction_columns])
        for location, row in read_rows(self._folder, "lle_ternary.csv", columns):
            components = self._components(row, 3)
            if components is None:
                continue
            T = _temperature_in_scope(location, row)
            if T is None:
                continue
            fractions = [number(location, row, column, *_TIE_LINE_FRACTION_RANGE) for column in fraction_columns]
            phases = np.array(fractions).reshape(2, 3)
            phases = np.where(phases > _NEGLIGIBLE_FRACTION, phases, 0.0)
            CASs = [component.CAS for component in components]
            ordered_CASs = tuple(sorted(CASs, key=canonical_order))
            order = [CASs.index(CAS) for CAS in ordered_CASs]
            phases = phases[:, order] / phases.sum(axis=1, keepdims=True)
            yield TieLine(ordered_CASs, T, phases, row["citation"])


@cache
def _molecular_liquid(CAS: str, inchi: str) -> Identity | None:
    """Return the compound's identity if it is water, or an organic molecule of the groups that are covered."""
    identity = identify_record(CAS, inchi)
    if identity and (identity.CAS == WATER or structure_of(identity.smiles)):
        return identity
    return None


def _temperature_in_scope(location: str, row: Row) -> float | None:
    """Return the row's temperature in K, or None if it or the pressure lies outside the tables' scope."""
    T = number(location, row, "T_K", 1)
    if not _MIN_T <= T <= _MAX_T:
        return None
    if row.get("P_Pa") and number(location, row, "P_Pa") > _MAX_P:
        return None
    return T


def _edge_points(line: TieLine, i: int, j: int) -> list[Point]:
    """Return the saturated liquids of a tie line that holds only components i and j, except for any that is pure."""
    liquids = sorted((xs[i], xs[j]) for xs in line.phases)
    return [
        Point(line.T, math.log(x1 / x2), line.source, side) for side, (x1, x2) in enumerate(liquids) if min(x1, x2) > 0
    ]


def _covers_all_compositions(fractions: Sequence[float]) -> bool:
    """Return whether these mole fractions leave no wide stretch in which a miscibility gap could lie."""
    ordered = sorted(fractions)
    if ordered[0] >= _SERIES_STARTS_BELOW or ordered[-1] <= _SERIES_ENDS_ABOVE:
        return False
    return all(higher - lower < _SERIES_MAX_STEP for lower, higher in pairwise(ordered))
