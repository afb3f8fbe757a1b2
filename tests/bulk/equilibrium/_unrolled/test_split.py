"""Identities: what the quick split accepts is what the full split finds, alone and in an array."""

import numpy as np
import pytest

from thermo_ift.bulk.equilibrium._unrolled.split import split_many, split_one
from thermo_ift.bulk.equilibrium.split import Liquids, split
from thermo_ift.estimates.interfacial.mixture import default_liquid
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
