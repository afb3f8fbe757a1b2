"""Identities: which beta a gas takes against water, and what a result says of it."""

import pytest

import thermo_ift as ift
from tests.estimates.gradient.test_influence import influences
from thermo_ift.estimates.gradient.eos import equation_of_state
from thermo_ift.estimates.gradient.influence import Influences
from thermo_ift.fitting.rebuild.gases.betas_table import KIJS, cubic_with
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.substances.substance import load_substance

ROWS = {(row["name1"], float(row["kij"])): row for row in SHIPPED.rows("gas_betas")}
CO2 = "carbon dioxide"
STATE = {"T": 323.15, "P": 1e7}


def beta(gas, T):
    return influences(["water", gas]).crosses(T)[0, 1].beta


def source_of_beta(result):
    return next(line for line in result.sources if line.startswith("beta of"))


def cross_of_CO2(kij):
    compounds = [load_substance("water"), load_substance(CO2)]
    eos = equation_of_state(cubic_with(CO2, kij), compounds, [0, 1], SHIPPED)
    return Influences(compounds, eos, SHIPPED, calibrate=True).crosses(STATE["T"])[0, 1]


@pytest.mark.parametrize(("gas", "kij"), ROWS)
def test_a_fitted_pair_has_its_measured_uncertainty_and_no_warning(gas, kij):
    profile = ift.LiquidVapor(["water", gas], eos=cubic_with(gas, kij)).profile(**STATE)
    assert profile.tier != "estimated"
    assert not profile.warnings
    assert "[fitted]" in source_of_beta(profile)
    assert profile.uncertainty == pytest.approx(float(ROWS[gas, kij]["error"]) * 1e-3, rel=0.3)


@pytest.mark.parametrize("gas", KIJS)
def test_the_kij_taken_by_name_has_a_fitted_beta(gas):
    profile = ift.LiquidVapor(["water", gas]).profile(**STATE)
    assert not profile.warnings
    assert "[fitted]" in source_of_beta(profile)
    assert ift.LiquidVapor([gas, "water"], eos="PR").sigma(**STATE) == pytest.approx(profile.sigma, rel=1e-4)


def test_beta_is_linear_in_kij_between_the_fits_and_clamped_beyond():
    low, high = KIJS[CO2]
    at_low, at_high = cross_of_CO2(low).beta, cross_of_CO2(high).beta
    assert at_low != at_high
    for kij, expected in ((high / 4, 0.75 * at_low + 0.25 * at_high), (-0.1, at_low), (0.2, at_high)):
        assert cross_of_CO2(kij).beta == pytest.approx(expected)
        assert cross_of_CO2(kij).basis == "assumed"


def test_an_interpolated_beta_says_so():
    with pytest.warns(ift.AccuracyWarning, match="assumed"):
        profile = ift.LiquidVapor(["water", CO2], eos=cubic_with(CO2, 0.05)).profile(**STATE)
    assert "interpolated between the fits for kij = 0 and 0.0952" in source_of_beta(profile)


def test_a_zero_kij_without_a_fitted_beta_is_still_an_estimate(quiet):
    assert ift.LiquidVapor(["water", "methane"], eos="PR", anchor=False).profile(**STATE).tier == "estimated"


@pytest.mark.parametrize("gas", KIJS)
@pytest.mark.parametrize(("T", "P"), [(448.0, 2e6), (448.0, 1e6), (373.15, 1.2e5)])
def test_a_hot_thin_gas_leaves_nearly_the_tension_of_water(gas, T, P):
    profile = ift.LiquidVapor(["water", gas]).profile(T=T, P=P)
    assert profile.sigma == pytest.approx(ift.surface_tension(["water"], T), rel=0.06)


def test_beta_is_clamped_outside_its_range_and_warned_of_far_outside():
    Tmax = float(ROWS["nitrogen", 0.0]["Tmax"])
    assert beta("nitrogen", Tmax + 50) == beta("nitrogen", Tmax) != beta("nitrogen", Tmax - 50)
    with pytest.warns(ift.AccuracyWarning, match="beta of nitrogen . water is extrapolated"):
        ift.LiquidVapor(["water", "nitrogen"], eos="PR").sigma(Tmax + 50, P=1e7)


def test_another_gas_takes_the_beta_of_methane():
    assert beta("argon", 350.0) == beta("methane", 350.0)
    with pytest.warns(ift.AccuracyWarning, match="assumed"):
        profile = ift.LiquidVapor(["water", "argon"]).profile(**STATE)
    assert "[estimated]: assumed to be that of methane" in source_of_beta(profile)


@pytest.mark.parametrize("change", ["family", "kij", "c"])
def test_under_another_model_the_beta_is_an_estimate(change):
    arguments = {
        "family": {"eos": "SRK"},
        "kij": {"eos": cubic_with(CO2, 0.05)},
        "c": {"parameters": ift.Parameters().with_influence(["carbon dioxide"], c=2.5e-20)},
    }[change]
    with pytest.warns(ift.AccuracyWarning, match="assumed"):
        profile = ift.LiquidVapor(["water", "carbon dioxide"], **arguments).profile(**STATE)
    assert "[estimated]: assumed to be that of carbon dioxide" in source_of_beta(profile)
    assert profile.tier == "estimated"
