"""Identities: what the quick split accepts is what the full split finds, alone and in an array."""

import linecache
import traceback

import numpy as np
import pytest

from thermo_ift.bulk.equilibrium._unrolled.split import split_many, split_one
from thermo_ift.bulk.equilibrium._unrolled.tracing import unrolled
from thermo_ift.bulk.equilibrium.split import Liquids, split
from thermo_ift.estimates.interfacial.mixture import default_liquid
from thermo_ift.numerics.arrays import MANY, ONE
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.parameters.resolve import compound_of

SYSTEMS = [
    ["water", "1-butanol"],
    ["water", "toluene", "acetone"],
    ["water", "hexane", "nitromethane"],  # three liquids
    ["hexane", "methanol", "acetonitrile"],
    ["water", "decane", "2-butoxyethanol", "ethanol"],
    ["water", "heptane", "aniline", "phenol", "acetic acid"],
]


def random_states(names, S=300):
    rng, parameters = np.random.default_rng(len(names)), SHIPPED
    model = default_liquid([compound_of(parameters, name) for name in names], parameters)
    return model, rng.uniform(280, 360, S), rng.dirichlet(np.full(len(names), 0.7), S)


@pytest.mark.parametrize("names", SYSTEMS, ids="+".join)
def test_it_accepts_only_the_stable_tie_line(names):
    model, T, zs = random_states(names)
    (plain, phases), full = split_many(model.unlike_pairs(T), zs), split(model.at(T), zs)
    assert plain.any()
    assert (full.liquids[plain] == Liquids.TWO).all()
    assert np.sort(phases[plain], axis=1) == pytest.approx(np.sort(full.phases[plain], axis=1), rel=1e-7)


@pytest.mark.parametrize("names", SYSTEMS, ids="+".join)
def test_one_state_is_split_as_in_an_array(names):
    model, T, zs = random_states(names, 40)
    for t, z, plain, phases in zip(T.tolist(), zs.tolist(), *split_many(model.unlike_pairs(T), zs), strict=True):
        alone = split_one(model.unlike_pairs(t), z)
        assert (alone is not None) == plain
        assert not plain or np.array(alone) == pytest.approx(phases, rel=1e-9)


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
