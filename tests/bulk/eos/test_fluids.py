"""Equations of state: another program's values (thermo; an independent soft-SAFT) and identities."""

import csv
from collections import defaultdict
from operator import itemgetter

import numpy as np
import pytest
import thermo

import thermo_ift as ift
from tests.thermo_setups import phasepy_system
from thermo_ift.bulk.eos import coexistence
from thermo_ift.bulk.eos.cubic import Cubic
from thermo_ift.bulk.eos.fluid import Isobar, pressure_of
from thermo_ift.estimates.gradient.eos import SoftSAFTModel, correlations
from thermo_ift.numerics.constants import R
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.parameters.overlay import database_of
from thermo_ift.parameters.resolve import compound_of
from thermo_ift_adapters.cubic import describe

NAMES = ("methane", "hexane", "decane")
CUBICS = "PRMIX SRKMIX VDWMIX RKMIX PRSVMIX TWUPRMIX APISRKMIX PRMIXTranslatedConsistent SRKMIXTranslatedConsistent"


def soft_saft(names, T, parameters=None):
    parameters = database_of(parameters or ift.Parameters())
    return SoftSAFTModel([compound_of(parameters, name) for name in names], parameters).at(T)


@pytest.mark.parametrize("name", CUBICS.split())
def test_a_cubic_has_thermos_volumes_and_fugacities(name):
    kij = 0.0 if name in ("VDWMIX", "APISRKMIX") else 0.03  # thermo itself loses their kijs
    eos, rng = phasepy_system(NAMES, kij, kind=getattr(thermo, name))["eos"], np.random.default_rng(1)
    for T, P in zip(rng.uniform(200, 600, 12), 10 ** rng.uniform(0, 8, 12), strict=True):
        xs = rng.dirichlet([1, 1, 1])
        theirs, ours = eos.to_TP_zs(T, P, xs.tolist()), Isobar(Cubic(describe(eos), T), P / (R * T))
        with np.errstate(all="ignore"):
            assert 1 / ours.densities(xs[None]).sum() == pytest.approx(getattr(theirs, f"V_{theirs.more_stable_phase}"))
            expected = getattr(theirs, f"lnphis_{theirs.more_stable_phase}")
            assert ours.ln_gammas(xs[None, None])[0, 0] == pytest.approx(expected, abs=1e-6)


def unlike_bonds():
    water = {"m": 1.0, "sigma": 3.15e-10, "epsilon": 365, "sites": (2, 2), "epsilon_HB": 2400, "K_HB": 2.9e-27}
    return soft_saft(["water", "[C4mim][NTf2]"], 330.0, ift.Parameters().with_soft_saft("water", **water))


@pytest.mark.parametrize(
    "build",
    [lambda: Cubic(describe(phasepy_system(NAMES[:2], 0.1)["eos"]), 300.0), unlike_bonds],
    ids=["cubic", "SAFT"],
)
def test_derivatives_are_those_of_the_energy(build):
    fluid, rng = build(), np.random.default_rng(2)
    xs = rng.dirichlet([2, 2], 8)
    rhos = xs * (rng.uniform(0.01, 0.85, 8) / fluid.packing(xs))[:, None]
    residual, gradient, hessian = fluid.derivatives(rhos)
    assert residual == pytest.approx(fluid.residual(rhos), rel=1e-10)
    for i, step in enumerate(1e-2 * np.eye(2)):
        up, down = fluid.derivatives(rhos + step), fluid.derivatives(rhos - step)
        assert gradient[:, i] == pytest.approx((up[0] - down[0]) / 2e-2, rel=1e-6)
        assert hessian[:, i] == pytest.approx((up[1] - down[1]) / 2e-2, rel=1e-3, abs=1e-7)


@pytest.mark.parametrize("name", CUBICS.split())
def test_a_pure_cubics_quick_saturation_is_the_general_one_and_thermos(name, monkeypatch):
    eos = phasepy_system(["hexane"], 0.0, kind=getattr(thermo, name))["eos"]
    Tc, pure = eos.Tcs[0], eos.pures()[0]
    fluids = {T: Cubic(describe(eos), T) for T in Tc * (1 - np.geomspace(2e-4, 0.8, 40))}
    quick = {T: fluid.saturated() for T, fluid in fluids.items()}
    assert Cubic(describe(eos), 1.0001 * Tc).saturated() is None
    monkeypatch.setattr(Cubic, "saturated", lambda self: None)
    for T, fluid in fluids.items():
        np.testing.assert_allclose(quick[T], coexistence.bubble_point(fluid, np.ones(1)), rtol=1e-8)
    for T in list(fluids)[10:-3:5]:
        assert coexistence.pressure(fluids[T], quick[T]) * R * T == pytest.approx(pure.Psat(T, polish=True), rel=1e-7)


def test_bubble_points_reach_the_mixtures_critical_point_and_no_further():
    eos = phasepy_system(("methane", "decane"), 0.04)["eos"]
    fluid = Cubic(describe(eos), 310.93)
    for x in (1e-12, 0.5, 0.8, 0.89):
        phases = coexistence.bubble_point(fluid, np.array([x, 1 - x]))
        P = coexistence.pressure(fluid, phases) * R * 310.93
        states = [eos.to_TP_zs(310.93, P, (rhos / rhos.sum()).tolist()) for rhos in phases]
        liquid, vapour = (
            getattr(s, f"fugacities_{s.phase if s.phase != 'l/g' else k}") for s, k in zip(states, "lg", strict=True)
        )
        assert liquid == pytest.approx(vapour, rel=1e-7)
        assert phases[1, 0] / phases[1].sum() > 1.005 * x
    assert coexistence.bubble_point(fluid, np.array([0.93, 0.07])) is None


def test_soft_saft_takes_the_real_liquid_and_not_the_false_dense_root():
    """The independent implementation's density of [C4mim][NTf2] at 1 atm, in g/cm3."""
    with np.errstate(all="ignore"):
        rhos = Isobar(soft_saft(["[C4mim][NTf2]"], 298.15), 101325 / (R * 298.15)).densities(np.ones((1, 1)))
    assert rhos.item() * 419.34e-6 == pytest.approx(1.4342, abs=5e-5)


# Table 4's molar masses, with which the check densities were converted.
MASSES = {1: 377.29, 2: 391.32, 4: 419.34, 5: 433.35, 6: 447.36, 8: 475.48, 10: 503.50}


def bulk_quantities(fluid, T, rhos):
    (rho,), (reduced_T,), total = *fluid.reduced(rhos), rhos.sum()
    free = fluid.unbonded(rhos)
    terms, (residual, gradient, _) = fluid.terms(rhos, *free), fluid.derivatives(rhos)
    values = {"rho*": rho, "T*": reduced_T, "a_res": residual[0] / total} | reduced_quantities(rho, reduced_T)
    values |= {f"a_{name}": term[0] / total for name, term in zip(("ref", "chain", "assoc"), terms, strict=True)}
    values |= {f"X_{site} of first associating component": X[0, 0] for site, X in zip("AB", free, strict=True)}
    values |= {f"mu_res_{i + 1}/RT": mu for i, mu in enumerate(gradient[0])}
    return values | {"p": pressure_of(rhos, residual, gradient)[0] * R * T}


def reduced_quantities(rho, T):
    shared = correlations(SHIPPED)
    return {"a_LJ": shared.lennard_jones(rho, T), "g_LJ": shared.contact(rho, T), "I": shared.bonding(rho, T)}


def interface_quantities(names, xs, T, parameters):
    profile = ift.LiquidVapor(names, parameters=parameters).profile(T, zs=xs)
    with np.errstate(all="ignore"):
        rhos = Isobar(soft_saft(names, T, parameters), 101325 / (R * T)).densities(xs[None])[0]
    values = {
        "liquid density at 101325 Pa": rhos @ [MASSES[int(name[2:].partition("m")[0])] for name in names] * 1e-6,
        "saturated liquid density": profile.rhos[0].sum(),
        "gamma": profile.sigma * 1e3,
        "10-90 thickness": profile.thickness * 1e9,
        "y2": profile.phases[1][-1],
        "Gamma_2(1)": profile.relative_adsorption(0)[-1] * 1e6,
    }
    if len(names) == 1:
        measured = next(
            r for r in SHIPPED.rows("oliveira_mixtures") if r[f"name{int(float(r['x2'])) + 1}"] == names[0] and r["rho"]
        )
        published = next(row for row in SHIPPED.rows("soft_saft_fluids") if row["key"] == names[0])
        values["c matching Table 1"] = float(published["c"]) * 1e-19 * (float(measured["sigma"]) / values["gamma"]) ** 2
    values |= {f"enrichment E{i + 1}": value for i, value in enumerate(profile.enrichment)}
    return values | dict.fromkeys(["p_sat", "bubble pressure"], profile.P)


def test_every_soft_saft_check_value(shared_data, quiet, figure):
    groups, misses = defaultdict(list), []
    state_of = itemgetter("components", "mole_fractions", "T_K", "xi", "eta", "rho_mol_m3")
    with (shared_data / "checks" / "soft_saft.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            groups[state_of(row)].append(row)
    for (components, fractions, T, xi, eta, rho), rows in groups.items():
        names, xs, T = components.split(";"), np.array(fractions.split(";"), float), float(T)
        parameters = ift.Parameters()
        for i, j in zip(*np.triu_indices(len(names), 1), strict=True):
            parameters = parameters.with_soft_saft_pair([names[i], names[j]], xi=float(xi), eta=float(eta))
        if components == "LJ":
            values = reduced_quantities(float(rho), T)
        elif rho:
            values = bulk_quantities(soft_saft(names, T, parameters), T, float(rho) * xs[None])
        else:
            values = interface_quantities(names, xs, T, parameters)
        for row in rows:
            expected = float(row["value"])
            if not abs(values[row["quantity"]] - expected) <= float(row["atol"]) + float(row["rtol"]) * abs(expected):
                misses.append((components, fractions, T, row["quantity"], values[row["quantity"]], expected))
    figure(f"soft-SAFT: {sum(map(len, groups.values()))} check values, {len(misses)} outside their tolerance")
    assert len(groups) > 70
    assert not misses
