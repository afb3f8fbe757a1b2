"""Identities of a gas against an oil."""

import numpy as np
import pytest

import thermo_ift as ift
from tests.thermo_setups import cubic_flasher

DECANE = ift.LiquidVapor(["decane"])
T = 344.15


def test_the_gas_in_excess_the_binary_and_the_flash_agree():
    result = DECANE.interface(T, 1e7, gas="methane")
    state = cubic_flasher("decane", "methane", with_kijs=True).flash(T=T, P=1e7, zs=[0.4, 0.6])
    assert result.method == "DGT"
    assert result.phases[0] == pytest.approx(state.liquid0.zs, rel=1e-5)
    by_explicit_method = ift.surface_tension(["decane", "methane"], T, 1e7, eos="PR")
    for sigma in (ift.surface_tension(["methane", "decane"], T, 1e7), ift.surface_tension(state), by_explicit_method):
        assert sigma == pytest.approx(result.sigma, rel=1e-4)
    assert DECANE.profile(T, 1e7, gas="methane").sigma == pytest.approx(result.sigma, rel=1e-4)


def test_a_mixed_gas_keeps_its_dry_composition_and_the_oil_its_own():
    result = ift.LiquidVapor(["hexane", "decane"]).interface(T, 8e6, [0.3, 0.7], gas={"methane": 0.9, "CO2": 0.1})
    liquid, gas = result.phases
    assert (liquid[0] / liquid[1], gas[2] / gas[3]) == pytest.approx((3 / 7, 9))


@pytest.mark.parametrize("method", [None, "PARACHOR"])
def test_the_tension_falls_to_zero_at_the_critical_point_and_ends_beyond_it(method, quiet):
    sigma = DECANE.sigma(T, np.linspace(1e5, 1.5e7, 60), gas="CO2", method=method)
    assert (np.diff(sigma) <= 0).all()
    assert 0 < sigma[sigma > 0].min() < 2e-5
    assert sigma[-1] == 0
    with pytest.raises(ift.SinglePhaseError, match="mix fully"):
        DECANE.sigma(T, 3e7, gas="CO2", method=method)


def test_the_zero_just_beyond_the_critical_point_is_warned_of():
    with pytest.warns(ift.AccuracyWarning, match="just become one phase"):
        result = DECANE.interface(T, 1.5e7, gas="CO2")
    assert result.sigma == 0 < result.uncertainty


def test_a_blend_goes_into_its_gas_free_value():
    names, zs = ["hexane", "toluene", "hexadecane"], np.array([0.3, 0.3, 0.4])
    with_trace = ift.surface_tension([*names, "methane"], 300, zs=[*zs * (1 - 1e-9), 1e-9])
    assert with_trace == pytest.approx(ift.surface_tension(names, 300, zs=zs), rel=1e-5)


def test_a_parachor_gives_a_pure_liquid_its_tension():
    assert DECANE.sigma(T, method="PARACHOR") == pytest.approx(DECANE.sigma(T))


def test_a_liquefied_gas_beside_a_heavy_oil_has_one_interface_by_either_function():
    names = ["hexadecane", "CO2"]
    assert ift.interfacial_tension(names, 298.15, 1e7) == ift.surface_tension(names, 298.15, 1e7) > 0


def test_a_flash_without_the_kij_that_it_needs_says_so():
    state = cubic_flasher("hexadecane", "CO2").flash(T=T, P=5e6, zs=[0.2, 0.8])
    with pytest.warns(ift.AccuracyWarning, match="no kij for carbon dioxide . hexadecane"):
        assert ift.surface_tension(state) < ift.surface_tension(["hexadecane"], T, 5e6, gas="CO2") - 1e-3


@pytest.mark.parametrize(("names", "method"), [(["water"], "PARACHOR"), (["decane"], "GAS_ADSORPTION")])
def test_each_method_keeps_to_its_own_liquids(names, method):
    with pytest.raises(ift.InputError, match=f"{method} is for"):
        ift.surface_tension(names, T, 1e6, gas="CO2", method=method)
