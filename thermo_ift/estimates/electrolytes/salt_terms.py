"""What a salt does at an interface and to a solubility: tabulated Langmuir terms, and the estimates for the rest."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats, Value
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import ANY_T, cited
from thermo_ift.substances.ions import charge, counts, table
from thermo_ift.substances.properties import molar_volume
from thermo_ift.substances.substance import Substance

LINEAR = 7.0  # mol/kg of charge, up to which a salt's rise is a line


class Term(NamedTuple):
    """Gamma, in mol/m^2, and K of a pair of species. Beyond `m_max` the tension goes on at the slope `beyond`.

    `m_known` is as far as there is evidence. `error` is a standard error in N/m that holds at `m_max`. A term that
    needs more than the brine's activities has a `curve`: from T and molality, the rise and its standard error.
    """

    species: tuple[str, str]
    Gamma: tuple[float, ...]
    K: tuple[float, ...]
    tier: str
    source: str
    m_max: float = math.inf
    m_known: float = math.inf
    T_range: tuple[float, float] = (0.0, math.inf)
    beyond: float | None = None
    error: float = 0.0
    note: str = ""
    curve: Callable[[Floats, Floats], tuple[Floats, Floats]] | None = None
    is_given: bool = False  # by the user


def term_of(row: Row, tier: str) -> Term:
    first, second = row.get("species", "").split() or (row["cation"], row["anion"])
    return Term(
        (first, second),
        (float(row["Gamma1"]) * 1e-3, float(row["Gamma2"]) * 1e-3),
        (float(row["K1"]),),
        row.get("tier", tier),
        row["source"],
        float(row["m_max"]),
        float(row.get("m_known", row["m_max"])),
        (float(row["Tmin"]), float(row["Tmax"])),
        float(row["beyond"]) * 1e-3 if "beyond" in row else None,
        float(row["deviation"] or 0.0) * 1e-3,
        row.get("note", ""),
    )


def tabulated_term(database: Database, name: str, solvents: frozenset[str], cation: str, anion: str) -> Term | None:
    def index() -> dict[tuple[frozenset[str], str, str], Term]:
        return {
            (frozenset((row["solvent1"], row["solvent2"])), row["cation"], row["anion"]): term_of(row, "published")
            for row in database.rows(name)
        }

    return database.derived(("salt terms", name), index).get((solvents, cation, anion))


def _ion_row(database: Database, ion: str) -> Row:
    """An ion of the user's own takes the row of a typical one of its charge."""
    rows = database.derived("ion rows", lambda: {row["ion"]: row for row in database.rows("ion_estimates")})
    return rows.get(ion) or rows[f"any{min(max(charge(ion), -3), 3):+}"]


def estimated_slope(database: Database, cation: str, anion: str) -> tuple[float, float]:
    """The rise of water's surface tension at 25 C for each mol/kg of a salt, and its standard error, [N/m]."""
    parts = [(n, _ion_row(database, ion)) for n, ion in zip(counts(cation, anion), (cation, anion), strict=True)]
    slope = sum(n * float(row["slope"]) for n, row in parts)
    errors = [n * float(row["slope_error"]) for n, row in parts]
    return slope * 1e-3, math.hypot(
        *errors, database.constant("salt_estimate_error") * sum(n for n, _ in parts) / 2
    ) * 1e-3


def estimated_rise(database: Database, cation: str, anion: str, T: Floats, m: Floats) -> Floats:
    """In proportion to T and molality; in a very strong brine it levels off, as that of LiCl does."""
    linear = LINEAR / (counts(cation, anion)[0] * charge(cation))
    effective = np.minimum(m, linear) + linear * np.log(np.maximum(m / linear, 1.0))
    return np.asarray(estimated_slope(database, cation, anion)[0] / T_ROOM * T * effective)


def apparent_volume(database: Database, molalities: Mapping[str, Floats]) -> Value:
    """What the ions add to the volume of a kilogram of water at 25 C, [m^3]."""
    strength = sum(0.5 * charge(ion) ** 2 * m for ion, m in molalities.items())
    own = sum(float(_ion_row(database, ion)["volume"]) * m for ion, m in molalities.items() if charge(ion))
    return (own + database.constant("salt_volume_slope") * crowding(strength)) * 1e-6


def crowding(strength: Value) -> Value:
    """The Debye-Hueckel shape of the excess volume."""
    return strength * np.log1p(1.2 * np.sqrt(strength)) / 1.2


def salting_strength(molalities: Mapping[str, Floats]) -> Value:
    """The molality of NaCl that salts out as much, by Weisenberger and Schumpe's constants."""

    def h(ion: str) -> float:
        alike = [row["salting"] for other, row in table().items() if charge(other) == charge(ion) and row["salting"]]
        return float(table().get(ion, {}).get("salting") or np.mean([float(value) for value in alike] or [0.0]))

    return sum(h(ion) * m for ion, m in molalities.items()) / (h("Na+") + h("Cl-"))


def setschenow(database: Database, compound: Substance) -> float:
    """The rise of ln gamma in water for each mol/kg of NaCl, from the compound's size."""
    volume = molar_volume(compound, T_ROOM) * 1e6
    return math.log(10) * (
        database.constant("setschenow_constant") + database.constant("setschenow_per_volume") * volume
    )


def given_terms(database: Database, solvents: frozenset[str], surface: bool) -> list[Term]:
    """The user's own terms for the solvents with these keys."""
    return [
        Term(
            (term.species[0], term.species[1]),
            term.Gamma,
            term.K,
            "fitted",
            cited(term.source),
            m_known=term.m_max or math.inf,
            T_range=term.T_range or ANY_T,
            is_given=True,
        )
        for term in database.given_salt_terms(solvents, surface)
    ]
