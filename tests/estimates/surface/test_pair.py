"""Identities: the fit of a pair's surface parameters recovers those that made its data."""

import numpy as np
import pytest

from thermo_ift.estimates.surface.pair import fit_binary
from thermo_ift.models import wang_anderko_young_2011 as wang

X1 = np.linspace(0.02, 0.98, 20)
TENSIONS = np.array([[0.022, 0.072]])
PARAMETERS = np.array([-2.0, 1.5, 0.0])  # ln tau_12, ln tau_21 and k
SIGMA = wang.binary_tension(X1, list(TENSIONS.T), np.exp(PARAMETERS[:2]), PARAMETERS[2])
START = np.array([-1.8, 1.8, 0.0])
WEIGHT = 1e4


def test_the_parameters_are_recovered_from_their_own_curve():
    assert fit_binary(X1, TENSIONS, SIGMA, WEIGHT, START) == pytest.approx(PARAMETERS, abs=1e-3)


def test_exchanging_the_components_exchanges_the_two_taus():
    exchange = [1, 0, 2]
    fitted = fit_binary(1 - X1, TENSIONS[:, ::-1], SIGMA, WEIGHT, START[exchange])
    assert fitted == pytest.approx(PARAMETERS[exchange], abs=1e-3)


def test_data_without_weight_leave_the_starting_values():
    assert fit_binary(X1, TENSIONS, SIGMA, 0.0, START) == pytest.approx(START)
