"""Limits and identities of anchoring."""

import pytest

from thermo_ift.models import anchoring


def test_pure_liquids_are_fully_separated_and_like_liquids_not_at_all():
    assert anchoring.separation([1, 0], [0, 1], 0, 1) == 1
    assert anchoring.separation([0.2, 0.6, 0.2], [0.1, 0.3, 0.6], 0, 1) == pytest.approx(0, abs=1e-30)


def test_neither_the_order_of_the_phases_nor_that_of_the_components_matters():
    first, second = [0.9, 0.02, 0.08], [0.1, 0.6, 0.3]
    assert anchoring.separation(first, second, 0, 1) == anchoring.separation(second, first, 1, 0) > 0


def test_a_binary_gets_its_best_known_tension():
    assert anchoring.anchored(0.041, [(1.0, 0.041, 0.036)]) == pytest.approx(0.036)


def test_splitting_a_pair_in_two_changes_nothing():
    halves = anchoring.anchored(0.02, [(0.3, 0.041, 0.036), (0.7, 0.041, 0.036)])
    assert halves == pytest.approx(anchoring.anchored(0.02, [(1.0, 0.041, 0.036)]))


def test_a_pair_that_has_stopped_splitting_has_no_weight():
    assert anchoring.pair_weight(0.0, 0.036, 0.8) == 0 < anchoring.pair_weight(0.041, 0.036, 0.8)
