"""The table of fitted single numbers: the estimates' coefficients and their measured errors."""

from collections.abc import Mapping

import numpy as np

from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.database import Database


def with_constants(database: Database, values: Mapping[str, float]) -> Database:
    merged = {row["name"]: row["value"] for row in database.rows("constants")}
    merged |= {name: f"{value:.5g}" for name, value in values.items()}
    return database.replacing(constants=[{"name": name, "value": value} for name, value in merged.items()])


def robust_deviation(errors: Floats) -> float:
    """A standard error such that nine in ten lie within two of it; a few wild points do not set it."""
    return float(max(np.quantile(np.abs(errors), 0.68), np.quantile(np.abs(errors), 0.9) / 2))
