"""Pitzer's parameters for a set of ions: the USGS's, else May et al.'s, else those of similar salts."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np

from thermo_ift.bulk.electrolyte.brine import PitzerBrine
from thermo_ift.bulk.electrolyte.pitzer import Coefficients
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.substances.ions import charge, counts

_NAMES = ("B0", "B1", "B2", "C0")
_MISFITS = {("Ba+2", "Cl-")}  # the USGS's values miss its measured activity coefficients by 13 %
_USUAL_STRENGTH = 6.0  # mol/kg, up to which Pitzer's equations hold as a rule


class PitzerPair(NamedTuple):
    coefficients: Floats
    tier: str
    source: str
    m_max: float
    sure: float  # as far as these very coefficients hold

    @property
    def has_trend(self) -> bool:
        return bool(self.coefficients[:, 1:].any())


def _usgs(database: Database) -> dict[tuple[str, frozenset[str]], Row]:
    rows = database.rows("pitzer_usgs")
    return database.derived("USGS", lambda: {(row["parameter"], frozenset(row["ions"].split())): row for row in rows})


def _terms(row: Row | None) -> Floats:
    return np.array([float(row[f"A{i}"]) if row else 0.0 for i in range(6)])


def pitzer_pair(database: Database, cation: str, anion: str) -> PitzerPair:
    return database.derived(("Pitzer pair", cation, anion), lambda: _find_pair(database, cation, anion))


def _find_pair(database: Database, cation: str, anion: str) -> PitzerPair:
    may = {(row["cation"], row["anion"]): row for row in database.rows("pitzer_may")}
    own, usgs = may.get((cation, anion)), [_usgs(database).get((name, frozenset((cation, anion)))) for name in _NAMES]
    m_max = float(own["m_max"]) if own else _USUAL_STRENGTH / abs(charge(cation) * charge(anion))
    if usgs[0] and (cation, anion) not in _MISFITS:
        return PitzerPair(
            np.array([_terms(row) for row in usgs]), "published", usgs[0]["source"], m_max, min(m_max, 6.0)
        )
    like = [row for (c, a), row in may.items() if (charge(c), charge(a)) == (charge(cation), charge(anion))]
    like = like or [row for (c, a), row in may.items() if {charge(c), -charge(a)} == {charge(cation), -charge(anion)}]
    rows = [own] if own else [row for row in like if row["anion"] == anion] or like
    values = np.median([[float(row[name]) for name in _NAMES] for row in rows], axis=0) if rows else np.zeros(4)
    coefficients = np.outer(values, np.eye(6)[0])
    if own:
        return PitzerPair(coefficients, "published", f"{own['source']}, at 25 C", m_max, m_max)
    coefficients[2] = 0.0  # ion pairing is too particular to carry over
    return PitzerPair(coefficients, "estimated", "the median of salts of its charges", min(m_max, 2.0), min(m_max, 2.0))


def _coefficients(database: Database, species: tuple[str, ...]) -> Coefficients:
    def build() -> Coefficients:
        charges, places = [charge(name) for name in species], range(len(species))
        pairs = {
            (c, a): pitzer_pair(database, species[c], species[a]).coefficients
            for c, a in product(places, places)
            if charges[c] > 0 > charges[a]
        }

        def mixing(name: str, size: int) -> dict[Any, Floats]:
            found = {
                k: _usgs(database).get((name, frozenset(species[i] for i in k))) for k in combinations(places, size)
            }
            return {key: _terms(row) for key, row in found.items() if row}

        return Coefficients(charges, pairs, mixing("THETA", 2), mixing("PSI", 3))

    return database.derived(("Pitzer", species), build)


def ln_constant(row: Row, T: Floats) -> Floats:
    """Of a row of the table of minerals, or of acids."""
    a = [float(value) for value in row["coefficients"].split()]
    return np.asarray(np.log(10) * (a[0] + a[1] * T + (a[2] + a[4] / T) / T + a[5] * T**2) + a[3] * np.log(T))


def minerals(database: Database, ions: Sequence[str]) -> Iterator[Row]:
    return (row for row in database.rows("minerals") if set(row["ions"].split()) <= set(ions))


def pitzer_brine(database: Database) -> PitzerBrine:
    return PitzerBrine(partial(_coefficients, database), partial(ln_constant, database.rows("acid_constants")[0]))


def single_salt(database: Database, cation: str, anion: str, T: Floats, m: Floats) -> tuple[Floats, Floats]:
    """ln of the mean activity coefficient, and the osmotic coefficient."""
    salt = dict(zip((cation, anion), counts(cation, anion), strict=True))
    found, total = pitzer_brine(database).activities(T, {}, {ion: n * m for ion, n in salt.items()}), sum(salt.values())
    ln_gamma = sum(n * np.log(found[ion] / (n * m)) for ion, n in salt.items()) / total
    return np.asarray(ln_gamma), -np.log(found["H2O"]) / (WATER_MASS * total * m)


def pitzer_reach(database: Database, cation: str, anion: str) -> float:
    """The molality beyond which the equations run away, and are not asked."""
    return max(pitzer_pair(database, cation, anion).m_max, 7.0 / (counts(cation, anion)[0] * charge(cation)))
