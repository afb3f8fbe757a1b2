"""Limits of Fowkes's rule."""

import pytest

from thermo_ift.models.fowkes import tension_against_alkane


def test_an_alkane_has_no_tension_against_itself():
    assert tension_against_alkane(0.02, 0.02, dispersive_share=1.0) == pytest.approx(0, abs=1e-15)


def test_without_dispersion_the_two_surfaces_do_not_adhere():
    assert tension_against_alkane(0.072, 0.02, dispersive_share=0.0) == pytest.approx(0.092)


def test_the_alkane_of_least_tension_is_the_one_that_matches_the_liquids_dispersive_part():
    lower, matched, higher = (tension_against_alkane(0.07, alkane, 0.3) for alkane in (0.020, 0.021, 0.022))
    assert lower > matched < higher
    assert matched == pytest.approx(0.07 - 0.021)
