"""Limits of the monolayer bound."""

import pytest

from thermo_ift.models import monolayer_bound


def test_a_blend_against_pure_water_is_held_to_its_monolayer_from_above_alone():
    assert monolayer_bound.bounded(0.04, 0.03, 1.0, [1.0, 1.0]) == pytest.approx(0.03)
    assert monolayer_bound.bounded(0.02, 0.03, 1.0, [1.0, 1.0]) == 0.02


def test_the_bound_vanishes_as_the_second_oil_starts_to_mix_with_water():
    characters = [monolayer_bound.oil_character(tension) for tension in (0.05, 1e-12)]
    assert monolayer_bound.bounded(0.04, 0.03, 1.0, characters) == pytest.approx(0.04)


def test_the_bound_vanishes_with_the_water():
    assert monolayer_bound.bounded(0.04, 0.03, 0.0, [1.0, 1.0]) == 0.04
