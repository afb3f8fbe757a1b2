"""Limits and identities of the solute rule."""

import math

import numpy as np
import pytest

from thermo_ift.models import solute_rule
from thermo_ift.models import wang_anderko_2013 as wang


def test_the_escaping_tendency_is_the_activity_over_the_sum_of_the_mole_fractions():
    activity, gamma_in_water, gamma_in_oil = 0.01, 7.0, 3.0
    x_sum = activity / gamma_in_water + activity / gamma_in_oil
    terms = solute_rule.features(math.log(gamma_in_water), math.log(gamma_in_oil), 9.0)
    assert terms == pytest.approx([1.0, math.log(activity / x_sum), 0.0])


@pytest.mark.parametrize("sign", [1, -1])
def test_far_outside_the_published_ternaries_the_terms_no_longer_change(sign):
    assert solute_rule.features(*[sign * 20.0] * 3) == pytest.approx(solute_rule.features(*[sign * 40.0] * 3))


def test_the_constant_term_is_the_logarithm_of_a_volume_in_cubic_centimetres():
    assert solute_rule.added_volume(np.array([1.0, 0.0, 0.0]), [math.log(250), 0.8, 0.2]) == pytest.approx(250e-6)


def test_at_its_limit_the_oils_area_grows_by_the_ratio_of_the_tensions():
    oil_volume = 130e-6
    added = solute_rule.limited_volume(1e9, oil_volume, oil_tension=0.05, lowest_tension=0.008)
    assert wang.molar_area(oil_volume + added) / wang.molar_area(oil_volume) == pytest.approx(0.05 / 0.008)


def test_the_limit_leaves_all_of_a_miscible_solute_and_nothing_between_like_liquids():
    assert solute_rule.limited_volume(3e-3, 130e-6, 0.05, 0.0) == 3e-3
    assert solute_rule.limited_volume(3e-3, 130e-6, 0.05, 1e-9) == pytest.approx(3e-3)
    assert solute_rule.limited_volume(3e-3, 130e-6, 0.05, 0.05 - 1e-10) == pytest.approx(0.0, abs=1e-12)
