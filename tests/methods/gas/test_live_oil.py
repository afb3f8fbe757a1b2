"""Two liquids under pressure: identities, and the signs that were measured."""

import numpy as np
import pytest

import thermo_ift as ift
from tests.thermo_setups import cubic_flasher

SYSTEM = ift.LiquidLiquid(["water", "decane"])
T = 323.15


def test_pressure_raises_the_tension_and_a_dissolved_gas_lowers_it():
    ambient, dead = SYSTEM.sigma(T, [1e5, 1e7])
    with_methane, with_co2 = (SYSTEM.sigma(T, 5e6, gas=gas) for gas in ("methane", "CO2"))
    assert with_co2 < with_methane < ambient == SYSTEM.sigma(T) < dead


def test_without_any_gas_it_is_the_dead_oils_tension():
    names = ["water", "decane", "methane"]
    assert ift.interfacial_tension(names, T, 1e6, [0.5, 0.5 - 1e-10, 1e-10]) == pytest.approx(SYSTEM.sigma(T))
    assert SYSTEM.sigma(T, 1.4e4, gas="methane") == pytest.approx(SYSTEM.sigma(T), rel=1e-4)


def test_the_gas_in_excess_a_feed_and_a_flash_agree():
    names, zs = ("water", "decane", "methane"), [0.4, 0.2, 0.4]
    sigma = SYSTEM.sigma(T, 1e7, gas="methane", salts={"NaCl": 1.0})
    state = cubic_flasher(*names, with_kijs=True).flash(T=T, P=1e7, zs=zs)
    assert ift.interfacial_tension(names, T, 1e7, zs, salts={"NaCl": 1.0}) == pytest.approx(sigma, rel=1e-4)
    assert ift.interfacial_tension(state, salts={"NaCl": 1.0}) == pytest.approx(sigma, rel=1e-3)


def test_a_live_oil_does_not_boil_but_its_water_does():
    names, zs = ["water", "methane", "decane"], [0.5, 0.18, 0.32]
    sigma = ift.interfacial_tension(names, 310.93, np.linspace(5e6, 1.5e7, 41), zs)
    assert np.abs(np.diff(sigma)).max() < 1e-4  # The gas phase vanishes along the way.
    with pytest.raises(ift.SinglePhaseError, match="gone into the gas"):
        ift.interfacial_tension(names, 400, 2e5, zs)


@pytest.mark.parametrize("solute", ["ethylene glycol", "methanol"])
def test_an_inhibitor_acts_on_a_cubics_flash_as_it_does_by_names(solute, quiet):
    names, zs = ("water", solute, "heptane"), [0.375, 0.125, 0.5]
    state = cubic_flasher(*names).flash(T=298.15, P=1e6, zs=zs)
    assert ift.interfacial_tension(state) == pytest.approx(ift.interfacial_tension(names, 298.15, zs=zs), rel=1e-4)


def test_a_brine_does_not_part_from_its_glycol(quiet):
    names, molalities = ["water", "ethylene glycol", "heptane"], np.linspace(0, 4, 5)
    assert (np.diff(ift.interfacial_tension(names, 290, ws=[0.3, 0.3, 0.4], salts={"NaCl": molalities})) > 0).all()


@pytest.mark.parametrize("method", ["MONOLAYER", "LINEAR_MOLE"])
def test_any_method_takes_the_gas_and_a_cubics_flash(method):
    result = SYSTEM.interface(T, 1e7, gas="methane", method=method)
    assert (result.method, result.sigma) == (method, pytest.approx(SYSTEM.sigma(T, 1e7, gas="methane"), rel=1e-3))
    state = cubic_flasher("water", "decane").flash(T=T, P=1e6, zs=[0.5, 0.5])
    assert ift.interfacial_tension(state, method=method) == pytest.approx(SYSTEM.sigma(T), rel=1e-3)


def test_the_profile_of_a_live_oil_holds_its_gas():
    profile = SYSTEM.profile(T, 1e7, gas="methane")
    assert profile.phases[1][2] == pytest.approx(SYSTEM.interface(T, 1e7, gas="methane").phases[1][2], rel=0.05)


def test_a_users_tension_of_a_liquefied_gas_is_kept(quiet):
    mine = ift.Parameters().with_tension(["water", "propane"], 0.03, 300.0)
    assert ift.interfacial_tension(["water", "propane"], 300.0, parameters=mine) == pytest.approx(0.03)


def test_a_dense_gas_is_a_second_liquid_and_a_thin_one_is_not():
    names = ["water", "CO2"]
    assert ift.interfacial_tension(names, T, 2e7) == pytest.approx(ift.surface_tension(names, T, 2e7))
    with pytest.raises(ift.SinglePhaseError, match="is a gas"):
        ift.interfacial_tension(names, T, 2e6)
    with pytest.raises(ift.SinglePhaseError, match="dissolves"):
        ift.interfacial_tension(names, T, 2e7, [0.99, 0.01])
