"""Identities: what the quick split of two aqueous liquids accepts is what the full one finds."""

import numpy as np
import pytest

from thermo_ift.bulk.equilibrium import quick_polymer_split as quick
from thermo_ift.bulk.equilibrium.polymer_split import polymer_split
from thermo_ift.bulk.equilibrium.split import Liquids
from thermo_ift.estimates.electrolytes import polymers
from thermo_ift.numerics.arrays import normalized
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.substances import ions
from thermo_ift.substances.polymers import polymer_named


def system(MW, pair):
    polymer = polymer_named(f"PEG{MW}")
    model = polymers.polymer_liquid(SHIPPED, polymer, pair, polymers.terms_of(SHIPPED, polymer, *pair).coefficients)
    return model, polymers.segments_of(polymer), np.array([WATER_MASS, MW * 1e-3, ions.salt_of(*pair).mass])


@pytest.mark.parametrize(
    ("MW", "pair"),
    [(1000, ("Na+", "CO3-2")), (4000, ("NH4+", "SO4-2")), (8000, ("K+", "HPO4-2")), (35000, ("Mg+2", "SO4-2"))],
)
def test_it_finds_what_the_full_split_does(MW, pair, monkeypatch):
    (model, segments, masses), rng, S = system(MW, pair), np.random.default_rng(MW), 150
    T, ws = rng.uniform(285, 315, S), rng.uniform([0.01, 0.02], [0.25, 0.16], (S, 2))
    zs = normalized(np.column_stack([1 - ws.sum(axis=1), ws]) / masses)
    splitter, full = quick.PolymerSplitter(model, segments, (285, 315)), polymer_split(model(T), zs, segments)
    count, phases, ln_activities = splitter.split(T, zs)
    two = count == Liquids.TWO
    assert np.array_equal(count, full.liquids)
    assert phases == pytest.approx(full.phases, rel=1e-6, abs=0, nan_ok=True)
    assert ln_activities[two] == pytest.approx(model(T[two]).ln_activities(phases[two])[:, 1], rel=1e-8, abs=1e-7)

    left = []
    monkeypatch.setattr(quick, "polymer_split", lambda *given: left.append(len(given[1])) or polymer_split(*given))
    splitter.split(T[two], zs[two])
    assert sum(left) < 0.1 * two.sum()


def test_its_stability_test_refuses_a_plane_that_cuts_the_energy():
    """The tangent at a feed that splits, offered with the true liquids as its ends."""
    model, segments, masses = system(4000, ("NH4+", "SO4-2"))
    liquid, zs = model(np.array([298.15])), normalized(np.array([[0.77, 0.12, 0.11]]) / masses)
    phases = polymer_split(liquid, zs, segments).phases
    lines = np.log(phases[..., 1:] / phases[..., :1])
    assert quick._is_stable(liquid, lines, liquid.ln_activities(phases).mean(axis=1), segments).all()
    assert not quick._is_stable(liquid, lines, liquid.ln_activities(zs[:, None])[:, 0], segments).any()
