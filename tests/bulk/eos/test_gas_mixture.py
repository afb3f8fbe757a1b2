"""Another program's values: thermo's Peng-Robinson."""

import numpy as np
import pytest
from thermo import PRMIX

from tests.thermo_setups import cubic_flasher, package
from thermo_ift.bulk.eos.gas_mixture import GasMixture

NAMES = ("CO2", "methane", "propane")


def mixture(kijs):
    constants = package(*NAMES)[0]
    return GasMixture(*map(np.array, (constants.Tcs, constants.Pcs, constants.omegas)), kijs)


def test_densities_and_fugacities():
    rng, constants = np.random.default_rng(0), package(*NAMES)[0]
    kijs = np.array([[0, 0.1, 0.13], [0.1, 0, 0.01], [0.13, 0.01, 0]])
    T, P, ys = rng.uniform(250, 450, 40), 10 ** rng.uniform(3, 8, 40), rng.dirichlet([0.5] * 3, 40)
    ours = mixture(kijs).at(T, P, ys)
    for i in range(40):
        eos = PRMIX(constants.Tcs, constants.Pcs, constants.omegas, ys[i].tolist(), kijs.tolist(), T=T[i], P=P[i])
        root = eos.more_stable_phase
        assert ours.density[i] == pytest.approx(1 / getattr(eos, f"V_{root}"), rel=1e-8)
        assert ours.ln_phis[i] == pytest.approx(getattr(eos, f"lnphis_{root}"), abs=1e-8)


def test_a_gas_that_condenses_is_noticed():
    P, ys = np.array([5e5, 3e6, 6e6, 2e7]), [0.05, 0.5, 0.45]
    by_thermo = [cubic_flasher(*NAMES).flash(T=280.0, P=one, zs=ys).phase_count > 1 for one in P]
    assert mixture(np.zeros((3, 3))).splits(np.full(4, 280.0), P, np.tile(ys, (4, 1))).tolist() == by_thermo
    assert by_thermo == [False, True, True, False]
