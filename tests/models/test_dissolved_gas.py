"""Limits of the rule for dissolved gases."""

import numpy as np
import pytest

from thermo_ift.models import dissolved_gas


def remaining(reduced_T, volume_fractions, strength=0.0):
    dilutions = dissolved_gas.dilutions(np.array(reduced_T), np.array(volume_fractions), strength)
    return dissolved_gas.remaining_tension(dilutions)


def test_a_component_at_its_critical_point_is_no_gas_yet():
    assert remaining([0.5, 1.0], [0.7, 0.3], strength=2.0) == 1


def test_without_its_extra_strength_it_is_macleods_rule():
    assert remaining([0.5, 2.0], [0.7, 0.3]) == pytest.approx(0.7**4)


def test_splitting_a_gas_in_two_changes_nothing():
    assert remaining([0.5, 2.0, 2.0], [0.7, 0.1, 0.2], 1.0) == pytest.approx(remaining([0.5, 2.0], [0.7, 0.3], 1.0))


def test_the_tension_ends_at_zero():
    assert remaining([0.5, 3.0], [0.1, 0.9], strength=2.0) == 0
