"""Identities: the regression recovers the pair that made its evidence, and obeys what it is told of mixing."""

import numpy as np
import pytest

from thermo_ift.bulk.activity.pairwise import NRTLPair
from thermo_ift.estimates.solubility import nrtl_regression
from thermo_ift.estimates.solubility.mutual import AMBIENT
from thermo_ift.numerics.arrays import binary_fractions

T = np.linspace(*AMBIENT, 5)


def test_a_starting_pair_has_the_limiting_activity_coefficients_that_it_was_asked_for():
    ln_gammas = np.array([4.0, 2.0])
    pair = nrtl_regression.constant_pair(ln_gammas, 0.2, AMBIENT)
    assert nrtl_regression.limiting_ln_gammas(pair.at(T)) == pytest.approx(np.tile(ln_gammas, (len(T), 1)), rel=1e-2)


def test_a_pair_is_recovered_from_its_own_activity_coefficients():
    true_pair = NRTLPair(np.array([[0.2, 150.0, 0.0, 0.0], [1.5, -90.0, 0.0, 0.0]]), 0.3, AMBIENT)
    u = np.tile(np.linspace(-5, 5, 9), (len(T), 1))
    ln_gammas = true_pair.at(T).ln_gammas(binary_fractions(u))
    evidence = nrtl_regression.near_ln_gammas(T, u, ln_gammas, np.full_like(ln_gammas, 1e3))
    start = nrtl_regression.constant_pair(np.array([1.0, 1.0]), 0.3, AMBIENT)
    fitted, _ = nrtl_regression.regress(start, [evidence])
    assert fitted.taus(T) == pytest.approx(true_pair.taus(T), abs=1e-4)


def test_the_evidence_that_a_pair_mixes_closes_its_gap():
    start = nrtl_regression.constant_pair(np.array([3.0, 3.0]), 0.2, AMBIENT)
    assert (nrtl_regression.least_stiffness(start.at(T)) < 0).all()
    fitted, _ = nrtl_regression.regress(start, [nrtl_regression.mixes_at(T)])
    assert (nrtl_regression.least_stiffness(fitted.at(T)) > 0).all()
