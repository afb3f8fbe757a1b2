"""Identities: each term of the objective function vanishes for the liquid that its data come from."""

import numpy as np
import pytest

from thermo_ift.bulk.activity.pairwise import NRTLPair
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.fitting import solubility_evidence
from thermo_ift.fitting.measurements import Point

T = 300.0
PAIR = NRTLPair(np.array([[-3.0, 1550.0, 0, 0], [-2.5, 1220.0, 0, 0]]), 0.2, (200.0, 500.0))


def residuals(evidence):
    Ts, model_values, weighted_residuals = evidence
    return weighted_residuals(model_values(PAIR.at(Ts))[None])


def saturated_u():
    gap = miscibility_gap(PAIR.at(np.array([T])), 1)
    return gap.middle + np.array([-1, 1]) * np.sqrt(gap.width2)


@pytest.mark.parametrize("offset", [0.0, 0.5])
def test_saturated_liquids_vanish_only_on_the_binodal(offset):
    points = [Point(T, u + offset, "", side) for side, u in enumerate(saturated_u())]
    found = residuals(solubility_evidence.saturated_liquids(points, []))
    assert np.allclose(found, 0, atol=1e-4) == (offset == 0)


@pytest.mark.parametrize("offset", [0.0, 0.5])
def test_activities_are_equal_only_on_the_binodal(offset):
    found = residuals(solubility_evidence.equal_activities(T, saturated_u() + offset))
    assert np.allclose(found, 0, atol=1e-2) == (offset == 0)


def test_limiting_coefficients_follow_nrtl_at_infinite_dilution():
    tau12, tau21 = PAIR.taus(np.array([T]))[0]
    ln_gamma1 = tau21 + tau12 * np.exp(-PAIR.alpha * tau12)
    evidence = solubility_evidence.limiting_coefficients([Point(T, ln_gamma1, "", side=0)])
    assert residuals(evidence) == pytest.approx(0, abs=1e-9)
