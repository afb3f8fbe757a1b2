"""Identities: a pair's surface parameters are recovered from made-up tensions."""

import numpy as np

from thermo_ift.fitting.rebuild.surface_measurements import Point
from thermo_ift.fitting.rebuild.surface_tables import binaries, surface_rows
from thermo_ift.models import wang_anderko_young_2011 as wang
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.substances.substance import load_substance

ETHANOL_WATER = ("64-17-5", "7732-18-5")


def made_up(x1, source, factor=1.0):
    pure = [load_substance(CAS).tension(298.15) for CAS in ETHANOL_WATER]
    sigma = factor * wang.binary_tension(x1, pure, np.array([0.08, 14.0]), 0.0)
    return [Point(298.15, (x, 1 - x), value, source) for x, value in zip(x1, sigma, strict=True)]


def test_a_binary_needs_three_compositions():
    assert not binaries(SHIPPED, {ETHANOL_WATER: made_up(np.array([0.2, 0.2, 0.6]), "a")})


def test_a_source_that_no_curve_can_follow_is_dropped():
    x1 = np.array([0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 0.9])
    points = made_up(x1, "sound") + made_up(x1, "too high", factor=1.4)
    (row,) = surface_rows(SHIPPED, binaries(SHIPPED, {ETHANOL_WATER: points}))
    assert (row["source"], row["points"]) == ("sound", "7")
    assert (row["unmeasured_from"], row["unmeasured_to"]) == ("0.4", "0.7")
    assert float(row["residual"]) < 0.003
