"""Identities: the groups of a request hold each state once, with the components and solutes that it has."""

import numpy as np
import pytest

from thermo_ift.pipeline.states import Detail, Request


@pytest.mark.parametrize("seed", range(5))
def test_groups(seed):
    rng = np.random.default_rng(seed)
    count, N = 500, rng.integers(2, 12)
    zs = rng.random((count, N)) * (rng.random((count, N)) < 0.9)
    molality = rng.choice([0.0, 1.0], count)
    request = Request(rng.uniform(280, 350, count), None, zs, (count,), {"Na+": molality, "Cl-": molality})
    groups = list(request.groups(N))
    assert sorted(np.concatenate([rows for _, rows in groups])) == list(range(count))
    for places, rows in groups:
        states = request.states(rows, places, Detail.RESULT)
        assert (states.zs > 0).all()
        assert states.zs.sum() == pytest.approx(zs[rows].sum())
        assert (molality[rows] == bool(states.solutes)).all()
