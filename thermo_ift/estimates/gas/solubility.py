"""A gas's solubility in water, and water's in it: fitted, else from thermo's Henry constants, else by analogy."""

from typing import NamedTuple

from thermo_ift._notes import brief
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.henry import henry_in_water

_CUBIC_CENTIMETRE = 1e-6


class GasSolubility(NamedTuple):
    """The constants of the equations in `models.pressure.gas_solubility`."""

    a: float
    b: float
    c: float
    volume: float  # the gas's partial molar volume in water, [m^3/mol]
    salting: float  # the rise of ln H for each mol/kg of NaCl
    attraction: float  # for water, [m^3/mol]
    tier: str
    source: str


def solubility_in_water(database: Database, gas: Substance) -> GasSolubility:
    """Return the best constants that there are for a gas."""
    rows = database.rows("gas_solubility")
    for row in rows:
        if row["CAS"] == gas.CAS:
            return _from_row(row)

    alike = [row for row in rows if (row["kind"] == "nonpolar") == gas.is_nonpolar]
    nearest = min(alike, key=lambda row: abs(float(row["Tc"]) - (gas.Tc or 0.0)))
    by_analogy = _from_row(nearest)._replace(tier="estimated", source=f"that of {nearest['name']}")
    published = henry_in_water(gas)
    if published is None:
        return by_analogy
    # Sander's line in 1 / T holds near room temperature. It is given the curvature of the nearest fitted gas.
    ln_henry, slope = published
    source = f"Sander's Henry constant through thermo, and otherwise as {nearest['name']}"
    return by_analogy._replace(a=ln_henry, b=slope / T_ROOM + by_analogy.c, source=source)


def _from_row(row: Row) -> GasSolubility:
    return GasSolubility(
        a=float(row["a"]),
        b=float(row["b"]),
        c=float(row["c"]),
        volume=float(row["volume"]) * _CUBIC_CENTIMETRE,
        salting=float(row["salting"]),
        attraction=float(row["attraction"]) * _CUBIC_CENTIMETRE,
        tier="fitted",
        source=f"fitted to measured solubilities ({brief(row['source'])})",
    )
