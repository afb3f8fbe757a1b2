"""Identities: an unrolled function gives what the original gives, and can be debugged."""

import linecache
import traceback

import numpy as np
import pytest

from thermo_ift.bulk.equilibrium._unrolled.tracing import unrolled
from thermo_ift.numerics.arrays import MANY, ONE


def test_an_unrolled_function_gives_what_it_gave_before():
    def function(ops, xs, ys):
        shared = sum(x * 1 + 0 for x in xs) / ops.sqrt(abs(ys[0]))
        chain = ys[1]
        for _ in range(300):  # deeper than Python parses
            chain = 1 / (2 - chain * 0.1)
        return [shared, ops.where((shared > 1) | (ys[1] < -0.5), -shared, ops.exp(ys[1] - 0)), chain, xs[0] * 0 + xs[1]]

    bind, (xs, ys) = unrolled(function, [3, 2]), np.split(np.random.default_rng(0).normal(size=(5, 20)), [3])
    assert np.array_equal(bind(MANY)(xs, ys), function(MANY, xs, ys))
    one = xs[:, 0].tolist(), ys[:, 0].tolist()
    assert bind(ONE)(*one) == function(ONE, *one)


def test_a_function_that_branches_on_its_values_cannot_be_unrolled():
    with pytest.raises(TypeError, match="cannot branch"):
        unrolled(lambda ops, xs: [1.0 if xs[0] > 0 else 0.0], [1])


def test_a_traceback_shows_the_generated_source():
    divide = unrolled(lambda ops, xs: [xs[0] / xs[1]], [2])(ONE)
    unrolled(lambda ops, xs: [xs[0] - xs[1]], [2])  # Another function of the same name must not replace its source.
    linecache.checkcache()
    with pytest.raises(ZeroDivisionError) as raised:
        divide([1.0, 0.0])
    assert traceback.extract_tb(raised.tb)[-1].line == "return [(a0_0 / a0_1)]"
