"""Measured surface tensions of pure liquids and mixtures, read from a folder and from Oliveira's published table."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from thermo_ift.estimates.solubility.mutual import canonical_order
from thermo_ift.fitting.measurements import number, read_rows
from thermo_ift.io.package_data import Row
from thermo_ift.parameters.database import Database
from thermo_ift.substances.ionic_liquids import ionic_liquid
from thermo_ift.substances.substance import liquid_key
from thermo_ift_adapters.identifiers import identify_record

_MAX_T = 600.0  # K. Hotter points are left out.
_MAX_TENSION = 4  # N/m. The files hold molten metals too, but a larger number is a mistake in the units.
_FRACTION_LIMITS = (-1e-3, 1.001)  # A mole fraction found by difference may lie just outside 0 to 1.
_ORGANIC_CATION_SMILES = ("N+]", "n+]", "P+]", "H+]")


class Liquid(NamedTuple):
    """A measured liquid. Its key is a molecule's CAS number, or an ionic liquid's name."""

    key: str
    name: str
    smiles: str


class Point(NamedTuple):
    """A surface tension in N/m at T in K. The mole fractions `xs` are in the order of their system's keys."""

    T: float
    xs: tuple[float, ...]
    sigma: float
    source: str


Systems = Mapping[tuple[str, ...], Sequence[Point]]  # by the keys of the components present, in canonical order


class _Record(NamedTuple):
    """A point as its source gives it, with each component's name, CAS number and mole fraction."""

    components: Sequence[tuple[str, str, float]]
    T: float
    sigma: float
    source: str


def is_CAS_number(key: str) -> bool:
    """Return whether a liquid's key is a molecule's CAS number, and not the name of an ionic liquid."""
    return key.replace("-", "").isdigit()


class SurfaceMeasurements:
    """The points of every system whose components are all covered, each point once.

    `systems` holds them by the keys of the components present, and `liquids` says what each key stands for.
    """

    def __init__(self, folder: Path, database: Database) -> None:
        components = read_rows(folder, "surface_components.csv", "name smiles inchi")
        self._structures = {row["name"]: row for _, row in components}
        self._keys: dict[tuple[str, str], str | None] = {}
        self.liquids: dict[str, Liquid] = {}

        systems = defaultdict(list)
        for record in (*_pure_records(folder), *_mixture_records(folder), *_oliveira_records(database)):
            composition = self._composition(record)
            if composition and record.T < _MAX_T and record.sigma > 0:
                total = sum(composition.values())
                xs = tuple(x / total for x in composition.values())
                systems[tuple(composition)].append(Point(record.T, xs, record.sigma, record.source))
        self.systems = {keys: list(dict.fromkeys(points)) for keys, points in sorted(systems.items())}

    def of_size(self, N: int) -> dict[tuple[str, ...], list[Point]]:
        """Return the systems of N components."""
        return {keys: points for keys, points in self.systems.items() if len(keys) == N}

    def _composition(self, record: _Record) -> dict[str, float] | None:
        """Return the mole fractions present, by key in canonical order. None if one is not covered or comes twice."""
        present = [(self._key(name, CAS), x) for name, CAS, x in record.components if x > 0]
        fractions = {key: x for key, x in present if key}
        if len(fractions) < len(present):
            return None
        return {key: fractions[key] for key in sorted(fractions, key=canonical_order)}

    def _key(self, name: str, CAS: str) -> str | None:
        """Return a component's key, and enter it in `liquids`. None if it is not covered."""
        if (name, CAS) not in self._keys:
            liquid = _identified(name, CAS, self._structures.get(name, {}))
            if liquid:
                self.liquids.setdefault(liquid.key, liquid)
            self._keys[name, CAS] = liquid.key if liquid else None
        return self._keys[name, CAS]


def _identified(name: str, CAS: str, structure: Row) -> Liquid | None:
    """Return a molecule that chemicals knows, or a salt of an organic cation. None for any other component."""
    if known := ionic_liquid(name):
        return Liquid(known.name, known.name, known.smiles)

    smiles = structure.get("smiles", "")
    if "." in smiles:
        has_organic_cation = "ium " in name and any(part in smiles for part in _ORGANIC_CATION_SMILES)
        return Liquid(liquid_key(name), name, smiles) if has_organic_cation else None

    identity = identify_record(CAS, structure.get("inchi", ""))
    if identity and "." not in identity.smiles:
        return Liquid(identity.CAS, identity.name, identity.smiles)
    return None


def _pure_records(folder: Path) -> Iterator[_Record]:
    for location, row in read_rows(folder, "surface_pure.csv", "name CAS T_K sigma_N_per_m doi"):
        yield _record_of(location, row, [(row["name"], row["CAS"], 1.0)])


def _mixture_records(folder: Path) -> Iterator[_Record]:
    columns = " ".join(f"name{i} CAS{i} x{i}_molfrac" for i in (1, 2, 3)) + " T_K sigma_N_per_m doi"
    for location, row in read_rows(folder, "surface_mixtures.csv", columns):
        components = [
            (row[f"name{i}"], row[f"CAS{i}"], number(location, row, f"x{i}_molfrac", *_FRACTION_LIMITS))
            for i in (1, 2, 3)
            if row[f"name{i}"]
        ]
        yield _record_of(location, row, components)


def _record_of(location: str, row: Row, components: Sequence[tuple[str, str, float]]) -> _Record:
    T = number(location, row, "T_K", 1)
    sigma = number(location, row, "sigma_N_per_m", 0, _MAX_TENSION)
    return _Record(components, T, sigma, f"doi:{row['doi']}")


def _oliveira_records(database: Database) -> Iterator[_Record]:
    for row in database.rows("oliveira_mixtures"):
        x2 = float(row["x2"])
        components = [(row["name1"], "", 1 - x2), (row["name2"], "", x2)]
        yield _Record(components, float(row["T"]), float(row["sigma"]) * 1e-3, row["source"])
