"""Which made-up points gradient theory is compared with."""

import numpy as np
import pytest

from thermo_ift.fitting.rebuild.gradient_errors import cubic_against_measurements
from thermo_ift.fitting.rebuild.surface_measurements import Point
from thermo_ift.parameters.database import SHIPPED


def test_five_well_mixed_points_of_each_binary_of_molecules_are_compared():
    heptane_hexane = ("142-82-5", "110-54-3")
    points = [Point(298.15, (x, 1 - x), 0.018 + 0.002 * x, "made up") for x in (0.01, *np.linspace(0.15, 0.85, 9))]
    (compared,) = cubic_against_measurements(SHIPPED, {heptane_hexane: points, ("an ionic liquid", "110-54-3"): points})
    assert (compared.keys, compared.kind) == (heptane_hexane, "nonpolar")
    assert compared.measured == pytest.approx(0.018 + 0.002 * np.linspace(0.15, 0.85, 5))
    assert compared.calculated == pytest.approx(compared.measured, rel=0.05)
