"""Identities of the chemical equilibrium among an electrolyte's species."""

import numpy as np
import pytest

from tests.bulk.electrolyte.test_mixed_solvent import WATER, T
from thermo_ift.bulk.electrolyte.dissociation import dissociate
from thermo_ift.estimates.electrolytes.ion_pairs import with_pairs
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.substances import ions


@pytest.mark.parametrize("anion", ["SO4-2", "NO3-", "H2PO4-"])
def test_an_acid_from_dilute_to_pure(anion):
    """Balances, neutrality and equilibrium; and no composition at which the liquid would split."""
    electrolyte, protons = with_pairs(SHIPPED, WATER, ["H+", anion]), -ions.charge(anion)
    solution, x = electrolyte.at(T), 1 / (1 + np.exp(np.linspace(20, -14, 120)))
    totals = np.broadcast_to(np.column_stack([1 - x, x, protons * x]), (3, len(x), 3))
    amounts, potentials = dissociate(solution, totals)
    assert amounts @ solution.makeup.T == pytest.approx(totals, rel=1e-8)
    assert (np.abs(amounts @ solution.charges) < 1e-8 * x).all()
    assert solution.potentials(amounts) == pytest.approx(potentials @ solution.makeup, abs=1e-6)
    assert (np.diff(potentials[..., 0]) < 0).all()
    assert amounts[:, -1, 1] == pytest.approx(1, abs=1e-4)
    assert (amounts[:, 0, 1] < 1e-3 * x[0]).all()
