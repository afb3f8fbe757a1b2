"""Identities: the regressions recover the coefficients of made-up tensions."""

import numpy as np
import pytest

from thermo_ift.fitting.rebuild.tension_constants import fit_monolayer, solute_coefficients, ternary_cases
from thermo_ift.models import yoon_2009 as yoon
from thermo_ift.parameters.database import SHIPPED


def test_a_monolayer_is_recovered():
    x = np.array([0.0, 0.3, 0.6, 0.8, 0.9, 0.97, 0.99])
    sigma, _ = yoon.monolayer(np.array(298.15), [x, 1 - x], [0.044, 0.009], 3e-6)
    assert fit_monolayer(np.column_stack([x, 1 - x]), sigma, 0.044) == pytest.approx((3e-6, 0.009), rel=1e-4)


def test_the_solute_rule_is_recovered():
    true = np.array([7.0, 0.5, -0.1])
    cases = [case._replace(sigma=case.estimated(true)) for case in ternary_cases(SHIPPED)]
    assert solute_coefficients(cases) == pytest.approx(true, abs=1e-3)
