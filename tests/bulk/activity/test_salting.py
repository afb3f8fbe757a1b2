"""Identities of a liquid in equilibrium with a salt."""

import numpy as np
import pytest

from thermo_ift.bulk.activity.models import NRTLIsotherms
from thermo_ift.bulk.activity.salting import Salted


def test_salting_out_is_one_gibbs_surface():
    tau = np.array([[[0, 2.0, 0.5], [1.0, 0, 0.2], [0.3, 0.1, 0]]])
    plain = NRTLIsotherms.of(tau, 0.3)
    salted, xs = Salted(plain, np.array([0.05]), np.array([[0.0, 15.0, 8.0]])), np.array([[[0.9, 0.04, 0.06]]])
    ln_gammas, slopes = salted.with_slopes(xs)
    assert ln_gammas == pytest.approx(salted.ln_gammas(xs))
    assert xs[0, 0] @ slopes[0, 0] == pytest.approx(np.zeros(3), abs=1e-12)
    for j, step in enumerate(1e-6 * np.eye(3)):
        change = salted.ln_gammas((xs + step) / (1 + 1e-6)) - salted.ln_gammas((xs - step) / (1 - 1e-6))
        assert slopes[0, 0, :, j] == pytest.approx(change[0, 0] / 2e-6, rel=1e-6)
    water = np.array([[[1.0, 0, 0]]])
    assert (salted.ln_gammas(water) - plain.ln_gammas(water))[0, 0] == pytest.approx([-0.05, 0.7, 0.35])
