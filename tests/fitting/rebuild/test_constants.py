"""Identities of the builders' shared functions."""

import numpy as np
import pytest
from scipy.stats import norm

from thermo_ift.fitting.rebuild.constants import references, robust_deviation, with_constants
from thermo_ift.parameters.database import SHIPPED


def test_the_robust_deviation_of_normal_errors_is_their_standard_deviation_despite_outliers():
    errors = norm.ppf(np.linspace(0.0005, 0.9995, 1000), scale=2.0)
    assert robust_deviation(errors) == pytest.approx(2.0, rel=0.01)
    assert robust_deviation(np.append(errors, [1e3] * 10)) == pytest.approx(2.0, rel=0.02)


def test_a_heavy_tail_widens_the_robust_deviation():
    assert robust_deviation(np.array([1.0] * 80 + [-10.0] * 20)) == 5.0


def test_a_constant_is_rounded_and_the_others_are_kept():
    database = with_constants(SHIPPED, {"pure_error": 0.123456789})
    assert database.constant("pure_error") == 0.12346
    assert database.constant("sd_gamma") == SHIPPED.constant("sd_gamma")
    assert len(database.rows("constants")) == len(SHIPPED.rows("constants"))


def test_each_source_is_named_once():
    assert references(["b", "a", "b"]) == "a; b"
