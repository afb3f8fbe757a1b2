"""Another program's values: scipy's optimiser on the same seeded problems."""

import numpy as np
import pytest
from scipy import optimize

from thermo_ift.numerics.least_squares import least_squares


def decay(seed):
    rng, t = np.random.default_rng(seed), np.linspace(0, 4, 15)
    measured = rng.uniform(1, 3) * np.exp(-rng.uniform(0.3, 2) * t) + rng.uniform(-1, 1) + rng.normal(0, 0.02, len(t))
    return (
        lambda x: x[0] * np.exp(-x[1] * t) + x[2] - measured,
        lambda x: np.column_stack([np.exp(-x[1] * t), -t * x[0] * np.exp(-x[1] * t), np.ones(len(t))]),
    )


@pytest.mark.parametrize("limits", [np.inf, np.array([5.0, 0.8, 0.3])], ids=["free", "limited"])
@pytest.mark.parametrize("seed", range(10))
def test_it_reaches_the_minimum_that_scipy_does(seed, limits):
    (residuals, jacobian), start = decay(seed), np.array([0.5, 0.5, 0.0])
    expected = optimize.least_squares(residuals, start, jacobian, bounds=(-limits, limits), ftol=1e-14, gtol=1e-14)
    x, cost = least_squares(residuals, jacobian, start, 1e-12, limits)
    assert cost == pytest.approx(expected.cost, rel=1e-8)
    assert x == pytest.approx(expected.x, abs=1e-5)


def test_an_unknown_without_effect_stays_and_a_step_into_nan_is_taken_back():
    def residuals(x):
        return np.array([np.log(x[0]) + 3 if x[0] > 0 else np.nan])

    x, _ = least_squares(residuals, lambda x: np.array([[1 / x[0], 0.0]]), np.array([2.0, 7.0]), 1e-12)
    assert x == pytest.approx([np.exp(-3), 7.0])
