"""Another program's values: the pairwise model against thermo's NRTL."""

import numpy as np
import pytest
from thermo import NRTL

from thermo_ift.bulk.activity.pairwise import NRTLPair, PairwiseNRTL


def test_a_shipped_pair_is_thermos_nrtl_inside_its_range_and_straight_outside():
    a, b, c, d = coefficients = np.array([[3.0, -1.0], [200.0, 500.0], [-0.2, 0.3], [1e-3, -2e-3]])
    pair = NRTLPair(coefficients.T, 0.2, (280.0, 350.0))
    tau = {
        k: [[0, v[0]], [v[1], 0]] for k, v in zip(("tau_as", "tau_bs", "tau_es", "tau_fs"), (a, b, c, d), strict=True)
    }
    theirs = NRTL(T=320.0, xs=[0.4, 0.6], alpha_cs=[[0, 0.2], [0.2, 0]], **tau)
    ours = PairwiseNRTL.of(2, {(0, 1): pair}).at(np.array([320.0])).ln_gammas(np.array([[[0.4, 0.6]]]))
    assert ours[0, 0] == pytest.approx(np.log(theirs.gammas()))
    T = np.array([349.999, 350.0, 400.0, 500.0])
    slopes = np.diff(pair.taus(T), axis=0) / np.diff(1 / T)[:, None]
    assert slopes[1:] == pytest.approx(np.tile(slopes[0], (2, 1)), rel=1e-4)
