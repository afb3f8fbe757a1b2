"""Identities of the mixed-solvent model, and its agreement with Pitzer's."""

import numpy as np
import pytest

from thermo_ift.bulk.electrolyte.pitzer import debye_hueckel
from thermo_ift.estimates.electrolytes import polymers
from thermo_ift.estimates.electrolytes.ion_pairs import coefficients_in, molecule_of, with_pairs
from thermo_ift.estimates.electrolytes.ionic_solubility import nrtl_of, with_water
from thermo_ift.estimates.electrolytes.pitzer import pitzer_brine, single_salt
from thermo_ift.estimates.electrolytes.speciation import MixedSolvent, aqueous, handover
from thermo_ift.estimates.electrolytes.species import H2O, Molecule
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.parameters.tabulated_liquids import solubility_row
from thermo_ift.substances import ions
from thermo_ift.substances.polymers import polymer_named
from thermo_ift.substances.substance import load_substance

WATER, T = [Molecule(H2O)], np.array([280.0, 298.15, 340.0])
PEG, SULFATE = polymer_named("PEG4000"), ("NH4+", "SO4-2")


def ionic_liquid(name="[C4mim][NTf2]"):
    row = solubility_row(SHIPPED, name)
    return with_water(float(row["volume"]) * 1e-6, nrtl_of(row))


def polymer(T):
    return polymers.polymer_liquid(SHIPPED, PEG, SULFATE, polymers.terms_of(SHIPPED, PEG, *SULFATE).coefficients)(T)


def solutions():
    solvents = [molecule_of(load_substance(name)) for name in ("water", "methanol", "ethanol")]
    mixed = with_pairs(SHIPPED, solvents, ["Li+", "Na+", "H+", "Cl-", "SO4-2"])
    return [mixed.at(T), ionic_liquid().at(T), polymer(T).solution]


@pytest.mark.parametrize("which", range(3))
def test_gibbs_duhem_and_symmetry(which):
    solution, rng = solutions()[which], np.random.default_rng(which)
    M = len(solution.charges)
    for _ in range(10):
        n = rng.uniform(0.01, 1, (3, 1, M)) ** 3 / solution.segments
        steps = 1e-5 * np.eye(M) * n
        slopes = (solution.potentials(n + steps) - solution.potentials(n - steps)) / 2e-5  # by ln n of the row
        scaled = slopes * n
        assert np.abs(scaled.sum(axis=-1)).max() < 1e-7 * np.abs(scaled).max()
        assert scaled == pytest.approx(scaled.swapaxes(1, 2), abs=1e-7 * np.abs(scaled).max())


@pytest.mark.parametrize("salt", ["NaCl", "CaCl2", "MgSO4", "LaCl3"])
def test_debye_hueckel_limit(salt):
    parts, m = ions.salt_named(salt).ions, np.full(3, 1e-9)
    found = coefficients_in(with_pairs(SHIPPED, WATER, list(parts)), [1 / WATER_MASS], parts, T, m)
    strength = sum(n * ions.charge(ion) ** 2 for ion, n in parts.items()) / 2
    slope = 3 * debye_hueckel(T) * abs(np.prod([ions.charge(ion) for ion in parts])) * strength**0.5
    assert found.ln_gamma == pytest.approx(-slope * (m**0.5 - 1e-7), rel=2e-3)


def test_debye_hueckel_limit_in_methanol():
    """The slope goes with the root of the density over the cube of the permittivity."""
    methanol, salt, at = load_substance("methanol"), {"Li+": 1, "Cl-": 1}, (T[1:2], np.array([1e-9]))
    own, water = (
        coefficients_in(with_pairs(SHIPPED, [molecule_of(c)], list(salt)), [1e3 / c.MW], salt, *at).ln_gamma[0]
        for c in (methanol, load_substance("water"))
    )
    assert own / water == pytest.approx((786.4 / 997.0 * (78.4 / 32.6) ** 3) ** 0.5, rel=5e-3)


@pytest.mark.parametrize("salt", ["NaCl", "LiCl", "KOH", "MgCl2", "Na2SO4", "(NH4)2SO4", "K2HPO4", "HCl", "HNO3"])
def test_agreement_with_pitzer(salt):
    parts, m = ions.salt_named(salt).ions, np.array([0.01, 0.1, 0.5, 1, 2, 3])
    found = coefficients_in(with_pairs(SHIPPED, WATER, list(parts)), [1 / WATER_MASS], parts, T[[1] * 6], m)
    ln_gamma, phi = single_salt(SHIPPED, *parts, T[[1] * 6], m)
    assert found.ln_gamma == pytest.approx(ln_gamma, abs=0.05)
    assert found.phi == pytest.approx(phi, abs=0.05)


def test_agreement_with_pitzer_in_a_mixture():
    solutes = {ion: np.full(3, m) for ion, m in {"Ca+2": 0.5, "Cl-": 3.0, "Na+": 2.0}.items()}
    own, pitzer = (model.activities(T, {}, solutes) for model in (MixedSolvent(SHIPPED), pitzer_brine(SHIPPED)))
    assert own["Na+"] * own["Cl-"] == pytest.approx(pitzer["Na+"] * pitzer["Cl-"], rel=0.1)
    assert own["H2O"] == pytest.approx(pitzer["H2O"], abs=0.005)


@pytest.mark.parametrize("pair", [("Li+", "Cl-"), ("K+", "OH-"), ("Ca+2", "Cl-"), ("H+", "SO4-2")])
def test_no_activity_jumps_at_the_handover(pair):
    m = handover(SHIPPED, *pair) * np.array([1 - 1e-9, 1 + 1e-9, 1.5])
    solutes = {ion: n * m for ion, n in zip(pair, ions.counts(*pair), strict=True)}
    found, pitzer = (model.activities(T[[2] * 3], {}, solutes) for model in (aqueous(SHIPPED), pitzer_brine(SHIPPED)))
    for name, values in found.items():
        assert values[1] == pytest.approx(values[0], rel=1e-7)
        assert values[0] == pitzer[name][0]
    assert found["H2O"][2] != pytest.approx(pitzer["H2O"][2], rel=1e-9)
