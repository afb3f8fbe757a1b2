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

EXPANSION = 8e-4  # 1/K; a typical liquid's, for a volume that is known at one temperature


def liquid_row(database: Database, key: str) -> Row | None:
    return database.derived("liquids by key", lambda: {row["key"]: row for row in database.rows("liquids")}).get(key)


def tabulated_liquid(database: Database, name: str, otherwise: Substance | None = None) -> Substance | None:
    """An ionic liquid, by any of its spellings; `otherwise` is what another table knows it as."""
    if "ium" not in name.lower() and "[" not in name and otherwise is None:
        return None
    row, known = liquid_row(database, liquid_key(otherwise.name if otherwise else name)), ionic_liquid(name)
    if row and "." in row["smiles"]:
        compound = Substance(row["name"], row["key"], float(row["MW"]), row["smiles"])
        return database.derived(("liquid", row["key"]), lambda: replace(compound, volume=tabulated_volume(row)))
    if known and otherwise is None:
        raise MissingDataError(
            f"There are no measurements of the ionic liquid {known.name}. Define it with "
            f"Parameters().with_liquid({name!r}, ...) and give its tension with with_tension()."
        )
    return otherwise


def tabulated_volume(row: Row) -> Correlation:
    volume, T0 = float(row["volume"]) * 1e-6, float(row["T0"])
    method = row["volume_basis"]
    return Correlation(method, 0.0, math.inf, method != "measured", partial(_expanded, volume, T0))


def _expanded(volume: float, T0: float, T: float) -> float:
    return volume * math.exp(EXPANSION * (T - T0))


_IONS = "[*+].[*-]"  # the SMILES of a salt whose structure is not kept


def solubility_row(database: Database, name: str) -> Row | None:
    def index() -> dict[str, Row]:
        return {key: row for row in database.rows("ionic_lle") for key in (row["CAS"], loose_key(row["name"])) if key}

    rows = database.derived("ionic solubilities", index)
    return rows.get(name.strip()) or rows.get(loose_key(name))


def dissolving_liquid(database: Database, name: str) -> Substance | None:
    """By its name or CAS number."""
    if (row := solubility_row(database, name)) is None:
        return None
    known, volume = ionic_liquid(row["name"]), Correlation.constant(float(row["volume"]) * 1e-6, row["volume_basis"])
    return database.derived(
        ("ionic liquid", row["name"]),
        lambda: Substance(row["name"], row["name"], float(row["MW"]), known.smiles if known else _IONS, volume=volume),
    )
