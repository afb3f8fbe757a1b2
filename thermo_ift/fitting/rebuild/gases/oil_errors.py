"""The standard errors of a gas against an oil. Nothing but these is fitted to the measured tensions."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from thermo_ift._errors import InterfaceError
from thermo_ift.api.liquid_vapor import LiquidVapor
from thermo_ift.fitting.rebuild.constants import robust_deviation, with_constants
from thermo_ift.fitting.rebuild.gases.measurements import UnderGas, tensions_under_gas
from thermo_ift.methods.names import PARACHOR
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import MILLINEWTON
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.overlay import Parameters
from thermo_ift.pipeline.warning import quietly

IONIC_LIQUIDS = "gas+ionic liquid"
_CONSTANTS = ("gas_error_oil", "gas_error_parachor")


def with_oil_errors(database: Database, folder: Path) -> Database:
    """Return the database with each error, over the square root of the tension plus 1 mN/m, in mN/m."""
    database = with_constants(database, dict.fromkeys(_CONSTANTS, 0.0))  # The methods already read them.
    points = [point for point in tensions_under_gas(folder, "tension_gas_oil.csv") if is_fully_given(point)]
    oils = [point for point in points if point.kind != IONIC_LIQUIDS]
    scatters = [_scatter(database, oils), _scatter(database, oils, PARACHOR)]
    return with_constants(database, dict(zip(_CONSTANTS, scatters, strict=True)))


def is_fully_given(point: UnderGas) -> bool:
    """Return whether T and P fix the state: it is a binary, or one liquid under a gas of known composition."""
    return len(point.liquids) == 1 if point.gas else len(point.components) == 2


def calculated(parameters: Parameters, points: Sequence[UnderGas], method: str | None = None) -> Floats:
    """Return each point's tension and its standard error (S, 2), which are NaN where there is none."""
    systems: dict[tuple[str, ...], LiquidVapor] = {}
    values = np.full((len(points), 2), np.nan)
    for i, point in enumerate(points):
        names = tuple(point.liquids)
        try:
            if names not in systems:
                systems[names] = LiquidVapor(names, parameters=parameters)
            with quietly():
                result = systems[names].interface(
                    point.T, point.P, gas=point.gas or None, salts=point.salts or None, method=method
                )
        except InterfaceError:
            continue
        values[i] = result.sigma, result.uncertainty
    return values


def _scatter(database: Database, points: Sequence[UnderGas], method: str | None = None) -> float:
    sigma = calculated(Parameters(database), points, method)[:, 0]
    errors = (sigma - [point.sigma for point in points]) / np.sqrt((sigma + MILLINEWTON) * MILLINEWTON)
    return robust_deviation(errors[np.isfinite(errors)])
