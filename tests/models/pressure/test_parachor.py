"""Identities of Weinaug and Katz's rule."""

import numpy as np
import pytest

from thermo_ift.models.pressure import parachor


def test_a_pure_fluid_has_its_tension_back_also_when_split_in_two():
    parachors = np.full(2, parachor.parachor(0.018, 7600.0, 10.0))
    shares = np.array([0.3, 0.7])
    assert parachor.tension(parachors, 7600 * shares, 10 * shares) == pytest.approx(0.018)
