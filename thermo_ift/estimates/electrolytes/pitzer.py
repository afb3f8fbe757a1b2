"""Pitzer's parameters for a set of ions: the USGS's, else those of May et al., else those of similar salts."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.electrolyte.brine import PitzerBrine
from thermo_ift.bulk.electrolyte.pitzer import Coefficients
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.substances.ions import charge, counts

_PAIR_PARAMETERS = ("B0", "B1", "B2", "C0")  # the tables' names of beta0, beta1, beta2 and C_phi
_BETA2 = _PAIR_PARAMETERS.index("B2")
_TEMPERATURE_TERMS = 6  # of each parameter, as in PHREEQC; the first is its value at 25 C
_REJECTED_USGS_PAIRS = {("Ba+2", "Cl-")}  # The USGS's values miss its measured activity coefficients by 13 %.

_USUAL_MAX_MOLALITY = 6.0  # mol/kg. As a rule, Pitzer's equations hold up to this.
_ESTIMATE_MAX_MOLALITY = 2.0  # mol/kg. The parameters of similar salts are trusted up to this; assumed.
_MIN_CHARGE_LIMIT = 7.0  # mol/kg of charge. The equations are evaluated at least up to this; assumed.


class PitzerPair(NamedTuple):
    """The parameters of a cation and an anion."""

    coefficients: Floats  # a row for each of beta0, beta1, beta2 and C_phi, with a column for each temperature term
    tier: str
    source: str
    m_max: float  # mol/kg, up to which the salt has been described by Pitzer's equations
    m_valid: float  # mol/kg, up to which these particular coefficients hold

    @property
    def depends_on_temperature(self) -> bool:
        return bool(self.coefficients[:, 1:].any())


def _usgs_rows(database: Database) -> Mapping[tuple[str, frozenset[str]], Row]:
    """Return the rows of the USGS's table, keyed by the parameter's name and its ions."""

    def index() -> dict[tuple[str, frozenset[str]], Row]:
        return {(row["parameter"], frozenset(row["ions"].split())): row for row in database.rows("pitzer_usgs")}

    return database.derived("USGS", index)


def _temperature_terms(row: Row | None) -> Floats:
    """Return the temperature terms of one of the USGS's parameters. Without a row they are zero."""
    if row is None:
        return np.zeros(_TEMPERATURE_TERMS)
    return np.array([float(row[f"A{i}"]) for i in range(_TEMPERATURE_TERMS)])


def pitzer_pair(database: Database, cation: str, anion: str) -> PitzerPair:
    """Return the best parameters of a cation and an anion."""
    return database.derived(("Pitzer pair", cation, anion), lambda: _find_pair(database, cation, anion))


def _find_pair(database: Database, cation: str, anion: str) -> PitzerPair:
    may_rows = {(row["cation"], row["anion"]): row for row in database.rows("pitzer_may")}
    may_row = may_rows.get((cation, anion))
    m_max = float(may_row["m_max"]) if may_row else _USUAL_MAX_MOLALITY / abs(charge(cation) * charge(anion))

    usgs_rows = [_usgs_rows(database).get((name, frozenset((cation, anion)))) for name in _PAIR_PARAMETERS]
    beta0_row = usgs_rows[0]
    if beta0_row and (cation, anion) not in _REJECTED_USGS_PAIRS:
        coefficients = np.array([_temperature_terms(row) for row in usgs_rows])
        return PitzerPair(coefficients, "published", beta0_row["source"], m_max, min(m_max, _USUAL_MAX_MOLALITY))
    if may_row:
        return PitzerPair(_median_coefficients([may_row]), "published", f"{may_row['source']}, at 25 C", m_max, m_max)

    coefficients = _median_coefficients(_similar_salts(list(may_rows.values()), cation, anion))
    coefficients[_BETA2] = 0.0  # Ion pairing is too particular to a salt to carry over.
    m_max = min(m_max, _ESTIMATE_MAX_MOLALITY)
    return PitzerPair(coefficients, "estimated", "the median of salts of its charges", m_max, m_max)


def _similar_salts(rows: Sequence[Row], cation: str, anion: str) -> list[Row]:
    """Return the rows of the salts with the same charges, and of those only the ones with this anion if there are any.

    If no salt has the same charges, those with the two charges exchanged are taken.
    """

    def with_charges(z_cation: int, z_anion: int) -> list[Row]:
        return [row for row in rows if charge(row["cation"]) == z_cation and charge(row["anion"]) == z_anion]

    similar = with_charges(charge(cation), charge(anion)) or with_charges(-charge(anion), -charge(cation))
    return [row for row in similar if row["anion"] == anion] or similar


def _median_coefficients(rows: Sequence[Row]) -> Floats:
    """Return the median of some rows of May et al., as coefficients that do not depend on T. They are zero for none."""
    coefficients = np.zeros((len(_PAIR_PARAMETERS), _TEMPERATURE_TERMS))
    if rows:
        values = [[float(row[name]) for name in _PAIR_PARAMETERS] for row in rows]
        coefficients[:, 0] = np.median(values, axis=0)
    return coefficients


def _coefficients(database: Database, species: tuple[str, ...]) -> Coefficients:
    """Return all parameters of a brine, keyed by the indices of its species."""
    return database.derived(("Pitzer", species), lambda: _assemble(database, species))


def _assemble(database: Database, species: tuple[str, ...]) -> Coefficients:
    charges = [charge(name) for name in species]
    indices = range(len(species))
    usgs_rows = _usgs_rows(database)

    pairs = {}
    for i, j in product(indices, indices):
        if charges[i] > 0 > charges[j]:
            pairs[i, j] = pitzer_pair(database, species[i], species[j]).coefficients
    thetas = {}
    for i, j in combinations(indices, 2):
        row = usgs_rows.get(("THETA", frozenset((species[i], species[j]))))
        if row:
            thetas[i, j] = _temperature_terms(row)
    psis = {}
    for i, j, k in combinations(indices, 3):
        row = usgs_rows.get(("PSI", frozenset((species[i], species[j], species[k]))))
        if row:
            psis[i, j, k] = _temperature_terms(row)
    return Coefficients(charges, pairs, thetas, psis)


def ln_constant(row: Row, T: Floats) -> Floats:
    """Return ln K of the equilibrium in a row of the table of minerals or of acids.

    The row has the coefficients of log10 K = A1 + A2 T + A3 / T + A4 log10 T + A5 / T^2 + A6 T^2.
    """
    A1, A2, A3, A4, A5, A6 = (float(value) for value in row["coefficients"].split())
    return np.asarray(np.log(10) * (A1 + A2 * T + (A3 + A5 / T) / T + A6 * T**2) + A4 * np.log(T))


def minerals(database: Database, ions: Sequence[str]) -> Iterator[Row]:
    """Return the rows of the minerals that could form from these ions."""
    present = set(ions)
    return (row for row in database.rows("minerals") if present.issuperset(row["ions"].split()))


def pitzer_brine(database: Database) -> PitzerBrine:
    """Return Pitzer's model of any brine, with this database's parameters."""
    bisulfate_row = database.rows("acid_constants")[0]
    return PitzerBrine(partial(_coefficients, database), partial(ln_constant, bisulfate_row))


def single_salt(database: Database, cation: str, anion: str, T: Floats, m: Floats) -> tuple[Floats, Floats]:
    """Return ln of a salt's mean activity coefficient in water at the molality m, and the osmotic coefficient."""
    formula = dict(zip((cation, anion), counts(cation, anion), strict=True))
    ion_count = sum(formula.values())
    molalities = {ion: count * m for ion, count in formula.items()}
    activities = pitzer_brine(database).activities(T, {}, molalities)
    ln_gamma = sum(count * np.log(activities[ion] / (count * m)) for ion, count in formula.items()) / ion_count
    osmotic_coefficient = -np.log(activities["H2O"]) / (WATER_MASS * ion_count * m)
    return np.asarray(ln_gamma), osmotic_coefficient


def pitzer_molality_limit(database: Database, cation: str, anion: str) -> float:
    """Return the molality of a salt beyond which Pitzer's equations run away, and are not evaluated."""
    charge_per_formula = counts(cation, anion)[0] * charge(cation)
    return max(pitzer_pair(database, cation, anion).m_max, _MIN_CHARGE_LIMIT / charge_per_formula)
