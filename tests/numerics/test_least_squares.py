"""Identities: problems whose minimum is known exactly."""

import subprocess
import sys

import numpy as np
import pytest

from thermo_ift.numerics.least_squares import least_squares

TIMES = np.linspace(0, 4, 15)
DECAY = np.array([2.0, 1.2, -0.5])  # the amplitude, the rate and the offset
START = np.array([0.5, 0.5, 0.0])


def decay(x):
    return x[0] * np.exp(-x[1] * TIMES) + x[2]


def residuals(x):
    return decay(x) - decay(DECAY)


def jacobian(x):
    falling = np.exp(-x[1] * TIMES)
    return np.column_stack([falling, -TIMES * x[0] * falling, np.ones(len(TIMES))])


def test_a_curve_gives_back_its_own_parameters():
    x, cost = least_squares(residuals, jacobian, START, 1e-12)
    assert x == pytest.approx(DECAY)
    assert cost == pytest.approx(0.0)


@pytest.mark.parametrize("sign", [1, -1])
def test_an_unknown_stops_at_its_limit(sign):
    target = sign * np.array([3.0, 0.5])
    x, cost = least_squares(lambda x: x - target, lambda _: np.eye(2), np.zeros(2), 1e-12, limits=np.ones(2))
    assert x == pytest.approx([sign, sign * 0.5], abs=1e-5)
    assert cost == pytest.approx((3 - 1) ** 2 / 2)


def test_limits_that_are_not_reached_change_nothing():
    free, _ = least_squares(residuals, jacobian, START, 1e-2, evaluations=2)
    limited, _ = least_squares(residuals, jacobian, START, 1e-2, limits=10.0, evaluations=2)
    assert limited.tolist() == free.tolist()


def test_a_search_that_runs_out_of_steps_returns_its_best_point():
    x, cost = least_squares(residuals, jacobian, START, 1e-12, evaluations=1)
    assert cost == pytest.approx((residuals(x) ** 2).sum() / 2)
    assert 1e-3 < cost < (residuals(START) ** 2).sum() / 2


def test_a_step_into_nan_is_taken_back():
    def logarithm(x):
        return np.array([np.log(x[0]) + 3 if x[0] > 0 else np.nan])

    x, _ = least_squares(logarithm, lambda x: np.array([1 / x]), np.array([2.0]), 1e-12)
    assert x == pytest.approx([np.exp(-3)])


def test_a_tabulated_pair_does_not_import_scipys_optimisers():
    script = (
        "import sys, thermo_ift; thermo_ift.interfacial_tension(['water', 'toluene'], T=298.15); "
        "print('scipy.optimize' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
