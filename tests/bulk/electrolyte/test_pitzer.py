"""Pitzer's model: PHREEQC's values, measured activity coefficients, and identities."""

import csv
from collections import defaultdict

import numpy as np
import pytest

from tests.phreeqc_brines import phreeqc_activities
from thermo_ift.estimates.electrolytes.pitzer import pitzer_brine
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.substances import ions

BRINE = pitzer_brine(SHIPPED)


def totals(salts):
    found = defaultdict(float)
    for name, m in salts.items():
        for ion, count in ions.salt_named(name).ions.items():
            found[ion] = found[ion] + count * np.asarray(m, float)
    return dict(found)


def ln_mean(activities, cation, anion):
    p, q = ions.counts(cation, anion)
    return (p * np.log(activities[cation]) + q * np.log(activities[anion])) / (p + q)


@pytest.mark.parametrize(
    "most",
    [
        {"NaCl": 6},
        {"CaCl2": 4},
        {"MgSO4": 2.5},
        {"NaOH": 5},
        {"LiBr": 3, "HCl": 2},
        {"H2SO4": 4},
        {"H2SO4": 1, "Na2SO4": 1},
        {"NaCl": 3, "KCl": 0.5, "MgCl2": 0.8, "CaCl2": 0.5, "Na2SO4": 0.3, "SrCl2": 0.01},
    ],
    ids=" + ".join,
)
def test_against_phreeqc(most):
    rng = np.random.default_rng(0)
    T, solutes = (
        rng.uniform(275, 370, 25),
        totals({name: m * rng.uniform(0.03, 1, 25) ** 2 for name, m in most.items()}),
    )
    ours, theirs = BRINE.activities(T, {}, solutes), phreeqc_activities(T, solutes)
    assert ours["H2O"] == pytest.approx(theirs["H2O"], abs=3e-4)
    for cation in (ion for ion in solutes if ions.charge(ion) > 0):
        for anion in (ion for ion in solutes if ions.charge(ion) < 0):
            assert ln_mean(ours, cation, anion) == pytest.approx(ln_mean(theirs, cation, anion), abs=0.01)


def test_against_measured_activity_coefficients(shared_data, figure):
    errors = defaultdict(list)
    with (shared_data / "measured" / "mean_activity_coefficients.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            m = np.array([float(row["molality_mol_per_kg"])])
            if row["solvent"] == "water" and row["gamma_pm_molal"] and m <= 6.2:
                solutes = totals({row["salt"]: m})
                ln_gamma = ln_mean(BRINE.activities(np.array([298.15]), {}, solutes), *solutes) - ln_mean(
                    solutes, *solutes
                )
                errors[row["salt"]].append(abs(np.exp(ln_gamma[0]) / float(row["gamma_pm_molal"]) - 1))
    means = {salt: np.mean(values) for salt, values in errors.items()}
    worst = max(means, key=means.get)
    figure(
        f"Pitzer, {len(means)} salts to 6 mol/kg: mean error of gamma {np.mean(list(means.values())):.1%}, "
        f"worst salt {means[worst]:.1%} ({worst})"
    )
    assert len(means) == 20
    assert means[worst] < 0.03


def test_bisulfate_against_clegg_rard_and_pitzers_model():
    """Their Table 8: the share of the sulfate that is SO4-2."""
    species = BRINE.solved(np.full(4, 298.15), totals({"H2SO4": [0.0005, 0.01, 0.2, 1.0]}))[0]
    share = species["SO4-2"] / (species["SO4-2"] + species["HSO4-"])
    assert share == pytest.approx([0.92818, 0.55511, 0.22499, 0.22386], abs=0.03)


@pytest.mark.parametrize("seed", range(8))
def test_gibbs_duhem_for_any_ions(seed):
    rng = np.random.default_rng(seed)
    cations, anions = (
        "H+ Li+ Na+ K+ NH4+ Mg+2 Ca+2 Sr+2 Ba+2 Al+3",
        "Cl- Br- I- OH- NO3- SO4-2 CO3-2 HCO3- H2PO4- HPO4-2 PO4-3",
    )
    pairs = [*zip(rng.choice(cations.split(), 3), rng.choice(anions.split(), 3), strict=True), ("H+", "SO4-2")]
    amounts = rng.uniform(0.02, 0.3, (4, 1)) * (1 + 1e-4 * rng.normal(size=(4, 1)) * [-1, 1])
    solutes = defaultdict(float)
    for pair, m in zip(pairs, amounts, strict=True):
        for ion, count in zip(pair, ions.counts(*pair), strict=True):
            solutes[str(ion)] = solutes[ion] + count * m
    found = BRINE.activities(np.full(2, rng.uniform(275, 370)), {}, solutes)
    terms = [m.mean() * np.diff(np.log(found[ion]))[0] for ion, m in solutes.items()]
    assert sum(terms) + np.diff(np.log(found["H2O"]))[0] / WATER_MASS == pytest.approx(
        0, abs=2e-3 * np.abs(terms).sum()
    )


def test_the_debye_hueckel_limit():
    solutes = totals({"Al(NO3)3": [1e-11]})
    ln_gamma = ln_mean(BRINE.activities(np.array([298.15]), {}, solutes), *solutes) - ln_mean(solutes, *solutes)
    assert ln_gamma == pytest.approx(-3 * 0.3915 * 3 * np.sqrt(6e-11), rel=1e-3)
