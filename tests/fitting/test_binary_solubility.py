"""Identities: the robust fit recovers a known liquid from seeded, noisy data."""

import numpy as np
import pytest

from thermo_ift.bulk.activity.pairwise import NRTLPair
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.fitting.binary_solubility import fit_pair, with_sides
from thermo_ift.fitting.measurements import PairData, Point

TRUE = NRTLPair(np.array([[-3.0, 1550.0, 0, 0], [-2.5, 1220.0, 0, 0]]), 0.2, (200.0, 500.0))


def saturated(T, side, rng):
    gap = miscibility_gap(TRUE.at(T), len(T))
    u = gap.middle + (2 * side - 1) * np.sqrt(gap.width2) + rng.normal(0, 0.03, len(T))
    return [Point(t, value, "made up for this test") for t, value in zip(T, u, strict=True)]


def test_a_binodal_and_its_critical_point_are_recovered_despite_outliers():
    rng, T = np.random.default_rng(0), np.linspace(280, 340, 20)
    points = saturated(T, 0, rng) + saturated(T, 1, rng) + [Point(300.0, 5.0, "wild"), Point(290.0, -0.2, "wild")]
    fit = fit_pair(PairData(points), None, False)
    grid = np.arange(280, 380, 0.5)
    found, true = (miscibility_gap(pair.at(grid), len(grid)) for pair in (fit.nrtl, TRUE))
    assert found.phases[:110] == pytest.approx(true.phases[:110], rel=0.04)
    assert grid[found.splits].max() == pytest.approx(grid[true.splits].max(), abs=2)


def test_one_branch_alone_is_not_fitted():
    assert fit_pair(PairData(saturated(np.linspace(280, 330, 20), 0, np.random.default_rng(0))), None, False) is None


@pytest.mark.parametrize(
    "u", [[-9.0, -8.5, 5.0, 5.5], [-7.0, -6.5, -2.4, -2.2]], ids=["dry organic liquid", "wet organic liquid"]
)
def test_saturated_liquids_are_sorted_into_aqueous_and_organic(u):
    points = [Point(300.0, value, "made up for this test") for value in u]
    assert [point.side for point in with_sides(points, aqueous=True)] == [0, 0, 1, 1]
