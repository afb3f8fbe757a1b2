"""Identities: the tabulated term against scipy's quadrature of its definition, and against its own derivative."""

import numpy as np
import pytest
from scipy.integrate import quad

from thermo_ift.bulk.electrolyte.unsymmetric_mixing import UnsymmetricMixing

A_PHI = 0.3915
STRENGTHS = np.array([0.01, 1.0, 6.0])


def mixing_at(strengths):
    return UnsymmetricMixing(A_PHI * np.sqrt(strengths), strengths)


def J(x):
    def integrand(y):
        q = x * np.exp(-y) / y
        return (q**2 / 2 - q - np.expm1(-q)) * y**2

    return quad(integrand, 0, 30, points=[0.1, 1, 5])[0] / x


@pytest.mark.parametrize(("z_i", "z_j"), [(1, 2), (3, 1), (2, 3)])
def test_the_term_is_its_defining_integral(z_i, z_j):
    expected = [
        z_i * z_j / (4 * strength) * (J(z_i * z_j * x) - J(z_i**2 * x) / 2 - J(z_j**2 * x) / 2)
        for strength, x in zip(STRENGTHS, 6 * A_PHI * np.sqrt(STRENGTHS), strict=True)
    ]
    assert mixing_at(STRENGTHS).E_theta(z_i, z_j)[0] == pytest.approx(expected, rel=1e-4)


def test_its_slope_is_the_derivative_by_the_ionic_strength():
    above, _ = mixing_at(1.01 * STRENGTHS).E_theta(1, 2)
    below, _ = mixing_at(0.99 * STRENGTHS).E_theta(1, 2)
    _, slope = mixing_at(STRENGTHS).E_theta(1, 2)
    assert slope == pytest.approx((above - below) / (0.02 * STRENGTHS), rel=2e-3)


def test_ions_of_equal_charge_have_no_such_term():
    assert mixing_at(STRENGTHS).E_theta(2, 2) == (0.0, 0.0)
