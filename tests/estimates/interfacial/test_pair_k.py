"""Identities: a calibration recovers the k that made its tensions."""

from dataclasses import replace

import numpy as np
import pytest

from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.interfacial import pair_k
from thermo_ift.estimates.interfacial.pair import pair_in
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.parameters.entries import Measured
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.substances.properties import molar_volumes

T = np.array([295.0, 305.0, 315.0])


@pytest.fixture(scope="module")
def pair():
    return pair_in(SHIPPED, compound_of(SHIPPED, "toluene"), compound_of(SHIPPED, "water"))


def tensions_with(pair, interaction):
    phases = miscibility_gap(pair.solubility.nrtl.at(T), len(T)).phases
    sigma = pair_k.binary_tension(T, phases, molar_volumes(pair.compounds, T), *interaction.at(T))
    return [Measured(t, tension, "synthetic") for t, tension in zip(T, sigma, strict=True)]


def test_a_calibration_recovers_the_level_of_k(pair):
    true_k = pair.bare.scaled(1.3)
    found = pair_k.calibrated(pair.bare, pair.compounds, pair.solubility.nrtl, tensions_with(pair, true_k))
    assert found.k0 == pytest.approx(true_k.k0)
    assert found.tier == "calibrated"


def test_tensions_at_several_temperatures_also_give_the_slope(pair):
    true_k = replace(pair.bare.scaled(0.8), slope=pair.bare.slope + 0.004)
    found = pair_k.calibrated_with_slope(pair.bare, pair.compounds, pair.solubility.nrtl, tensions_with(pair, true_k))
    assert found.k0 == pytest.approx(true_k.k0)
    assert found.slope == pytest.approx(true_k.slope)


def test_no_k_gives_an_impossibly_high_tension(pair):
    too_high = [Measured(298.15, 1.0, "synthetic")]
    assert pair_k.calibrated(pair.bare, pair.compounds, pair.solubility.nrtl, too_high) is None
