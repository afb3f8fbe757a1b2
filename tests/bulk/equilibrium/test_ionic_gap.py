"""Identities of the two liquids that water and an ionic liquid form."""

import numpy as np
import pytest

from tests.bulk.electrolyte.test_mixed_solvent import T, ionic_liquid
from thermo_ift.bulk.equilibrium.ionic_gap import ionic_gap


def test_an_ionic_liquid_against_water():
    solution = ionic_liquid().at(T)
    amounts = ionic_gap(solution)
    water, pair, cation, anion = np.moveaxis(solution.potentials(amounts), -1, 0)
    assert np.abs(amounts @ solution.charges).max() < 1e-15
    assert np.ptp(water, axis=1).max() < 1e-9
    assert np.ptp(cation + anion, axis=1).max() < 1e-9
    assert pair == pytest.approx(cation + anion)
    assert (amounts[:, 0, 2] > 5 * amounts[:, 0, 1]).all()  # in water it is mostly free ions
