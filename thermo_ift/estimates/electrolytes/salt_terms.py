"""What a salt does to a tension, a volume and a solubility: tabulated Langmuir terms, and estimates for the rest."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from thermo_ift.io.package_data import Row
from thermo_ift.models import salt_estimate
from thermo_ift.numerics.arrays import Floats, Value
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import ANY_T, cited
from thermo_ift.substances.ions import charge, counts, table
from thermo_ift.substances.properties import molar_volume
from thermo_ift.substances.substance import Substance

LINEAR = 7.0  # mol/kg of charge. Up to this, a salt's estimated rise in tension is proportional to its molality.
_MAX_TYPICAL_CHARGE = 3  # The table has a typical ion of each charge up to this.
_PITZER_B = 1.2  # (kg/mol)^0.5, in the Debye-Hueckel term


class Term(NamedTuple):
    """The Langmuir term of a pair of species, for the equations in `models.langmuir`.

    Attributes
    ----------
    species : tuple[str, str]
        The names of the two species.
    Gamma : tuple of float
        The temperature coefficients of the surface excess at saturation, which is in mol/m^2.
    K : tuple of float
        The temperature coefficients of the adsorption constant, which has no unit.
    tier : str
        "fitted", "published" or "estimated".
    source : str
        Where the term came from, in the words of a result's sources.
    m_max : float
        The molality up to which the term is evaluated, [mol/kg]
    m_known : float
        The molality up to which there is evidence, [mol/kg]
    T_range : tuple[float, float]
        The range of the data, [K]
    beyond : float, optional
        The slope at which the tension goes on beyond `m_max`, [N/m for each mol/kg]
    error : float
        The standard error at `m_max`, [N/m]
    note : str
        A remark on the term, such as why it is doubtful.
    curve : callable, optional
        It stands in for a term that needs more than the brine's activities. From T and the molality, it returns the
        rise in tension and its standard error, [N/m]
    is_given : bool
        Whether it is the user's own.
    """

    species: tuple[str, str]
    Gamma: tuple[float, ...]
    K: tuple[float, ...]
    tier: str
    source: str
    m_max: float = math.inf
    m_known: float = math.inf
    T_range: tuple[float, float] = ANY_T
    beyond: float | None = None
    error: float = 0.0
    note: str = ""
    curve: Callable[[Floats, Floats], tuple[Floats, Floats]] | None = None
    is_given: bool = False


def _from_row(row: Row) -> Term:
    """Return the term in a table's row, converted from mmol/m^2 and mN/m."""
    first, second = row.get("species", "").split() or (row["cation"], row["anion"])
    return Term(
        species=(first, second),
        Gamma=(float(row["Gamma1"]) * 1e-3, float(row["Gamma2"]) * 1e-3),
        K=(float(row["K1"]),),
        tier=row.get("tier", "published"),
        source=row["source"],
        m_max=float(row["m_max"]),
        m_known=float(row.get("m_known", row["m_max"])),
        T_range=(float(row["Tmin"]), float(row["Tmax"])),
        beyond=float(row["beyond"]) * 1e-3 if "beyond" in row else None,
        error=float(row["deviation"] or 0.0) * 1e-3,
        note=row.get("note", ""),
    )


def tabulated_term(database: Database, name: str, solvents: frozenset[str], cation: str, anion: str) -> Term | None:
    """Return a salt's term in the table `name`, for the solvents with these keys, or None if it has none."""

    def index() -> dict[tuple[frozenset[str], str, str], Term]:
        terms = {}
        for row in database.rows(name):
            row_solvents = frozenset((row["solvent1"], row["solvent2"]))
            terms[row_solvents, row["cation"], row["anion"]] = _from_row(row)
        return terms

    return database.derived(("salt terms", name), index).get((solvents, cation, anion))


def given_terms(database: Database, solvents: frozenset[str], surface: bool) -> list[Term]:
    """Return the user's terms for the solvents with these keys: against air if `surface`, and else between them."""
    return [
        Term(
            species=(entry.species[0], entry.species[1]),
            Gamma=entry.Gamma,
            K=entry.K,
            tier="fitted",
            source=cited(entry.source),
            m_known=entry.m_max or math.inf,
            T_range=entry.T_range or ANY_T,
            is_given=True,
        )
        for entry in database.given_salt_terms(solvents, surface)
    ]


def _ion_row(database: Database, ion: str) -> Row:
    """Return an ion's row of estimates. An ion that has none takes that of a typical ion of its charge."""
    rows = database.derived("ion rows", lambda: {row["ion"]: row for row in database.rows("ion_estimates")})
    if ion in rows:
        return rows[ion]
    typical_charge = min(max(charge(ion), -_MAX_TYPICAL_CHARGE), _MAX_TYPICAL_CHARGE)
    return rows[f"any{typical_charge:+}"]


def estimated_slope(database: Database, cation: str, anion: str) -> tuple[float, float]:
    """Return the rise of water's surface tension at 25 C for each mol/kg of a salt, and its standard error, in N/m.

    The slope is a sum over the ions. Its error is theirs, and that of the sum rule itself, in quadrature.
    """
    cation_count, anion_count = counts(cation, anion)
    cation_row = _ion_row(database, cation)
    anion_row = _ion_row(database, anion)
    slope = cation_count * float(cation_row["slope"]) + anion_count * float(anion_row["slope"])
    error = math.hypot(
        cation_count * float(cation_row["slope_error"]),
        anion_count * float(anion_row["slope_error"]),
        database.constant("salt_estimate_error") * (cation_count + anion_count) / 2,
    )
    return slope * 1e-3, error * 1e-3


def estimated_rise(database: Database, cation: str, anion: str, T: Floats, m: Floats) -> Floats:
    """Return the estimated rise of water's surface tension, in N/m, at the molalities m of a salt."""
    charge_per_formula = counts(cation, anion)[0] * charge(cation)
    slope, _ = estimated_slope(database, cation, anion)
    return salt_estimate.tension_rise(T, m, slope, m_linear=LINEAR / charge_per_formula)


def apparent_volume(database: Database, molalities: Mapping[str, Floats]) -> Value:
    """Return the volume in m^3 that these ions add to a kilogram of water at 25 C."""
    ionic_strength = sum(0.5 * charge(ion) ** 2 * m for ion, m in molalities.items())
    dilute = sum(float(_ion_row(database, ion)["volume"]) * m for ion, m in molalities.items() if charge(ion))
    excess = database.constant("salt_volume_slope") * crowding(ionic_strength)
    return (dilute + excess) * 1e-6


def crowding(strength: Value) -> Value:
    """Return I ln(1 + b sqrt(I)) / b, the Debye-Hueckel form of the excess volume at the ionic strength I."""
    return strength * np.log1p(_PITZER_B * np.sqrt(strength)) / _PITZER_B


def _salting_constant(ion: str) -> float:
    """Return Weisenberger and Schumpe's constant of an ion. One that has none takes the mean of those of its charge."""
    rows = table()
    if ion in rows and rows[ion]["salting"]:
        return float(rows[ion]["salting"])
    same_charge = [row for other, row in rows.items() if charge(other) == charge(ion)]
    constants = [float(row["salting"]) for row in same_charge if row["salting"]]
    return float(np.mean(constants)) if constants else 0.0


def salting_strength(molalities: Mapping[str, Floats]) -> Value:
    """Return the molality of NaCl that salts out as much as these ions, by Weisenberger and Schumpe's constants."""
    salting_out = sum(_salting_constant(ion) * m for ion, m in molalities.items())
    return salting_out / (_salting_constant("Na+") + _salting_constant("Cl-"))


def setschenow(database: Database, compound: Substance) -> float:
    """Return the rise of a compound's ln gamma in water for each mol/kg of NaCl, estimated from its molar volume."""
    volume = molar_volume(compound, T_ROOM) * 1e6  # cm^3/mol
    log10_slope = database.constant("setschenow_constant") + database.constant("setschenow_per_volume") * volume
    return math.log(10) * log10_slope
