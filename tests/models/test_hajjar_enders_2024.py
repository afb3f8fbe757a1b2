"""Hajjar & Enders's recipes: their equations, and identities of the extension to any number of components."""

import numpy as np
import pytest

from thermo_ift.models import hajjar_enders_2024 as paper


def test_kappa_has_the_scales_of_table_8():
    """Published: water + 1-butanol has a = 1.282e-6 J mol/m^4 and b = -2.988e-9 J mol/(K m^4)."""
    assert paper.kappa(1.282, -2.988, 300.0) == pytest.approx(3.856e-7)


def test_one_split_puts_the_gradient_term_on_water():
    guide, influence = paper.one_pair_splits(4e-7)
    dx = np.array([-0.3, 0.1, 0.2])
    assert dx @ influence @ dx == pytest.approx(4e-7 * 0.3**2)
    assert guide @ dx == pytest.approx(0.1)


def test_two_splits_give_equations_8_and_10():
    guide, influence = paper.two_pairs_split(4e-7, 9e-8)
    dx = np.array([-0.3, 0.1, 0.2])
    assert dx @ influence @ dx == pytest.approx(4e-7 * 0.1**2 + 9e-8 * 0.2**2)
    assert guide[1] / guide[2] == pytest.approx(np.sqrt(4e-7 / 9e-8))


def test_a_solute_lies_with_the_less_polar_liquid():
    w = paper.positions(3, {(0, 1): (2.0, 1.0, 1.0)})
    assert w - w[0] == pytest.approx([0.0, 2.0, 2.0])


@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_each_pair_that_splits_keeps_its_own_kappa(share):
    w = paper.positions(3, {(0, 1): (2.0, share, 1.0), (0, 2): (3.0, 1 - share, 1.0)})
    assert w - w[0] == pytest.approx([0.0, 2.0, 3.0])


def test_a_pair_has_no_effect_as_its_gap_closes():
    w = paper.positions(3, {(0, 1): (2.0, 0.5, 1.0), (0, 2): (3.0, 0.5, 1e-9)})
    assert w - w[0] == pytest.approx([0.0, 2.0, 2.0], abs=1e-6)
