"""Water and brines under a gas. These are identities, but for the first test."""

import numpy as np
import pytest

import thermo_ift as ift

WATER = ift.LiquidVapor(["water"])
T = 323.15


@pytest.mark.parametrize(
    ("T", "P", "gas", "measured"),
    [(323.15, 1e7, "CO2", 30.8), (311.0, 2.8e7, "methane", 52.3), (323.15, 1e7, "hydrogen", 68.0)],
)
def test_measured_values(T, P, gas, measured):
    """Liu et al. 2017, Kashefi et al. 2016 and Chow et al. 2018."""
    result = WATER.interface(T, P, gas=gas)
    assert (result.method, result.names[1:]) == ("GAS_ADSORPTION", ift.LiquidVapor([gas]).names)
    assert abs(result.sigma - measured * 1e-3) < result.uncertainty < 0.003


@pytest.mark.parametrize("salts", [None, {"NaCl": 2.0}, {"seawater": 35}, {"Na": "23000 mg/L", "Cl": "35470 mg/L"}])
def test_without_any_gas_it_is_the_tension_against_air(salts):
    vapour_pressure = 12352.0
    assert WATER.sigma(T, vapour_pressure, gas="CO2", salts=salts) == pytest.approx(WATER.sigma(T, salts=salts))
    with_trace = ift.surface_tension(["water", "CO2"], T, zs=[1 - 1e-12, 1e-12], salts=salts)
    assert with_trace == pytest.approx(WATER.sigma(T, salts=salts))


def test_every_way_of_naming_the_gas_agrees():
    sigma = WATER.sigma(T, 1e7, gas="CO2")
    assert ift.surface_tension(["CO2", "water"], T, 1e7) == pytest.approx(sigma)
    assert ift.surface_tension(["water", "CO2"], T, 1e7, [0.5, 0.5]) == pytest.approx(sigma)
    assert WATER.sigma(T, 1e7, gas={"nitrogen": 0.0, "CO2": 1.0}) == pytest.approx(sigma)
    assert WATER.sigma(T, 1e7, gas={"C1": 0.9, "CO2": 0.1}) == WATER.sigma(T, 1e7, gas={"methane": 0.9, "CO2": 0.1})


@pytest.mark.parametrize("gas", ["CO2", {"methane": 0.8, "CO2": 0.1, "nitrogen": 0.1}])
def test_a_saturated_liquid_gives_its_gas_back_at_its_bubble_point(gas):
    result = WATER.interface(T, 5e6, gas=gas, salts={"NaCl": 1.0})
    again = ift.LiquidVapor(result.names).interface(T, zs=result.phases[0], salts={"NaCl": 1.0})
    assert again.sigma == pytest.approx(result.sigma)
    assert again.phases[1] == pytest.approx(result.phases[1])


@pytest.mark.parametrize("salts", [{"NaCl": 2.3}, {"NaCl": 2.0, "CaCl2": 0.4}])
def test_an_array_is_its_states_one_by_one(salts):
    Ts, Ps, shares = np.random.default_rng(0).uniform([285, 2e5, 0], [370, 3e7, 1], (12, 3)).T
    many = WATER.sigma(Ts, Ps, gas={"CO2": shares, "hydrogen": 1 - shares}, salts=salts)
    states = zip(Ts.tolist(), Ps.tolist(), shares.tolist(), strict=True)
    alone = [WATER.sigma(T, P, gas={"CO2": y, "hydrogen": 1 - y}, salts=salts) for T, P, y in states]
    assert many == pytest.approx(alone, rel=1e-6)


def test_a_single_state_keeps_the_warnings_of_its_brine():
    with pytest.warns(ift.AccuracyWarning, match="supersaturated"):
        WATER.sigma(T, 1e7, gas="CO2", salts={"NaCl": 7.5})


@pytest.mark.parametrize("T", [280.0, 290.0, 300.0, 305.0, 320.0])
def test_the_only_step_is_at_condensation_and_is_about_the_tension_of_co2_itself(T, quiet):
    steps = np.sort(-np.diff(WATER.sigma(T, np.linspace(1e5, 1.2e7, 20_000), gas="CO2")))
    assert steps[-2] < 1e-4
    assert steps[-1] < ift.surface_tension(["CO2"], T) + 3e-4


def test_from_ethanol_to_water_the_two_methods_join(quiet):
    water = np.linspace(0, 0.4, 81)
    sigma = ift.surface_tension(["water", "ethanol"], 313.15, 3e6, np.column_stack([water, 1 - water]), gas="CO2")
    assert np.abs(np.diff(sigma)).max() < 1e-4


@pytest.mark.parametrize("gas", ["H2S", "SO2", "ammonia", {"methane": 0.7, "H2S": 0.3}])
def test_much_of_a_gas_that_bonds_to_water_is_refused(gas):
    with pytest.raises(ift.MissingDataError, match=r"bonds to water.*with_gas"):
        WATER.sigma(T, 1e6, gas=gas)


def test_a_little_of_it_widens_the_uncertainty():
    sweet, sour = (WATER.interface(T, 1e7, gas=gas) for gas in ("methane", {"methane": 0.95, "H2S": 0.05}))
    assert (sour.sigma < sweet.sigma, sour.uncertainty > sweet.uncertainty) == (True, True)


def test_another_nonpolar_gas_is_an_estimate():
    with pytest.warns(ift.AccuracyWarning, match="argon is estimated by a rule"):
        result = WATER.interface(T, 1e7, gas="argon")
    assert result.tier == "estimated"
    assert WATER.sigma(T, 1e7, gas="methane") < result.sigma < WATER.sigma(T, 1e7, gas="nitrogen")


@pytest.mark.parametrize(
    ("names", "arguments", "phrase"),
    [
        (["water"], {"P": 2e8, "gas": "CO2"}, "known up to"),
        (["water"], {"T": 280, "P": 3e6, "gas": {"methane": 0.5, "propane": 0.5}}, "partly condense"),
        (["water", "CO2"], {"P": 1e7, "zs": [0.999, 0.001]}, "no vapour"),
        (["triethylene glycol"], {"P": 1e7, "gas": "methane"}, "weak estimate"),
    ],
)
def test_warnings(names, arguments, phrase):
    with pytest.warns(ift.AccuracyWarning, match=phrase):
        ift.surface_tension(names, **{"T": T} | arguments)


@pytest.mark.parametrize(
    ("names", "arguments", "error", "cause"),
    [
        (["water"], {"gas": "CO2"}, ift.InputError, "Pass P"),
        (["water"], {"P": 1e6, "gas": {"CO2": 50, "N2": 50}}, ift.InputError, "percentages"),
        (["water"], {"P": 1e6, "gas": ["CO2"]}, ift.InputError, "gas is a name"),
        (["water"], {"P": 1e6, "gas": "flue gas"}, ift.InputError, "is a mixture"),
        (["water"], {"P": 1e6, "gas": "decane"}, ift.InputError, "is a liquid"),
        (["decane"], {"P": 1e6, "gas": {"methane": 0.9, "water": 0.1}}, ift.InputError, "dry gas"),
        (["water", "CO2"], {"P": 1e6, "gas": "CO2"}, ift.InputError, "both a component"),
        (["water"], {"P": 1e6, "gas": "CO2", "method": "BUTLER"}, ift.InputError, "does not take gas"),
        (["water", "ethanol"], {"P": 1e6, "gas": "CO2"}, ift.InputError, "Pass zs"),
        (["water", "CO2"], {"zs": [0.7, 0.3]}, ift.SinglePhaseError, "more gas than dissolves"),
        (["water", "methane"], {"P": 1e6, "zs": [0.001, 0.999]}, ift.SinglePhaseError, "all vapour"),
    ],
)
def test_errors(names, arguments, error, cause):
    with pytest.raises(error, match=cause):
        ift.surface_tension(names, T, **arguments)
