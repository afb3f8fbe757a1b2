"""Measured surface tensions of pure liquids and mixtures, read from a folder and from the published table."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from thermo_ift.estimates.solubility.mutual import canonical_order
from thermo_ift.fitting.measurements import number, read_rows
from thermo_ift.parameters.database import Database
from thermo_ift.substances.ionic_liquids import ionic_liquid
from thermo_ift.substances.substance import liquid_key
from thermo_ift_adapters.identifiers import identify_record

_HIGHEST_T = 600.0


class Liquid(NamedTuple):
    key: str
    name: str
    smiles: str


class Point(NamedTuple):
    """`xs` follows the order of its system's keys."""

    T: float
    xs: tuple[float, ...]
    sigma: float
    source: str


class SurfaceMeasurements:
    """`systems` maps the keys of the components present, in canonical order, to their points."""

    def __init__(self, folder: Path, database: Database) -> None:
        self._components = {r["name"]: r for _, r in read_rows(folder, "surface_components.csv", "name smiles inchi")}
        self.liquids: dict[str, Liquid] = {}
        self._keys: dict[tuple[str, str], str | None] = {}
        systems: dict[tuple[str, ...], dict[Point, None]] = defaultdict(dict)
        for components, T, sigma, source in (*self._from_folder(folder), *self._published(database)):
            present = [(self._key(name, CAS), x) for name, CAS, x in components if x > 0]
            known = sorted(((key, x) for key, x in present if key), key=lambda item: canonical_order(item[0]))
            if len(dict(known)) == len(present) and T < _HIGHEST_T and sigma > 0:
                keys, xs = zip(*known, strict=True)
                systems[keys][Point(T, tuple(x / sum(xs) for x in xs), sigma, source)] = None
        self.systems = {keys: list(points) for keys, points in sorted(systems.items())}

    def of_size(self, N: int) -> dict[tuple[str, ...], list[Point]]:
        return {keys: points for keys, points in self.systems.items() if len(keys) == N}

    def _key(self, name: str, CAS: str) -> str | None:
        if (name, CAS) not in self._keys:
            liquid = self._liquid(name, CAS)
            self._keys[name, CAS] = liquid and self.liquids.setdefault(liquid.key, liquid).key
        return self._keys[name, CAS]

    def _liquid(self, name: str, CAS: str) -> Liquid | None:
        """Molecules that chemicals knows, and salts of an organic cation. Metals and other salts are not."""
        listed = self._components.get(name, {})
        if known := ionic_liquid(name):
            return Liquid(known.name, known.name, known.smiles)
        if "." in listed.get("smiles", ""):
            organic = "ium " in name and any(sign in listed["smiles"] for sign in ("N+]", "n+]", "P+]", "H+]"))
            return Liquid(liquid_key(name), name, listed["smiles"]) if organic else None
        identity = identify_record(CAS, listed.get("inchi", ""))
        return Liquid(identity.CAS, identity.name, identity.smiles) if identity and "." not in identity.smiles else None

    @staticmethod
    def _from_folder(folder: Path) -> Iterator[tuple[Sequence[tuple[str, str, float]], float, float, str]]:
        for place, row in read_rows(folder, "surface_pure.csv", "name CAS T_K sigma_N_per_m doi"):
            T, sigma = number(place, row, "T_K", 1), number(place, row, "sigma_N_per_m", 0, 4)
            yield [(row["name"], row["CAS"], 1.0)], T, sigma, f"doi:{row['doi']}"
        columns = " ".join(f"name{i} CAS{i} x{i}_molfrac" for i in (1, 2, 3)) + " T_K sigma_N_per_m doi"
        for place, row in read_rows(folder, "surface_mixtures.csv", columns):
            listed = [i for i in (1, 2, 3) if row[f"name{i}"]]
            components = [
                (row[f"name{i}"], row[f"CAS{i}"], number(place, row, f"x{i}_molfrac", -1e-3, 1.001)) for i in listed
            ]
            yield (
                components,
                number(place, row, "T_K", 1),
                number(place, row, "sigma_N_per_m", 0, 4),
                f"doi:{row['doi']}",
            )

    @staticmethod
    def _published(database: Database) -> Iterator[tuple[Sequence[tuple[str, str, float]], float, float, str]]:
        for row in database.rows("oliveira_mixtures"):
            x2 = float(row["x2"])
            components = [(row["name1"], "", 1 - x2), (row["name2"], "", x2)]
            yield components, float(row["T"]), float(row["sigma"]) * 1e-3, row["source"]
