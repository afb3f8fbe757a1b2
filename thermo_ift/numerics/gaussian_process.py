"""Gaussian-process regression: an additive (linear) part, plus a smooth correction from similar cases.

The covariance of two cases with additive features f and f', whose positions lie a distance d apart, is

    s_additive^2 (4 + f . f') + s_correction^2 M(d / length scale)

where M is Matern's 3/2 correlation. Each observation also has independent noise.
"""

from typing import NamedTuple

import numpy as np

from thermo_ift.numerics.arrays import Floats

_INTERCEPT_VARIANCE = 4  # The prior variance of the intercept, over that of an additive weight; assumed.


class Scales(NamedTuple):
    """The hyperparameters. The names of the fields are also those of rows in the table of constants."""

    additive: float  # the prior standard deviation of each additive weight
    correction: float  # the prior standard deviation of the smooth correction
    reach: float  # the length scale of the correction
    noise: float  # the standard deviation of an observation


class Features(NamedTuple):
    """The inputs of the regression, with one row a case."""

    additive: Floats  # what the additive part is linear in
    position: Floats  # the coordinates in which the distance between cases is measured


def matern(first: Floats, second: Floats, length_scale: float) -> Floats:
    """Return Matern's 3/2 correlation M of each position in `first` with each in `second`.

    M = (1 + r) exp(-r), where r is sqrt(3) times their distance over the length scale.
    """
    squared_distances = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    r = np.sqrt(3 * np.maximum(squared_distances, 0.0)) / length_scale
    correlation: Floats = (1 + r) * np.exp(-r)
    return correlation


def covariance(first: Features, second: Features, scales: Scales) -> Floats:
    """Return the prior covariance of each case in `first` with each in `second`, without the noise."""
    additive = scales.additive**2 * (_INTERCEPT_VARIANCE + first.additive @ second.additive.T)
    correction = scales.correction**2 * matern(first.position, second.position, scales.reach)
    return additive + correction


class GaussianProcess:
    """A regression that is trained on the observed `values` of the cases in `features`."""

    def __init__(self, features: Features, values: Floats, scales: Scales) -> None:
        self._features = features
        self._scales = scales
        self._mean = float(values.mean())
        self._centred_values = values - self._mean
        noise = scales.noise**2 * np.eye(len(values))
        self._precision = np.linalg.inv(covariance(features, features, scales) + noise)
        self._weights = self._precision @ self._centred_values

    def predict(self, features: Features) -> tuple[Floats, Floats]:
        """Return the predicted values of these cases, and their standard deviations with the noise included."""
        cross_covariance = covariance(features, self._features, self._scales)
        values = self._mean + cross_covariance @ self._weights
        prior_variance = np.diag(covariance(features, features, self._scales)) + self._scales.noise**2
        explained_variance = (cross_covariance @ self._precision * cross_covariance).sum(axis=1)
        return values, np.sqrt(prior_variance - explained_variance)

    def left_out(self) -> tuple[Floats, Floats]:
        """Return each training case's leave-one-out error, predicted less observed, and its standard deviation."""
        precisions = np.diag(self._precision)
        return -self._weights / precisions, precisions**-0.5

    def misfit(self) -> float:
        """Return the negative logarithm of the marginal likelihood, up to a constant."""
        _, ln_determinant = np.linalg.slogdet(self._precision)
        return float(self._centred_values @ self._weights - ln_determinant) / 2
