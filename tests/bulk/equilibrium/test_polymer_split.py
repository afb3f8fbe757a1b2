"""Identities of the two liquids that water, a polymer and a salt form."""

import numpy as np
import pytest

from tests.bulk.electrolyte.test_mixed_solvent import PEG, polymer
from thermo_ift.bulk.equilibrium.polymer_split import polymer_split
from thermo_ift.bulk.equilibrium.split import Liquids
from thermo_ift.estimates.electrolytes import polymers
from thermo_ift.numerics.arrays import normalized


def test_two_aqueous_liquids():
    rng, S = np.random.default_rng(0), 60
    ws = np.column_stack([np.zeros(S), rng.uniform(0.01, 0.25, S), rng.uniform(0.02, 0.16, S)])
    ws[:, 0] = 1 - ws.sum(axis=1)
    zs, liquid = normalized(ws / [18.015, 4000, 132.14]), polymer(rng.uniform(278, 310, S))
    count, phases, fractions = polymer_split(liquid, zs, polymers.segments_of(PEG))
    assert set(count) == {Liquids.ONE, Liquids.TWO}
    rows = np.flatnonzero(count == Liquids.TWO)
    liquid, phases = liquid.take(rows), phases[rows]
    assert (fractions[rows, :, None] * phases).sum(axis=1) == pytest.approx(zs[rows])
    assert np.ptp(liquid.ln_activities(phases), axis=1).max() < 1e-5
    assert np.abs(liquid.species(phases).amounts @ liquid.solution.charges).max() < 1e-15
