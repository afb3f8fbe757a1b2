"""The measurements that the tables are fitted to, read from a folder. docs/tables.md gives its files."""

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
_LOWEST_T, _HIGHEST_T, _HIGHEST_P = 170.0, 475.0, 6e6

PairKey = tuple[str, str]


class Point(NamedTuple):
    """One saturated liquid, with u = ln(x1 / x2); or a limiting ln gamma of the given side."""

    T: float
    value: float
    source: str
    side: int = -1


@dataclass
class PairData:
    liquids: list[Point] = field(default_factory=list)
    limiting: list[Point] = field(default_factory=list)
    edges: list[Point] = field(default_factory=list)


class TieLine(NamedTuple):
    CASs: tuple[str, ...]
    T: float
    phases: Floats
    source: str


def pair_key(CAS1: str, CAS2: str) -> PairKey:
    first, second = sorted((CAS1, CAS2), key=canonical_order)
    return first, second


def read_rows(folder: Path, name: str, columns: str) -> Iterator[tuple[str, Row]]:
    """Each row of a file, with its place for messages."""
    path = folder / name
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            reader = csv.DictReader(file, restval="")
            reader.fieldnames = [column.strip() for column in reader.fieldnames or ()]
            if missing := [column for column in columns.split() if column not in reader.fieldnames]:
                raise InputError(f"{path} lacks the columns {', '.join(missing)}. It must be comma-separated.")
            for row in reader:
                if None in row:
                    raise InputError(f"{path}, line {reader.line_num}: more cells than the header has columns.")
                if any(cells := {key: value.strip() for key, value in row.items()}) and any(cells.values()):
                    yield f"{path}, line {reader.line_num}", cells
    except (OSError, UnicodeError, csv.Error) as error:
        raise InputError(f"Cannot read {path} as UTF-8 CSV: {error}") from None


def number(place: str, row: Row, column: str, low: float = 0.0, high: float = math.inf) -> float:
    try:
        value = float(row[column])
    except ValueError:
        value = math.nan
    if not low <= value <= high:
        raise InputError(f"{place}: {column} is {row[column]!r}, not a number from {low:g} to {high:g}.")
    return value


@cache
def _molecule(CAS: str, inchi: str) -> Identity | None:
    identity = identify_record(CAS, inchi)
    return identity if identity and (identity.CAS == WATER or structure_of(identity.smiles)) else None


class Measurements:
    """Molecular liquids that chemicals knows; salts, ionic liquids and gases are passed over."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        rows = read_rows(folder, "lle_components.csv", "name inchi")
        self._inchis = {row["name"]: row["inchi"] for _, row in rows}
        self.tie_lines = list(self._ternaries())

    def pairs(self, tie_lines: Sequence[TieLine]) -> dict[PairKey, PairData]:
        """The binary data of each pair, with the solute-free ones among `tie_lines`."""
        data: dict[PairKey, PairData] = defaultdict(PairData)
        for key, point in dict.fromkeys(self._saturated_liquids()):
            data[key].liquids.append(point)
        for key, point in self._limiting_coefficients():
            data[key].limiting.append(point)
        for line in tie_lines:
            present = np.flatnonzero(line.phases.sum(axis=0) > 0)
            if len(present) == 2:
                i, j = present
                saturated = sorted((x[i], x[j]) for x in line.phases)
                data[line.CASs[i], line.CASs[j]].edges += [
                    Point(line.T, math.log(x1 / x2), line.source, side)
                    for side, (x1, x2) in enumerate(saturated)
                    if min(x1, x2) > 0
                ]
        return dict(data)

    def miscible_with_water(self) -> dict[str, str]:
        """Liquids whose mixtures with water were measured, near room temperature, at every composition."""
        series: dict[tuple[str, str], list[float]] = defaultdict(list)
        columns = "CAS1 CAS2 name3 x1_molfrac T_K doi"
        for place, row in read_rows(self._folder, "surface_mixtures.csv", columns):
            if row["name3"] or WATER not in (row["CAS1"], row["CAS2"]):
                continue
            x = number(place, row, "x1_molfrac", 0, 1)
            CAS, x = (row["CAS1"], x) if row["CAS2"] == WATER else (row["CAS2"], 1 - x)
            if 292 < number(place, row, "T_K") < 299 and 0 < x < 1 and (liquid := _molecule(CAS, "")):
                series[liquid.CAS, row["doi"]].append(x)
        found = {}
        for (CAS, doi), xs in sorted(series.items()):
            if min(xs) < 0.11 and max(xs) > 0.75 and max(b - a for a, b in pairwise(sorted(xs))) < 0.21:
                found[CAS] = f"doi:{doi}"
        return found

    def _components(self, row: Row, count: int) -> list[Identity] | None:
        found = [_molecule(row[f"cas{i}"], self._inchis.get(row[f"name{i}"], "")) for i in range(1, count + 1)]
        known = [identity for identity in found if identity]
        return known if len({identity.CAS for identity in known}) == count else None

    def _saturated_liquids(self) -> Iterator[tuple[PairKey, Point]]:
        columns = "name1 cas1 name2 cas2 T_K P_Pa x1_molfrac x2_molfrac w1_massfrac w2_massfrac citation"
        for place, row in read_rows(self._folder, "lle_binary.csv", columns):
            if not (pair := self._components(row, 2)) or not (T := _temperature(place, row)):
                continue
            if row["x1_molfrac"]:
                amounts = [number(place, row, f"x{i}_molfrac", 0, 1) for i in (1, 2)]
            else:
                amounts = [number(place, row, f"w{i}_massfrac", 0, 1) / pair[i - 1].MW for i in (1, 2)]
            if min(amounts) > 0:
                key = pair_key(pair[0].CAS, pair[1].CAS)
                u = math.log(amounts[0] / amounts[1]) * (1 if key[0] == pair[0].CAS else -1)
                yield key, Point(T, u, row["citation"])

    def _limiting_coefficients(self) -> Iterator[tuple[PairKey, Point]]:
        columns = "solute_cas solvent_cas T_K gamma_inf origin_code"
        origins = {"J": "Moine, Jaubert et al.", "T": "NIST TDE", "Y": "Yaws"}
        for place, row in read_rows(self._folder, "gamma_infinite_water.csv", columns):
            solute, solvent = _molecule(row["solute_cas"], ""), _molecule(row["solvent_cas"], "")
            if solute and solvent and solute != solvent and (T := _temperature(place, row)):
                key = pair_key(solute.CAS, solvent.CAS)
                source = f"{origins.get(row['origin_code'], row['origin_code'])} (through PGL 6th ed.)"
                ln_gamma = math.log(number(place, row, "gamma_inf", 1e-6))
                yield key, Point(T, ln_gamma, source, key.index(solute.CAS))

    def _ternaries(self) -> Iterator[TieLine]:
        fractions = [[f"x{i}_phase{phase}_molfrac" for i in (1, 2, 3)] for phase in ("I", "II")]
        columns = " ".join(["name1 cas1 name2 cas2 name3 cas3 T_K P_Pa citation", *fractions[0], *fractions[1]])
        for place, row in read_rows(self._folder, "lle_ternary.csv", columns):
            if (system := self._components(row, 3)) and (T := _temperature(place, row)):
                phases = np.array([[number(place, row, c, -1e-3, 1.001) for c in phase] for phase in fractions])
                phases = np.where(phases > 1e-12, phases, 0.0)  # a fraction found by difference may be noise
                order = sorted(range(3), key=[canonical_order(c.CAS) for c in system].__getitem__)
                phases = phases[:, order] / phases.sum(axis=1, keepdims=True)
                yield TieLine(tuple(system[i].CAS for i in order), T, phases, row["citation"])


def _temperature(place: str, row: Row) -> float | None:
    """The row's temperature, if the row lies within the tables' scope."""
    T = number(place, row, "T_K", 1)
    return (
        T
        if _LOWEST_T <= T <= _HIGHEST_T and (not row.get("P_Pa") or number(place, row, "P_Pa") <= _HIGHEST_P)
        else None
    )


def name_of(CAS: str) -> str:
    return identify(CAS).name
