"""Limits and identities of the salts' weights between two liquids."""

import pytest

from thermo_ift.models import salt_weights


def test_a_blend_of_oils_against_pure_water_weighs_as_much_as_one_oil():
    assert salt_weights.against_oil(1.0, 0.0, 0.4) + salt_weights.against_oil(1.0, 0.0, 0.6) == pytest.approx(1)


def test_the_weights_vanish_at_a_plait_point():
    assert salt_weights.against_oil(0.6, 0.6, 0.4) == 0
    assert salt_weights.polymer_contrast(0.01, 0.01) == 0


def test_a_polymer_in_one_liquid_alone_leaves_the_papers_weight():
    assert salt_weights.polymer_contrast(0.0, 0.01) == pytest.approx(1)
