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
from thermo_ift.fitting.rebuild.gradient_errors import with_gradient_errors
from thermo_ift.fitting.rebuild.ionic_liquid_tables import with_ionic_liquids
from thermo_ift.fitting.rebuild.polymer_tables import with_polymers
from thermo_ift.fitting.rebuild.pure_liquids import with_pure_liquids
from thermo_ift.fitting.rebuild.salt_tables import with_salt_tables
from thermo_ift.fitting.rebuild.solubility_tables import (
    StarMap,
    binary_rows,
    screened,
    with_estimator,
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

FITTED = {
    "miscible_measured": "Inferred: liquids whose mixtures with water were measured at every composition.",
    "water_affinity": "Fitted: limiting activity coefficients with water, which the estimate from structure learns.",
    "lle_binary": "Fitted: NRTL pairs from binary data; basis1 and basis2 say what each side rests on.",
    "lle_ternary": "Fitted: NRTL pairs from ternary tie lines. They hold only beside the pairs of lle_binary.",
    "mixing_correction": "Fitted: weights that carry the ternary fit over to similar miscible pairs.",
    "liquids": "Fitted: pure tensions (mN/m) and volumes (cm3/mol) where thermo's are missing, estimated or wrong.",
    "surface_fitted": "Fitted: the parameters of eqs 3 and 4 of Wang, Anderko & Young 2011.",
    "salt_surface": "Salts against air, fitted or published row by row. Units as in salt_surface_published; mN/m.",
    "ion_estimates": "Fitted: each ion's share of a salt's slope (mN/m per mol/kg), and its volume (cm3/mol).",
    "ion_pairs": "Fitted: the mixed-solvent model's contact terms: four shapes for each of three trends with T.",
    "acid_surface": "Acids against air, fitted or estimated row by row, as in acid_surface_published.",
    "ionic_lle": "Fitted: NRTL of water and an ionic liquid's ion pairs. basis1: it in water; basis2: water in it.",
    "polymer_salts": "Fitted: the contact terms of a salt with poly(ethylene glycol). residual is in mass fractions.",
    "constants": "Fitted: the estimates' coefficients and standard errors.",
}


def rebuild(measurements: Measurements, starmap: StarMap) -> Database:
    """Fit from the measurements and the published tables alone; no earlier fit is a starting point."""
    miscible = [
        {"name1": name_of(CAS), "CAS1": CAS, "name2": "water", "CAS2": WATER, "source": source}
        for CAS, source in measurements.miscible_with_water().items()
    ]
    database = SHIPPED.replacing(**{name: [] for name in FITTED} | {"miscible_measured": miscible})
    data = measurements.pairs(measurements.tie_lines)
    data = screened(with_estimator(database, data, starmap), data)
    database = with_estimator(database, data, starmap)
    database = with_unifac_errors(database.replacing(lle_binary=binary_rows(database, data, starmap)))
    database = with_ternaries(with_published_pairs(database), measurements.tie_lines)
    return with_solute_constants(with_binary_constants(with_monolayer_constants(database)))


def with_surface_tables(database: Database, measurements: SurfaceMeasurements) -> Database:
    database = with_pure_liquids(database, measurements)
    systems = binaries(database, measurements.of_size(2))
    database = with_butler_tuning(database, systems)
    database = with_ternary_error(
        database.replacing(surface_fitted=surface_rows(database, systems)), measurements.of_size(3)
    )
    return with_gradient_errors(database, measurements.of_size(2))


def with_electrolyte_tables(database: Database, folder: Path) -> Database:
    database = with_salt_tables(with_ion_pairs(database.replacing(acid_surface=[]), folder), folder)
    return with_polymers(with_ionic_liquids(with_acid_tables(database, folder), folder), folder)


def write_table(path: Path, description: str, rows: Sequence[Row]) -> None:
    lines = [f"# {description}", "# Rebuilt, not edited: see docs/tables.md.", "\t".join(rows[0])]
    lines += ["\t".join(" ".join(cell.split()) for cell in row.values()) for row in rows]
    unfinished = path.with_suffix(".part")
    unfinished.write_text("\n".join(lines) + "\n", encoding="utf-8")
    unfinished.replace(path)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m thermo_ift.fitting.rebuild", description=__doc__)
    parser.add_argument("measurements", type=Path, help="folder of measurements, as in docs/tables.md")
    parser.add_argument("output", type=Path, help="folder for the tables; thermo_ift/parameters/data ships them")
    arguments = parser.parse_args(argv)
    # Each worker is a process of its own; threads inside them would only compete.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    try:
        measurements = Measurements(arguments.measurements)
        surfaces = SurfaceMeasurements(arguments.measurements, SHIPPED)
        arguments.output.mkdir(parents=True, exist_ok=True)
        with multiprocessing.get_context("spawn").Pool() as pool:
            database = rebuild(measurements, pool.starmap)
        database = with_electrolyte_tables(with_surface_tables(database, surfaces), arguments.measurements)
        for name, description in FITTED.items():
            write_table(arguments.output / f"{name}.tsv", description, database.rows(name))
            print(f"{name}.tsv: {len(database.rows(name))} rows")
    except (InterfaceError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
