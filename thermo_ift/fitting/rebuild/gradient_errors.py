"""The standard errors of gradient theory, from its errors on measurements to which this project fits none of it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import InterfaceError
from thermo_ift.api.liquid_liquid import LiquidLiquid
from thermo_ift.api.liquid_vapor import LiquidVapor
from thermo_ift.fitting.rebuild.constants import robust_deviation, with_constants
from thermo_ift.fitting.rebuild.surface_measurements import Point, Systems, is_CAS_number
from thermo_ift.methods.gradient.fluid_uncertainty import kind_of
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.overlay import Parameters
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.pipeline.warning import quietly

KINDS = ("nonpolar", "polar", "gas")  # With water, too few mixtures get a value at all.
_POINTS_PER_SYSTEM = 5
_MIN_MOLE_FRACTION = 0.1  # A more dilute point says little about mixing.


class Compared(NamedTuple):
    """One system's tensions and their standard errors, in N/m. A calculated one is NaN where the model has none."""

    keys: tuple[str, ...]
    kind: str
    measured: Floats
    calculated: Floats
    uncertainty: Floats


def with_gradient_errors(database: Database, systems: Systems) -> Database:
    """Return the database with the standard errors of Hajjar & Enders's model, of soft-SAFT and of Peng-Robinson.

    The first is of errors divided by the root of the tension, with both in mN/m. The others are relative.
    """
    # These come from running the model, which already reads them.
    placeholders = ["scatter_hajjar_enders", "gradient_error_soft_saft", *(f"gradient_error_{kind}" for kind in KINDS)]
    database = with_constants(database, dict.fromkeys(placeholders, 0.0))

    calculated, measured = hajjar_enders_ternaries(database)
    values = {
        "scatter_hajjar_enders": robust_deviation((calculated - measured) / np.sqrt(1e-3 * calculated)),
        "gradient_error_soft_saft": robust_deviation(_soft_saft_errors(database)),
    }
    compared = cubic_against_measurements(database, systems)
    for kind in KINDS:
        errors = np.concatenate([one.measured / one.calculated - 1 for one in compared if one.kind == kind])
        values[f"gradient_error_{kind}"] = robust_deviation(errors[np.isfinite(errors)])
    return with_constants(database, values)


def cubic_against_measurements(database: Database, systems: Systems) -> list[Compared]:
    """Return Peng-Robinson's tensions beside the measured ones, at a few points of each binary of molecules."""
    parameters = Parameters(database)
    compared = []
    for keys, all_points in systems.items():
        points = _spread_points(all_points)
        if not points or not all(map(is_CAS_number, keys)):
            continue
        try:
            kind = kind_of([compound_of(database, key) for key in keys])
            with quietly():
                system = LiquidVapor(keys, parameters=parameters, eos="PR")
                result = system.interface([point.T for point in points], zs=[point.xs for point in points])
        except InterfaceError:  # A component lacks critical constants or a tension.
            continue
        measured = np.array([point.sigma for point in points])
        compared.append(Compared(keys, kind, measured, np.asarray(result.sigma), np.asarray(result.uncertainty)))
    return compared


def _spread_points(points: Sequence[Point]) -> list[Point]:
    """Return a few points that are not dilute, spread evenly over the order of temperature and then composition."""
    mixed = sorted(point for point in points if min(point.xs) > _MIN_MOLE_FRACTION)
    if not mixed:
        return []
    indices = np.linspace(0, len(mixed) - 1, _POINTS_PER_SYSTEM).round().astype(int)
    return [mixed[i] for i in np.unique(indices)]


def hajjar_enders_ternaries(database: Database) -> tuple[Floats, Floats]:
    """Return the calculated and the measured tensions of water, butyl acetate and an alcohol, in N/m."""
    calculated = []
    measured = []
    for row in database.rows("hajjar_enders_tensions"):
        system = LiquidLiquid(["water", "butyl acetate", row["alcohol"]], parameters=Parameters(database))
        water = float(row["water"])
        ester = float(row["ester"])
        calculated.append(system.sigma(float(row["T"]), zs=[water, ester, 1 - water - ester], method="DGT"))
        measured.append(float(row["sigma"]) * 1e-3)
    return np.array(calculated), np.array(measured)


def _soft_saft_errors(database: Database) -> Floats:
    """Return the relative errors on Oliveira's mixtures of ionic liquids.

    The published xi and eta were set on these very mixtures, so that the errors of a prediction are somewhat larger.
    """
    errors = []
    for row in database.rows("oliveira_mixtures"):
        x2 = float(row["x2"])
        if 0 < x2 < 1:
            system = LiquidVapor([row["name1"], row["name2"]], parameters=Parameters(database))
            sigma = system.sigma(float(row["T"]), zs=[1 - x2, x2], method="DGT")
            errors.append(sigma * 1e3 / float(row["sigma"]) - 1)
    return np.array(errors)
