"""The monolayer of a blend of oils, with the user's coverage or one that suits its molecules."""

from collections.abc import Sequence

from thermo_ift.models import yoon_2009 as yoon
from thermo_ift.models.monolayer_coverage import scaled_coverage
from thermo_ift.numerics.arrays import Value
from thermo_ift.parameters.database import Database


def monolayer(
    database: Database, T: Value, activities: Sequence[Value], tensions: Sequence[Value], volumes: Sequence[Value]
) -> tuple[Value, list[Value]]:
    """Return the blend's tension against water, in N/m, and the mole fractions of its monolayer.

    The sequences hold each oil's activity, its own tension against water and its molar volume. The default coverage
    was fitted to large molecules. It is scaled to the mean molar volume of the layer that it gives.
    """
    given_coverage = database.given_monolayer().coverage
    if given_coverage:
        return yoon.monolayer(T, activities, tensions, given_coverage)
    default_coverage = database.constant("monolayer_coverage")
    _, layer_fractions = yoon.monolayer(T, activities, tensions, default_coverage)
    layer_volume = yoon.linear_mole(layer_fractions, volumes)
    coverage = scaled_coverage(default_coverage, database.constant("monolayer_volume"), layer_volume)
    return yoon.monolayer(T, activities, tensions, coverage)
