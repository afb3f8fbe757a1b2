"""Rebuild every fitted table: ``python -m thermo_ift.fitting.rebuild MEASUREMENTS OUTPUT``."""

import argparse
import multiprocessing
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from thermo_ift._errors import InterfaceError
from thermo_ift.fitting.measurements import Measurements, name_of
from thermo_ift.fitting.rebuild.acid_tables import with_acid_tables
from thermo_ift.fitting.rebuild.activity_tables import with_ion_pairs
from thermo_ift.fitting.rebuild.affinity_table import with_estimator
from thermo_ift.fitting.rebuild.gases.adsorption_table import with_gas_adsorption
from thermo_ift.fitting.rebuild.gases.betas_table import with_gas_betas
from thermo_ift.fitting.rebuild.gases.oil_errors import with_oil_errors
from thermo_ift.fitting.rebuild.gases.solubility_table import with_gas_solubility
from thermo_ift.fitting.rebuild.gradient_errors import with_gradient_errors
from thermo_ift.fitting.rebuild.ionic_liquid_tables import with_ionic_liquids
from thermo_ift.fitting.rebuild.polymer_tables import with_polymers
from thermo_ift.fitting.rebuild.pure_liquids import with_pure_liquids
from thermo_ift.fitting.rebuild.salts.salt_tables import with_salt_tables
from thermo_ift.fitting.rebuild.solubility_tables import (
    StarMap,
    binary_rows,
    screened,
    with_published_pairs,
    with_unifac_errors,
)
from thermo_ift.fitting.rebuild.surface_measurements import SurfaceMeasurements
from thermo_ift.fitting.rebuild.surface_tables import binaries, surface_rows, with_butler_tuning, with_ternary_error
from thermo_ift.fitting.rebuild.tension_constants import (
    with_binary_constants,
    with_monolayer_constants,
    with_solute_constants,
)
from thermo_ift.fitting.rebuild.ternary_solubility import with_ternaries
from thermo_ift.io.package_data import Row
from thermo_ift.parameters.database import SHIPPED, Database
from thermo_ift_adapters.identifiers import WATER

# Each table's name, and the description that heads its file.
FITTED_TABLES = {
    "miscible_measured": "Inferred: liquids whose mixtures with water were measured at every composition.",
    "water_affinity": "Fitted: limiting activity coefficients with water, which the estimate from structure learns.",
    "lle_binary": "Fitted: NRTL pairs from binary data; basis1 and basis2 say what each side rests on.",
    "lle_ternary": "Fitted: NRTL pairs from ternary tie lines. They hold only beside the pairs of lle_binary.",
    "mixing_correction": "Fitted: weights that carry the ternary fit over to similar miscible pairs.",
    "liquids": "Fitted: pure tensions (mN/m) and volumes (cm3/mol) where thermo's are missing, estimated or wrong.",
    "surface_fitted": "Fitted: the parameters of eqs 3 and 4 of Wang, Anderko & Young 2011.",
    "gas_betas": "Fitted: beta = beta_0 + beta_1 (T / 298.15 K - 1) of a gas against water. Pmax in Pa; error in mN/m.",
    "salt_surface": "Salts against air, fitted or published row by row. Units as in salt_surface_published; mN/m.",
    "ion_estimates": "Fitted: each ion's share of a salt's slope (mN/m per mol/kg), and its volume (cm3/mol).",
    "ion_pairs": "Fitted: the mixed-solvent model's contact terms: four shapes for each of three trends with T.",
    "acid_surface": "Acids against air, fitted or estimated row by row, as in acid_surface_published.",
    "ionic_lle": "Fitted: NRTL of water and an ionic liquid's ion pairs. basis1: it in water; basis2: water in it.",
    "polymer_salts": "Fitted: the contact terms of a salt with poly(ethylene glycol). residual is in mass fractions.",
    "gas_solubility": "Fitted: Henry's law in water and brine, and the water in a gas. Volumes are in cm3/mol.",
    "gas_adsorption": "Fitted: gases on water. slope and compression in nm, energy in K, Pmax in MPa, others in mN/m.",
    "constants": "Fitted: the estimates' coefficients and standard errors.",
}


def with_liquid_liquid_tables(database: Database, measurements: Measurements, starmap: StarMap) -> Database:
    """Return the database with the mutual solubilities and the constants of the interfacial tension fitted."""
    miscible = [
        {"name1": name_of(CAS), "CAS1": CAS, "name2": "water", "CAS2": WATER, "source": source}
        for CAS, source in measurements.miscible_with_water().items()
    ]
    database = database.replacing(miscible_measured=miscible)

    # A first estimate from structure serves only to screen the data, to which it is then fitted again.
    data = measurements.pairs(measurements.tie_lines)
    data = screened(with_estimator(database, data, starmap), data)
    database = with_estimator(database, data, starmap)

    database = database.replacing(lle_binary=binary_rows(database, data, starmap))
    database = with_unifac_errors(database)
    database = with_published_pairs(database)
    database = with_ternaries(database, measurements.tie_lines)

    database = with_monolayer_constants(database)
    database = with_binary_constants(database)
    return with_solute_constants(database)


def with_surface_tables(database: Database, measurements: SurfaceMeasurements) -> Database:
    """Return the database with the surface tensions of pure liquids and of their mixtures fitted."""
    database = with_pure_liquids(database, measurements)
    systems = binaries(database, measurements.of_size(2))
    database = with_butler_tuning(database, systems)
    database = database.replacing(surface_fitted=surface_rows(database, systems))
    database = with_ternary_error(database, measurements.of_size(3))
    return with_gradient_errors(database, measurements.of_size(2))


def with_electrolyte_tables(database: Database, folder: Path) -> Database:
    """Return the database with the tables of salts, acids, ionic liquids and polymers fitted."""
    database = database.replacing(acid_surface=[])
    database = with_ion_pairs(database, folder)
    database = with_salt_tables(database, folder)
    database = with_acid_tables(database, folder)
    database = with_ionic_liquids(database, folder)
    return with_polymers(database, folder)


def with_gas_tables(database: Database, folder: Path) -> Database:
    """Return the database with the tables of gases on water, and the errors of gases on oils."""
    database = with_gas_betas(database, folder)
    database = with_gas_solubility(database, folder)
    database = with_gas_adsorption(database, folder)
    return with_oil_errors(database, folder)


def write_table(path: Path, description: str, rows: Sequence[Row]) -> None:
    """Write a tab-separated table. An existing file is replaced only once the new one is complete."""
    lines = [f"# {description}", "# Rebuilt, not edited: see docs/tables.md.", "\t".join(rows[0])]
    for row in rows:
        cells = [" ".join(cell.split()) for cell in row.values()]  # A tab or line break would split the cell.
        lines.append("\t".join(cells))
    unfinished = path.with_suffix(".part")
    unfinished.write_text("\n".join(lines) + "\n", encoding="utf-8")
    unfinished.replace(path)


def rebuild(folder: Path, output: Path) -> None:
    """Fit every table to the measurements in `folder`, and then write them all to `output`.

    The fitted tables are emptied first, so that no earlier fit serves as a starting point.
    """
    measurements = Measurements(folder)
    surfaces = SurfaceMeasurements(folder, SHIPPED)
    output.mkdir(parents=True, exist_ok=True)

    database = SHIPPED.replacing(**{name: [] for name in FITTED_TABLES})
    with multiprocessing.get_context("spawn").Pool() as pool:
        database = with_liquid_liquid_tables(database, measurements, pool.starmap)
    database = with_surface_tables(database, surfaces)
    database = with_electrolyte_tables(database, folder)
    database = with_gas_tables(database, folder)

    for name, description in FITTED_TABLES.items():
        rows = database.rows(name)
        write_table(output / f"{name}.tsv", description, rows)
        print(f"{name}.tsv: {len(rows)} rows")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = argparse.ArgumentParser(prog="python -m thermo_ift.fitting.rebuild", description=__doc__)
    parser.add_argument("measurements", type=Path, help="folder of measurements, as in docs/tables.md")
    parser.add_argument("output", type=Path, help="folder for the tables; thermo_ift/parameters/data ships them")
    arguments = parser.parse_args(argv)
    # Each worker is a process of its own; threads inside them would only compete.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    try:
        rebuild(arguments.measurements, arguments.output)
    except (InterfaceError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
