"""Pure properties: handbook values, and identities of their limits."""

from dataclasses import replace

import numpy as np
import pytest

import thermo_ift as ift
from thermo_ift.substances import properties
from thermo_ift.substances.substance import Substance, load_substance


def test_a_volume_is_clamped_near_the_critical_point():
    hexane = load_substance("hexane")
    limit = properties.hottest_liquid(hexane)
    cooler, at_limit, hotter = properties.molar_volumes([hexane], np.array([limit - 10, limit, limit + 100]))[:, 0]
    assert cooler < at_limit == hotter


def test_a_volume_from_the_structure_is_within_a_tenth():
    """Measured: hexane has 131.6 cm^3/mol at 25 C."""
    hexane = replace(load_substance("hexane"), volume=None)
    assert properties.molar_volume(hexane, 298.15) == pytest.approx(131.6e-6, rel=0.1)


def test_a_liquid_without_density_or_structure_is_refused():
    with pytest.raises(ift.MissingDataError, match="no liquid density for my oil"):
        properties.molar_volume(Substance("my oil", "my oil", 300.0), 298.15)


def test_the_pressure_keeps_two_immiscible_liquids_from_boiling():
    water, hexane = load_substance("water"), load_substance("hexane")
    (P,) = properties.liquid_pressure([water, hexane], np.array([450.0]))
    assert water.vapor_pressure(450.0) + hexane.vapor_pressure(450.0) < P


def test_the_polarity_of_water():
    """Measured: 72.0 mN/m and 18.07 cm^3/mol at 25 C."""
    assert properties.polarity(load_substance("water")) == pytest.approx(0.0720 / 18.07e-6 ** (1 / 3), rel=2e-3)
