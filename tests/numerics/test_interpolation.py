"""Identities: the interpolants against the functions that they stand for."""

import math

import numpy as np
import pytest

from thermo_ift.numerics.interpolation import Curve, at_each

T = np.random.default_rng(0).uniform(280, 400, 20_000)


def tension(T):
    """It vanishes at a critical point, where no polynomial follows it."""
    return 0.05 * np.maximum(1 - T / 351.3, 0.0) ** 1.26


def test_a_curve_follows_a_tension_through_its_critical_point():
    curve = Curve(tension)
    assert curve(T) == pytest.approx(tension(T), abs=1e-9)
    assert [curve(t) for t in T[:200].tolist()] == pytest.approx(curve(T[:200]), abs=1e-15)
    assert curve(np.empty(0)).shape == (0,)


@pytest.mark.parametrize(("kink", "most_calls"), [(0.0, 100), (333.3, 1000)], ids=["smooth", "kinked"])
def test_many_temperatures_take_few_calls_all_within_their_range(kink, most_calls):
    calls = []

    def properties(t):
        calls.append(t)
        return [math.exp(t / 300), 100 + abs(t - kink)]

    assert at_each(T, properties) == pytest.approx(np.column_stack([np.exp(T / 300), 100 + abs(T - kink)]), rel=1e-13)
    assert len(calls) < most_calls
    assert T.min() <= min(calls)
    assert max(calls) <= T.max()


@pytest.mark.parametrize("temperatures", [[300.0], [310.0, 300.0, 310.0], [300.0] * 1000], ids=len)
def test_few_distinct_temperatures_take_one_call_each(temperatures):
    calls = []
    values = at_each(np.array(temperatures), lambda t: calls.append(t) or [2 * t])
    assert values.tolist() == [[2 * t] for t in temperatures]
    assert calls == sorted(set(temperatures))
