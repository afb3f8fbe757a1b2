"""The work behind `Parameters.with_gas`, whose docstring describes the arguments."""

from collections.abc import Sequence
from dataclasses import replace

from thermo_ift._errors import InputError
from thermo_ift.parameters.checks import Limits, source_text, temperature_range
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import Entries, GasEntry
from thermo_ift.parameters.resolve import compound_of

SLOPE = Limits(1e-12, 5e-6, "N/m per Pa", "m")  # Carbon dioxide's is 7e-9.
LIMIT = Limits(1e-4, 0.072, "N/m")  # No gas takes off more than water's whole tension.
ENERGY = Limits(50, 1e4, "K")  # Carbon dioxide's 1540 K lies outside this both in J/mol and in kJ/mol.
HIGHEST_P = Limits(1e4, 1e9, "Pa")


def add_gas(
    database: Database,
    ID: str,
    slope: float,
    limit: float,
    energy: float | None,
    T_range: Sequence[float] | None,
    highest_P: float | None,
    source: str,
) -> Entries:
    """Return the entries with a gas's constants of adsorption on water, in place of any earlier ones."""
    entry = GasEntry(
        key=_key_of_gas(database, ID),
        slope=SLOPE.check("slope", slope),
        limit=LIMIT.check("limit", limit),
        energy=None if energy is None else ENERGY.check("energy", energy),
        T_range=temperature_range(T_range),
        highest_P=None if highest_P is None else HIGHEST_P.check("highest_P", highest_P),
        source=source_text(source),
    )
    others = [old for old in database.entries.gases if old.key != entry.key]
    return replace(database.entries, gases=(*others, entry))


def _key_of_gas(database: Database, ID: str) -> str:
    """Return the key of a compound that can be part of a gas. Any other's constants would never be used."""
    if isinstance(ID, str) and ID.strip().lower() == "air":
        raise InputError("Air is taken as a mixture. Give the constants of nitrogen, oxygen or argon.")
    gas = compound_of(database, ID)
    if gas.is_water:
        raise InputError("These are the constants of a gas on water. Name the gas, and not the water.")
    if not gas.has_critical_constants:
        raise InputError(f"{gas.name} cannot be part of a gas, since it has no critical constants.")
    return gas.key
