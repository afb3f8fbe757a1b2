"""Poly(ethylene glycol) with water and a salt, in the mixed-solvent model."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift.bulk.electrolyte.dissociation import Apparent
from thermo_ift.bulk.electrolyte.mixed_solvent import SHAPES
from thermo_ift.estimates.electrolytes.ion_pairs import aqueous_pair, with_pairs
from thermo_ift.estimates.electrolytes.salt_terms import salting_strength
from thermo_ift.estimates.electrolytes.species import H2O, TRENDS, WATER_VOLUME, Molecule
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.database import Database
from thermo_ift.substances.ions import charge, counts, salt_name
from thermo_ift.substances.polymers import PEG_DENSITY
from thermo_ift.substances.substance import Substance

PEG = "PEG"
SALT = slice(5, 7)  # the coefficients that differ from salt to salt
_LIGHTEST, _HEAVIEST = 1000, 40000  # g/mol


class PolymerTerms(NamedTuple):
    """With water: Flory's chi and its trend with T, the same for its rise with the polymer, and that of the end groups.

    With the salt: the term of an ion and its trend, then those of both ions, and of an ion between two segments.
    """

    coefficients: Floats
    tier: str
    source: str
    T_range: tuple[float, float]


def segments_of(polymer: Substance) -> float:
    return polymer.MW * 1e-3 / PEG_DENSITY / WATER_VOLUME


def strength_of(cation: str, anion: str) -> float:
    """The salting out of one of a salt's ions, in the mean."""
    salt = dict(zip((cation, anion), np.array(counts(cation, anion), float), strict=True))
    return float(salting_strength(salt) / sum(salt.values()))


def terms_of(database: Database, polymer: Substance, cation: str, anion: str) -> PolymerTerms:
    """A row for this very polymer comes before one for any."""
    if not _LIGHTEST <= polymer.MW <= _HEAVIEST:
        raise MissingDataError(f"Two aqueous liquids are covered from PEG{_LIGHTEST} to PEG{_HEAVIEST} only.")
    rows = [row for row in database.rows("polymer_salts") if (row["cation"], row["anion"]) == (cation, anion)]
    for row in (row for name in (polymer.name, PEG) for row in rows if row["polymer"] == name):
        T_range = float(row["Tmin"]), float(row["Tmax"])
        return PolymerTerms(np.array(row["coefficients"].split(), float), "fitted", row["source"], T_range)
    if charge(anion) != -2 or cation == "H+" or aqueous_pair(database, cation, anion).tier == "estimated":
        raise MissingDataError(
            f"It is not known how {salt_name(cation, anion)} parts {polymer.name} from water. The common sulfates, "
            "carbonates and hydrogen phosphates are covered."
        )
    coefficients = estimated_terms(
        [row for row in database.rows("polymer_salts") if row["polymer"] == PEG], cation, anion
    )
    return PolymerTerms(
        coefficients, "estimated", "from the salts with tie lines, by its salting out", (288.15, 308.15)
    )


def estimated_terms(rows: Sequence[Row], cation: str, anion: str) -> Floats:
    """The median of the rows, with the ions' term on a line through their salting out."""
    known = np.array([row["coefficients"].split() for row in rows], float)
    line = np.polyfit([strength_of(row["cation"], row["anion"]) for row in rows], known[:, SALT.start], 1)
    coefficients = np.median(known, axis=0)
    coefficients[SALT.start] = np.polyval(line, strength_of(cation, anion))
    return np.asarray(coefficients)


def polymer_liquid(
    database: Database, polymer: Substance, pair: tuple[str, str], values: Floats
) -> Callable[[Floats], Apparent]:
    """Of water, the polymer and the salt, at given temperatures. `values` are the coefficients of `PolymerTerms`."""

    def term(level: float, trend: float = 0.0) -> Floats:
        coefficients = np.zeros((TRENDS, SHAPES))
        coefficients[:2, 0] = level, level + trend
        return coefficients

    segments = segments_of(polymer)
    base = with_pairs(database, [Molecule(H2O), Molecule(PEG, segments * WATER_VOLUME, segments=segments)], pair)
    contacts = {
        (H2O, PEG): term(values[0] + values[4] / segments, values[1]),
        (H2O, PEG, PEG): term(*values[2:4]),
        (PEG, *pair): term(values[7]),
    } | {(PEG, ion): term(*values[SALT]) for ion in pair}
    contacts |= {(PEG, PEG, ion): term(values[8]) for ion in pair}
    formulas = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, *counts(*pair)]], float)
    electrolyte = replace(base, contacts={**base.contacts, **contacts})
    return lambda T: Apparent(electrolyte.at(T), formulas)
