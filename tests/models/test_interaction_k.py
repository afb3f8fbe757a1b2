"""Limits and identities of the estimate of k, and of its fading in a mixture."""

import math

import numpy as np
import pytest

from thermo_ift.models import interaction_k
from thermo_ift.models import wang_anderko_2013 as wang
from thermo_ift.numerics.arrays import MANY, ONE
from thermo_ift.numerics.constants import T_ROOM


@pytest.mark.parametrize("oil_volume", [90e-6, 300e-6])
def test_every_insoluble_oil_adds_the_same_volume_to_water(oil_volume):
    k = interaction_k.estimate_with_water(T_ROOM, 1.0, oil_volume, added_volume=70e-6, power=1.7, slope=-0.002)
    volumes = wang.interfacial_volumes([1.0, 0.0], [0.0, 1.0], [oil_volume, 18e-6], [(1, 0, k)])
    assert volumes[1] == pytest.approx(18e-6 + 70e-6)


def test_at_a_fixed_separation_the_estimate_has_the_form_of_eq_23():
    T = np.array([wang.T0, 300.0, 350.0])
    k = interaction_k.estimate_with_water(T, 0.6, 100e-6, added_volume=70e-6, power=1.7, slope=-0.002)
    assert k == pytest.approx(wang.interaction(k[0], -0.002, T))


def test_the_estimate_grows_towards_a_critical_point_and_stays_finite_there():
    separation = np.array([1.0, 0.5, 0.1, 0.0])
    with_water = interaction_k.estimate_with_water(T_ROOM, separation, 100e-6, 70e-6, 1.7, 0.0)
    without_water = interaction_k.estimate_without_water(separation, 1.4)
    assert without_water[0] == 1.4
    for k in (with_water, without_water):
        assert np.isfinite(k).all()
        assert (np.diff(k) > 0).all()


def test_k_is_whole_within_the_gap_and_fades_linearly_on_both_sides():
    width = interaction_k.FADING_WIDTH
    T = np.array([280 - 2 * width, 280 - width / 2, 280, 300, 320, 320 + width / 2, 320 + width])
    expected = [0.0, 0.5, 1.0, 1.0, 1.0, 0.5, 0.0]
    assert interaction_k.fading_factor(MANY, T, 280.0, 320.0) == pytest.approx(expected)
    assert [interaction_k.fading_factor(ONE, t, 280.0, 320.0) for t in T.tolist()] == pytest.approx(expected)
    assert interaction_k.fading_factor(ONE, 900.0, 0.0, math.inf) == 1.0


def test_dilution_changes_neither_a_binary_nor_an_oil_and_a_trace_counts_as_an_oil():
    assert interaction_k.diluted_k(ONE, 200.0, dry_fraction=1.0) == 200.0
    assert interaction_k.diluted_k(ONE, 0.7, dry_fraction=0.1) == 0.7
    assert interaction_k.diluted_k(ONE, 200.0, dry_fraction=0.0) == pytest.approx(interaction_k.LARGEST_OIL_K)
