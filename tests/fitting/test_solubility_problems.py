"""Identities: fits of NRTL parameters recover known ones from their saturated liquids."""

import numpy as np
import pytest

import thermo_ift as ift
from tests.fitting.synthetic import NONE, assert_recovers, table

pytestmark = pytest.mark.usefixtures("quiet")


def solubilities(names, known, T):
    xs = np.concatenate(ift.LiquidLiquid(names, parameters=known).interface(T).phases)
    xs = xs * np.exp(np.random.default_rng(1).normal(0, 0.01, xs.shape))
    return table(np.tile(T, 2), **dict(zip(names, (xs / xs.sum(axis=1, keepdims=True)).T, strict=True)))


@pytest.mark.parametrize("order", [1, -1])
def test_mutual_solubility(order):
    names, T = ["water", "butyl acetate"], np.linspace(283, 343, 7)
    known = NONE.with_nrtl(names, tau12=[5.0, 500.0], tau21=[-1.5, 700.0], alpha=0.2)
    fit = ift.fit(solubilities(names[::order], known, T))
    taus, slopes = [5.0 + 500 / 313, -1.5 + 700 / 313], [-500 / 313**2, -700 / 313**2]
    assert_recovers(fit, [*taus[::order], *slopes[::order]])
    own, true = (ift.LiquidLiquid(names, parameters=p).interface(300.0).phases for p in (fit.parameters, known))
    assert np.array(own) == pytest.approx(np.array(true), rel=0.02)


def test_one_liquid_alone_leaves_the_other_as_it_was():
    names, T = ["water", "toluene"], np.array([293.15, 303.15, 313.15])
    aqueous, organic = ift.LiquidLiquid(names).interface(T).phases
    fit = ift.fit(table(T, water=1.3 * organic[:, 0], toluene=1 - 1.3 * organic[:, 0]))
    found = ift.LiquidLiquid(names, parameters=fit.parameters).interface(T).phases
    assert found[1][:, 0] == pytest.approx(1.3 * organic[:, 0], rel=0.01)
    assert found[0][:, 1] == pytest.approx(aqueous[:, 1], rel=0.1)
    assert "tau12" in fit.undetermined


def test_tie_lines():
    names, x = ["water", "toluene", "acetone"], np.linspace(0.03, 0.35, 7)
    known = NONE.with_nrtl(names[::2], tau12=1.3, tau21=0.6, alpha=0.3).with_nrtl(
        names[1:], tau12=0.3, tau21=0.1, alpha=0.3
    )
    phases = np.concatenate(
        ift.LiquidLiquid(names, parameters=known)
        .interface(298.15, zs=np.column_stack([0.6 - x / 2, 0.4 - x / 2, x]))
        .phases
    )
    fit = ift.fit(table(298.15, **dict(zip(names, phases.T, strict=True)), **{"tie line": np.tile(np.arange(7), 2)}))
    found = (
        ift.LiquidLiquid(names, parameters=fit.parameters).interface(298.15, zs=(phases[:7] + phases[7:]) / 2).phases
    )
    before = ift.LiquidLiquid(names).interface(298.15, zs=(phases[:7] + phases[7:]) / 2).phases
    assert np.abs(np.concatenate(found) - phases).max() < 0.005 < np.abs(np.concatenate(before) - phases).max()
