"""Identities of the regression, and another program's value for its likelihood."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from thermo_ift.numerics.gaussian_process import Features, GaussianProcess, Scales, covariance, matern

POSITIONS = np.random.default_rng(0).normal(size=(12, 2))
FEATURES = Features(additive=POSITIONS, position=POSITIONS)
VALUES = np.sin(POSITIONS).sum(axis=1)
SCALES = Scales(additive=1.0, correction=0.5, reach=2.0, noise=0.1)


def test_the_correlation_is_one_at_no_distance_and_falls_to_zero():
    correlations = matern(np.zeros((1, 1)), np.array([[0.0], [1.0], [2.0], [100.0]]), 2.0)[0]
    assert correlations[[0, -1]] == pytest.approx([1.0, 0.0])
    assert (np.diff(correlations) < 0).all()


def test_without_noise_the_regression_passes_through_its_data():
    regression = GaussianProcess(FEATURES, VALUES, SCALES._replace(noise=1e-3))
    values, _ = regression.predict(FEATURES)
    assert values == pytest.approx(VALUES, abs=1e-3)


def test_the_misfit_is_scipys_negative_log_likelihood_less_its_constant():
    count = len(VALUES)
    with_noise = covariance(FEATURES, FEATURES, SCALES) + SCALES.noise**2 * np.eye(count)
    ln_likelihood = multivariate_normal(cov=with_noise).logpdf(VALUES - VALUES.mean())
    constant = count / 2 * np.log(2 * np.pi)
    assert GaussianProcess(FEATURES, VALUES, SCALES).misfit() == pytest.approx(-ln_likelihood - constant)


def test_left_out_errors_equal_a_refit_without_the_case():
    values = VALUES.copy()
    values[0] = values[1:].mean()  # Leaving this case out then does not change the mean.
    errors, deviations = GaussianProcess(FEATURES, values, SCALES).left_out()
    refit = GaussianProcess(Features(POSITIONS[1:], POSITIONS[1:]), values[1:], SCALES)
    value, deviation = refit.predict(Features(POSITIONS[:1], POSITIONS[:1]))
    assert (value[0] - values[0], deviation[0]) == pytest.approx((errors[0], deviations[0]))
