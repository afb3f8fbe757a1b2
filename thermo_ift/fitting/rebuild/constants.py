"""What the builders share: the table ``constants``, a robust standard error, and the cell that lists sources."""

from collections.abc import Iterable, Mapping

import numpy as np

from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.database import Database

ONE_SIGMA_QUANTILE = 0.68  # This share of normally distributed errors lies within one standard deviation.
_TWO_SIGMA_COVERAGE = 0.9  # At least this share of the errors must lie within two stated standard errors.


def with_constants(database: Database, values: Mapping[str, float]) -> Database:
    """Return the database with these constants added or replaced, each rounded to five significant digits."""
    merged = {row["name"]: row["value"] for row in database.rows("constants")}
    merged |= {name: f"{value:.5g}" for name, value in values.items()}
    return database.replacing(constants=[{"name": name, "value": value} for name, value in merged.items()])


def robust_deviation(errors: Floats) -> float:
    """Return the smallest standard error that covers 68 % of the errors, and 90 % of them when doubled.

    It is taken from quantiles, so that a few outliers do not set it.
    """
    sizes = np.abs(errors)
    return float(max(np.quantile(sizes, ONE_SIGMA_QUANTILE), np.quantile(sizes, _TWO_SIGMA_COVERAGE) / 2))


def references(sources: Iterable[str]) -> str:
    """Return a table's cell that names each of these sources once, in alphabetical order."""
    return "; ".join(sorted(set(sources)))
