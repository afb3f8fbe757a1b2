"""Identities: made-up solubilities from a shipped pair are screened, and give that pair back."""

from itertools import starmap

import numpy as np
import pytest

from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.solubility.mutual import from_row
from thermo_ift.fitting.measurements import PairData, Point
from thermo_ift.fitting.rebuild.solubility_tables import binary_rows, pair_row, screened
from thermo_ift.parameters.database import SHIPPED

TOLUENE_WATER = ("108-88-3", "7732-18-5")


def test_a_row_is_written_as_it_was_read():
    (row,) = SHIPPED.of_pair("lle_binary", *TOLUENE_WATER)
    assert pair_row(TOLUENE_WATER, from_row(row), int(row["points"]), float(row["residual"]), [row["source"]]) == row


@pytest.mark.parametrize(("laboratories", "kept"), [(3, 1), (4, 5)])
def test_points_far_from_the_estimate_are_dropped_unless_many_laboratories_agree(laboratories, kept):
    sound = Point(298.15, 9.2, "sound", side=0)
    wild = [Point(298.15, 2.0, f"laboratory {i}", side=0) for i in range(laboratories)]
    limiting = screened(SHIPPED, {TOLUENE_WATER: PairData(limiting=[sound, *wild])})[TOLUENE_WATER].limiting
    assert len(limiting) == kept
    assert sound in limiting


def test_the_fitted_row_gives_back_the_solubilities():
    T = np.linspace(283.0, 343.0, 7)
    true = from_row(SHIPPED.of_pair("lle_binary", *TOLUENE_WATER)[0]).nrtl
    phases = miscibility_gap(true.at(T), len(T)).phases
    points = [Point(t, np.log(x1 / x2), "made up") for t, both in zip(T, phases, strict=True) for x1, x2 in both]
    (row,) = binary_rows(SHIPPED, {TOLUENE_WATER: PairData(points)}, starmap)
    assert (row["basis1"], row["basis2"], row["points"], row["source"]) == ("lle", "lle", "14", "made up")
    assert miscibility_gap(from_row(row).nrtl.at(T), len(T)).phases == pytest.approx(phases, rel=0.03)
