"""The standard errors of gradient theory, from its errors on measurements to which nothing in it is fitted."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import InterfaceError
from thermo_ift.api.liquid_liquid import LiquidLiquid
from thermo_ift.api.liquid_vapor import LiquidVapor
from thermo_ift.fitting.rebuild.constants import robust_deviation, with_constants
from thermo_ift.fitting.rebuild.surface_measurements import Point
from thermo_ift.methods.gradient.fluid_uncertainty import kind_of
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.pipeline.warning import quietly

KINDS = ("nonpolar", "polar", "gas")  # with water, too few mixtures get a value at all
_POINTS = 5  # of each system


class Compared(NamedTuple):
    """Points of one system. The calculated tension is NaN where the model has none."""

    keys: tuple[str, ...]
    kind: str
    measured: Floats
    calculated: Floats
    uncertainty: Floats


def cubic_against_measurements(
    database: Database, systems: Mapping[tuple[str, ...], Sequence[Point]]
) -> list[Compared]:
    """Peng-Robinson from names, on a few well mixed points of each binary of molecules."""
    parameters, compared = Parameters(database), []
    for keys, points in systems.items():
        mixed = sorted(point for point in points if min(point.xs) > 0.1)
        if not mixed or not all(key[0].isdigit() and key.replace("-", "").isdigit() for key in keys):
            continue
        chosen = [mixed[i] for i in np.unique(np.linspace(0, len(mixed) - 1, _POINTS).round().astype(int))]
        try:
            kind = kind_of([compound_of(database_of(parameters), key) for key in keys])
            with quietly():
                system = LiquidVapor(keys, parameters=parameters, eos="PR")
                result = system.interface([point.T for point in chosen], zs=[point.xs for point in chosen])
        except InterfaceError:  # a component lacks critical constants or a tension
            continue
        compared.append(Compared(keys, kind, np.array([p.sigma for p in chosen]), result.sigma, result.uncertainty))
    return compared


def hajjar_enders_ternaries(database: Database) -> tuple[Floats, Floats]:
    """Calculated and measured tensions."""
    pairs = []
    for row in database.rows("hajjar_enders_tensions"):
        system = LiquidLiquid(["water", "butyl acetate", row["alcohol"]], parameters=Parameters(database))
        water, ester = float(row["water"]), float(row["ester"])
        calculated = system.sigma(float(row["T"]), zs=[water, ester, 1 - water - ester], method="DGT")
        pairs.append((calculated, float(row["sigma"]) * 1e-3))
    calculated, measured = np.array(pairs).T
    return calculated, measured


def _soft_saft_errors(database: Database) -> Floats:
    """With xi and eta as published, which were set on these mixtures: the true errors are somewhat larger."""
    errors = []
    for row in database.rows("oliveira_mixtures"):
        if 0 < (x2 := float(row["x2"])) < 1:
            system = LiquidVapor([row["name1"], row["name2"]], parameters=Parameters(database))
            errors.append(system.sigma(float(row["T"]), zs=[1 - x2, x2], method="DGT") * 1e3 / float(row["sigma"]) - 1)
    return np.array(errors)


def with_gradient_errors(database: Database, systems: Mapping[tuple[str, ...], Sequence[Point]]) -> Database:
    names = ["scatter_hajjar_enders", *(f"gradient_error_{kind}" for kind in ("soft_saft", *KINDS))]
    database = with_constants(database, dict.fromkeys(names, 0.0))
    calculated, measured = hajjar_enders_ternaries(database)
    errors = [(calculated - measured) / np.sqrt(1e-3 * calculated), _soft_saft_errors(database)]
    compared = cubic_against_measurements(database, systems)
    for kind in KINDS:
        relative = np.concatenate([c.measured / c.calculated - 1 for c in compared if c.kind == kind])
        errors.append(relative[np.isfinite(relative)])
    return with_constants(database, dict(zip(names, map(robust_deviation, errors), strict=True)))
