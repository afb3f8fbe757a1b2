"""Identities of two liquids beside an ideal gas."""

import numpy as np
import pytest

from thermo_ift.bulk.activity.models import NRTLIsotherms
from thermo_ift.bulk.equilibrium.three_phases import three_phases
from thermo_ift.numerics.arrays import normalized

LIQUID = NRTLIsotherms.of(np.array([[[0.0, 3.0, 1.0], [3.0, 0.0, 1.0], [1.0, 1.0, 0.0]]]), 0.2)
FEED = np.array([0.4, 0.4, 0.2])
GUESS = normalized(np.eye(3) + 0.01)


def fugacity_coefficients(reduced_vapour_pressures):
    def ln_phis(phases):
        of_liquids = LIQUID.ln_gammas(phases[None, :2])[0] + np.log(reduced_vapour_pressures)
        return np.vstack([of_liquids, np.zeros(3)])

    return ln_phis


def test_the_fugacities_are_equal_and_the_feed_is_conserved():
    ln_phis = fugacity_coefficients([0.1, 0.2, 20.0])
    phases, fractions = three_phases(ln_phis, FEED, GUESS)
    assert fractions.min() > 0.1
    assert fractions @ phases == pytest.approx(FEED)
    assert np.ptp(np.log(phases) + ln_phis(phases), axis=0).max() < 1e-7


def test_the_vapour_vanishes_above_the_bubble_pressure():
    phases, fractions = three_phases(fugacity_coefficients([0.01, 0.02, 0.1]), FEED, GUESS)
    assert fractions[2] == 0
    assert fractions @ phases == pytest.approx(FEED)


def test_a_model_that_fails_gives_none():
    assert three_phases(lambda phases: np.full((3, 3), np.nan), FEED, GUESS) is None
