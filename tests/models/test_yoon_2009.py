"""Identities of Yoon, Oostrom & Werth's equations."""

import math

import pytest

from thermo_ift.models import yoon_2009 as yoon
from thermo_ift.numerics.constants import R

XS, TENSIONS = [0.5, 0.3, 0.2], [0.044, 0.030, 0.008]


def test_eq_s3_equals_eq_s4_with_activity_coefficients():
    gammas, scale = [1.1, 1.5, 2.0], R * 298.15 * 2e-6
    terms = [
        x * (math.exp((TENSIONS[0] - t) / scale) * g - gammas[0]) for x, g, t in zip(XS, gammas, TENSIONS, strict=True)
    ]
    sigma, layer = yoon.monolayer(298.15, [x * g for x, g in zip(XS, gammas, strict=True)], TENSIONS, 2e-6)
    assert sigma == pytest.approx(TENSIONS[0] - scale * math.log(gammas[0] + sum(terms[1:])))
    assert sum(layer) == pytest.approx(1)


def test_a_dense_monolayer_is_the_mole_fraction_line_and_a_sparse_one_does_not_overflow():
    assert yoon.monolayer(298.15, XS, TENSIONS, 1.0)[0] == pytest.approx(yoon.linear_mole(XS, TENSIONS), rel=1e-5)
    assert yoon.monolayer(298.15, XS, TENSIONS, 1e-12)[0] == pytest.approx(min(TENSIONS), rel=1e-5)


def test_eq_s13_on_straight_curves_is_the_line_of_eq_s12():
    curves = [TENSIONS[0] * XS[0] + tension * (1 - XS[0]) for tension in TENSIONS[1:]]
    assert yoon.linear_volume(XS[1:], curves) == pytest.approx(yoon.linear_mole(XS, TENSIONS))
    assert yoon.linear_volume([0.4, 0.0], curves) == pytest.approx(curves[0])
