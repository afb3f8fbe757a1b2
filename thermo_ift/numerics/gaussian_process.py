"""Gaussian-process regression: an additive part, plus a smooth correction from similar cases."""

from typing import NamedTuple

import numpy as np

from thermo_ift.numerics.arrays import Floats


class Scales(NamedTuple):
    """Standard deviations of the additive weights, the correction and the noise; the correction's reach."""

    additive: float
    correction: float
    reach: float
    noise: float


class Features(NamedTuple):
    """One row a case: what the additive part weighs, and what similarity is measured in."""

    additive: Floats
    position: Floats


def matern(first: Floats, second: Floats, reach: float) -> Floats:
    """Matern's 3/2 correlation between two sets of positions."""
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    distance = np.sqrt(3 * np.maximum(squares, 0.0)) / reach
    correlation: Floats = (1 + distance) * np.exp(-distance)
    return correlation


def covariance(first: Features, second: Features, scales: Scales) -> Floats:
    additive = scales.additive**2 * (4 + first.additive @ second.additive.T)
    return additive + scales.correction**2 * matern(first.position, second.position, scales.reach)


class GaussianProcess:
    def __init__(self, features: Features, values: Floats, scales: Scales) -> None:
        self._features, self._scales, self._values = features, scales, values
        self._mean = float(values.mean())
        self._inverse = np.linalg.inv(covariance(features, features, scales) + scales.noise**2 * np.eye(len(values)))
        self._weights = self._inverse @ (values - self._mean)

    def predict(self, features: Features) -> tuple[Floats, Floats]:
        """Values and their standard deviations, noise included."""
        cross = covariance(features, self._features, self._scales)
        prior = np.diag(covariance(features, features, self._scales)) + self._scales.noise**2
        return self._mean + cross @ self._weights, np.sqrt(prior - (cross @ self._inverse * cross).sum(axis=1))

    def left_out(self) -> tuple[Floats, Floats]:
        """Each case's error when predicted from the others, and its standard deviation."""
        precision = np.diag(self._inverse)
        return -self._weights / precision, precision**-0.5

    def misfit(self) -> float:
        """The negative logarithm of the marginal likelihood, up to a constant."""
        return float((self._values - self._mean) @ self._weights - np.linalg.slogdet(self._inverse)[1]) / 2
