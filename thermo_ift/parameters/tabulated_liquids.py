"""The liquids that the shipped tables know better than chemicals does: ionic liquids above all."""

import math
from dataclasses import replace
from functools import partial

from thermo_ift._errors import MissingDataError
from thermo_ift.io.package_data import Row
from thermo_ift.parameters.database import Database
from thermo_ift.substances.ionic_liquids import ionic_liquid, loose_key
from thermo_ift.substances.substance import Substance, liquid_key
from thermo_ift_adapters.compounds import Correlation

EXPANSION = 8e-4  # 1/K. A typical liquid's thermal expansion, for a volume that is known at one temperature.
_UNSPECIFIED_IONS = "[*+].[*-]"  # the SMILES of a salt whose structure is not tabulated


def liquid_row(database: Database, key: str) -> Row | None:
    """Return a substance's row in the table of pure liquids."""
    return database.derived("liquids by key", lambda: {row["key"]: row for row in database.rows("liquids")}).get(key)


def tabulated_liquid(database: Database, name: str, otherwise: Substance | None = None) -> Substance | None:
    """Return the ionic liquid of this name, in any spelling, from the table of pure liquids.

    `otherwise` is the same liquid as another table knows it, and is returned if this table lacks it.
    """
    may_be_ionic_liquid = "ium" in name.lower() or "[" in name
    if not may_be_ionic_liquid and otherwise is None:
        return None
    row = liquid_row(database, liquid_key(otherwise.name if otherwise else name))
    if row:
        substance = Substance(row["name"], row["key"], float(row["MW"]), row["smiles"])
        if substance.is_ionic:
            return database.derived(("liquid", row["key"]), lambda: replace(substance, volume=tabulated_volume(row)))
    recognised = ionic_liquid(name)
    if recognised and otherwise is None:
        raise MissingDataError(
            f"There are no measurements of the ionic liquid {recognised.name}. Define it with "
            f"Parameters().with_liquid({name!r}, ...) and give its tension with with_tension()."
        )
    return otherwise


def tabulated_volume(row: Row) -> Correlation:
    """Return the molar volume in m^3/mol of a row of the table of pure liquids: V = V0 exp(EXPANSION (T - T0))."""
    method = row["volume_basis"]
    volume_at = partial(_expanded_volume, float(row["volume"]) * 1e-6, float(row["T0"]))
    return Correlation(method, 0.0, math.inf, method != "measured", volume_at)


def _expanded_volume(V0: float, T0: float, T: float) -> float:
    return V0 * math.exp(EXPANSION * (T - T0))


def solubility_row(database: Database, name: str) -> Row | None:
    """Return an ionic liquid's row in the table of solubilities with water, by its name or CAS number."""

    def index() -> dict[str, Row]:
        return {key: row for row in database.rows("ionic_lle") for key in (row["CAS"], loose_key(row["name"])) if key}

    rows = database.derived("ionic solubilities", index)
    return rows.get(name.strip()) or rows.get(loose_key(name))


def dissolving_liquid(database: Database, name: str) -> Substance | None:
    """Return the ionic liquid of this name or CAS number from the table of solubilities with water."""
    row = solubility_row(database, name)
    if row is None:
        return None

    def build() -> Substance:
        recognised = ionic_liquid(row["name"])
        smiles = recognised.smiles if recognised else _UNSPECIFIED_IONS
        volume = Correlation.constant(float(row["volume"]) * 1e-6, row["volume_basis"])
        return Substance(row["name"], row["name"], float(row["MW"]), smiles, volume=volume)

    return database.derived(("ionic liquid", row["name"]), build)
