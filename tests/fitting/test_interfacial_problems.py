"""Identities: fits between two liquids recover known parameters from noisy data."""

import pickle

import numpy as np
import pytest

import thermo_ift as ift
from tests.fitting.synthetic import NONE, assert_recovers, k_data, table

pytestmark = pytest.mark.usefixtures("quiet")


def test_interfacial_k():
    data, names = k_data(0)
    fit = ift.fit(data, names)
    assert_recovers(fit, [1.1, -0.004])
    assert ift.interfacial_tension(names[::-1], data["T (K)"], parameters=fit.parameters) == pytest.approx(
        fit.calculated
    )
    assert fit.rms == pytest.approx(1e-4, rel=0.6)
    assert pickle.loads(pickle.dumps(fit)).parameters == fit.parameters


def test_k_of_an_oil_and_a_solute():
    names, x = ["water", "toluene", "acetone"], np.linspace(0.02, 0.25, 8)
    zs, known = np.column_stack([0.6 - x / 2, 0.4 - x / 2, x]), NONE.with_interaction(names[1:], k12=2.5, k21=0)
    sigma = ift.interfacial_tension(names, 298.15, zs=zs, parameters=known)
    assert_recovers(ift.fit(table(298.15, sigma, 0.1, **dict(zip(names, zs.T, strict=True)))), [2.5])


def test_monolayer_with_an_oil_of_unknown_tension():
    mine = NONE.with_liquid("additive", MW=400.0, rho=950.0)
    known = mine.with_tension(["water", "additive"], 0.008).with_monolayer(coverage=3e-6)
    x = np.geomspace(0.002, 0.6, 10)
    sigma = ift.interfacial_tension(
        ["water", "decane", "additive"], 298.15, zs=np.column_stack([x**0, 1 - x, x]) / 2, parameters=known
    )
    fit = ift.fit(table(298.15, sigma, 0.1, decane=1 - x, additive=x), method="MONOLAYER", parameters=mine)
    assert_recovers(fit, [3e-6, 0.008])


def test_a_k_that_hides_a_given_tension_is_warned_of():
    names = ["water", "toluene"]
    both = NONE.with_interaction(names, k12=1.1, k21=1.1).with_tension(names, 0.025)
    assert "your own k comes first" in ift.LiquidLiquid(names, parameters=both).interface(298.15).warnings[0]
