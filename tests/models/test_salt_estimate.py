"""Limits and identities of the estimated rise in tension from a salt."""

import numpy as np
import pytest

from thermo_ift.models.salt_estimate import tension_rise
from thermo_ift.numerics.constants import T_ROOM

SLOPE = 1.6e-3


def test_a_dilute_salt_raises_the_tension_in_proportion_to_molality_and_temperature():
    T = np.array([T_ROOM, T_ROOM, 1.2 * T_ROOM])
    assert tension_rise(T, np.array([0.0, 2.0, 2.0]), SLOPE, 7.0) == pytest.approx([0.0, 2 * SLOPE, 2.4 * SLOPE])


def test_the_rise_levels_off_without_a_kink():
    m = np.array([7.0 - 1e-6, 7.0, 7.0 + 1e-6, 20.0])
    rise = tension_rise(np.full(4, T_ROOM), m, SLOPE, 7.0)
    slopes = np.diff(rise) / np.diff(m)
    assert slopes[:2] == pytest.approx(SLOPE, rel=1e-5)
    assert 0 < slopes[2] < SLOPE
