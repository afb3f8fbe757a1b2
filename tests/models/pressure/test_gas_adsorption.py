"""Limits of the law of a gas's adsorption."""

import numpy as np
import pytest

from thermo_ift.models.pressure import gas_adsorption
from thermo_ift.numerics.constants import R

T = 310.0


def test_a_thin_gas_follows_henrys_law_and_a_dense_one_reaches_its_limit():
    P = 100.0
    assert gas_adsorption.lowering(7e-9, 0.04, P / (R * T), T) == pytest.approx(7e-9 * P, rel=1e-4)
    assert gas_adsorption.lowering(7e-9, 0.04, 1e5, T) == pytest.approx(0.04)


def test_the_slope_is_the_given_one_at_25_c_and_falls_with_t():
    cool, room, hot = gas_adsorption.henry_slope(7e-9, 1500.0, np.array([280.0, 298.15, 400.0]))
    assert cool > room > hot
    assert room == pytest.approx(7e-9)


def test_no_gas_takes_off_more_than_a_liquid_has():
    tensions = np.array([0.0, 1e-3, 0.02, 0.05])
    assert (gas_adsorption.limit_on_other_liquid(0.044, tensions, 1.5) <= tensions).all()


def test_the_film_forms_only_near_saturation():
    packings = gas_adsorption.packing_at_interface(np.full(2, 0.1), np.array([2e6, 5e6]), np.full(2, 290.0))
    assert packings[0] == pytest.approx(0.1, abs=1e-6)
    assert 0.3 < packings[1] < 0.5
