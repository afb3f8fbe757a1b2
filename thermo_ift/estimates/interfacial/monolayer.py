"""The monolayer of a blend of oils, with the user's coverage or one that suits its molecules."""

from collections.abc import Sequence

from thermo_ift.models import yoon_2009 as yoon
from thermo_ift.numerics.arrays import Value
from thermo_ift.parameters.database import Database


def monolayer(
    database: Database, T: Value, activities: Sequence[Value], tensions: Sequence[Value], volumes: Sequence[Value]
) -> tuple[Value, list[Value]]:
    """The default coverage was fitted to large molecules; smaller ones pack closer, as V^(-2/3)."""
    if given := database.given_monolayer().coverage:
        return yoon.monolayer(T, activities, tensions, given)
    coverage, volume = (database.constant(name) for name in ("monolayer_coverage", "monolayer_volume"))
    layer = yoon.monolayer(T, activities, tensions, coverage)[1]
    return yoon.monolayer(T, activities, tensions, coverage * (volume / yoon.linear_mole(layer, volumes)) ** (2 / 3))
