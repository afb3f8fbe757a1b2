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
from thermo_ift.estimates.electrolytes.species import H2O, PROTON, TRENDS, WATER_VOLUME, Contact, Molecule
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.database import Database
from thermo_ift.substances.ions import charge, counts, salt_name
from thermo_ift.substances.polymers import PEG_DENSITY
from thermo_ift.substances.substance import Substance

PEG = "PEG"  # the polymer's name as a species, and in the table's rows that hold for any molar mass
SALT = slice(5, 7)  # The coefficients that differ from salt to salt: `ion` and `ion_trend` of `_Coefficients`.

# The molar masses that are covered, in g/mol.
_MIN_MW = 1000
_MAX_MW = 40000
_ESTIMATE_T_RANGE = (288.15, 308.15)  # K. Outside it, estimated terms count as extrapolated; assumed.


class _Coefficients(NamedTuple):
    """The nine coefficients of a polymer with water and a salt, in the table's order. A trend is a term in T."""

    chi: float  # Flory's chi of a segment with water
    chi_trend: float
    chi_rise: float  # the rise of chi with the fraction of polymer
    chi_rise_trend: float
    end_groups: float  # what the end groups add to chi, times the number of segments
    ion: float  # the contact of a segment with either ion
    ion_trend: float
    both_ions: float  # the contact of a segment with both ions
    bridging_ion: float  # the contact of an ion between two segments


class PolymerTerms(NamedTuple):
    """The parameters of a polymer with water and one salt."""

    coefficients: Floats  # in the order of `_Coefficients`
    tier: str
    source: str
    T_range: tuple[float, float]  # K


def segments_of(polymer: Substance) -> float:
    """Return the number of segments of water's size in a molecule of the polymer."""
    return polymer.MW * 1e-3 / PEG_DENSITY / WATER_VOLUME


def _salting_per_ion(cation: str, anion: str) -> float:
    """Return the mean salting-out strength of a salt's ions."""
    formula = dict(zip((cation, anion), np.array(counts(cation, anion), float), strict=True))
    return float(salting_strength(formula) / sum(formula.values()))


def terms_of(database: Database, polymer: Substance, cation: str, anion: str) -> PolymerTerms:
    """Return the terms of a polymer and a salt: fitted for this molar mass, else for any, else estimated.

    `MissingDataError` is raised for a polymer or a salt that the estimate does not cover.
    """
    if not _MIN_MW <= polymer.MW <= _MAX_MW:
        raise MissingDataError(f"Two aqueous liquids are covered from PEG{_MIN_MW} to PEG{_MAX_MW} only.")
    rows = database.rows("polymer_salts")
    for name in (polymer.name, PEG):
        for row in rows:
            if (row["polymer"], row["cation"], row["anion"]) == (name, cation, anion):
                coefficients = np.array(row["coefficients"].split(), float)
                return PolymerTerms(coefficients, "fitted", row["source"], (float(row["Tmin"]), float(row["Tmax"])))

    if charge(anion) != -2 or cation == PROTON or aqueous_pair(database, cation, anion).tier == "estimated":
        raise MissingDataError(
            f"It is not known how {salt_name(cation, anion)} parts {polymer.name} from water. The common sulfates, "
            "carbonates and hydrogen phosphates are covered."
        )
    coefficients = estimated_terms([row for row in rows if row["polymer"] == PEG], cation, anion)
    source = "from the salts with tie lines, by its salting out"
    return PolymerTerms(coefficients, "estimated", source, _ESTIMATE_T_RANGE)


def estimated_terms(rows: Sequence[Row], cation: str, anion: str) -> Floats:
    """Return the coefficients of a salt without tie lines, from the rows of other salts.

    They are the median of the rows, but for the contact of a segment with an ion. That lies on a straight line in the
    salts' salting-out strength.
    """
    known = np.array([row["coefficients"].split() for row in rows], float)
    strengths = [_salting_per_ion(row["cation"], row["anion"]) for row in rows]
    line = np.polyfit(strengths, known[:, SALT.start], 1)
    coefficients = np.median(known, axis=0)
    coefficients[SALT.start] = np.polyval(line, _salting_per_ion(cation, anion))
    return np.asarray(coefficients)


def _contact(at_room: float, trend: float = 0.0) -> Floats:
    """Return the coefficients of a contact whose strength is at_room + trend (1 - 298.15 K / T)."""
    coefficients = np.zeros((TRENDS, SHAPES))
    coefficients[0, 0] = at_room
    coefficients[1, 0] = at_room + trend
    return coefficients


def _polymer_contacts(terms: _Coefficients, segments: float, ions: tuple[str, str]) -> dict[Contact, Floats]:
    """Return the contacts of the polymer's segments with water and with the two ions."""
    contacts: dict[Contact, Floats] = {
        (H2O, PEG): _contact(terms.chi + terms.end_groups / segments, terms.chi_trend),
        (H2O, PEG, PEG): _contact(terms.chi_rise, terms.chi_rise_trend),
        (PEG, *ions): _contact(terms.both_ions),
    }
    for ion in ions:
        contacts[PEG, ion] = _contact(terms.ion, terms.ion_trend)
    for ion in ions:
        contacts[PEG, PEG, ion] = _contact(terms.bridging_ion)
    return contacts


def polymer_liquid(
    database: Database, polymer: Substance, pair: tuple[str, str], values: Floats
) -> Callable[[Floats], Apparent]:
    """Return a function of T that gives the liquid of three components: water, the polymer and the salt.

    `pair` names the salt's cation and anion, and `values` are the coefficients of its `PolymerTerms`.
    """
    segments = segments_of(polymer)
    solvents = [Molecule(H2O), Molecule(PEG, segments * WATER_VOLUME, segments=segments)]
    brine = with_pairs(database, solvents, pair)
    contacts = {**brine.contacts, **_polymer_contacts(_Coefficients(*values), segments, pair)}
    electrolyte = replace(brine, contacts=contacts)

    # Each row is a component in terms of water, the polymer, the cation and the anion.
    formulas = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, *counts(*pair)]], float)
    return lambda T: Apparent(electrolyte.at(T), formulas)
