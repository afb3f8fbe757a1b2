"""Seeded, noisy tables that are made from known parameters."""

import numpy as np
import pandas as pd

import thermo_ift as ift

NONE = ift.Parameters()
CRUDE = NONE.with_liquid("crude", MW=240.0, rho=870.0)


def table(T, sigma=None, noise=0.0, seed=0, header="sigma (mN/m)", **columns):
    """Return a table of points. `sigma` is in N/m, and its `noise` is a standard deviation in mN/m."""
    columns = {"T (K)": T, **columns}
    if sigma is not None:
        columns[header] = 1e3 * sigma + np.random.default_rng(seed).normal(0, noise, len(sigma))
    return pd.DataFrame(dict(zip(columns, np.broadcast_arrays(*columns.values()), strict=True)))


def k_data(seed):
    """Return tensions of water + toluene with k = 1.1 and a slope of -0.004 / K, and the two names."""
    names = ["water", "toluene"]
    T = np.linspace(283, 343, 9)
    known = NONE.with_interaction(names, k12=1.1, k21=1.1, slope=-0.004)
    return table(T, ift.interfacial_tension(names, T, parameters=known), 0.1, seed), names


def assert_recovers(fit, truth):
    """Assert that each value is within three standard errors of the truth, and that the first error is small."""
    for name, value in zip(fit.values, truth, strict=True):
        assert abs(fit.values[name] - value) <= 3 * fit.standard_errors[name] + 1e-9 * abs(value), name
    first = next(iter(fit.values))
    assert 0 < fit.standard_errors[first] < 0.3 * abs(fit.values[first])
