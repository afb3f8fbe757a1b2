"""Identities: which beta a gas takes against water, and what a result says of it."""

import pytest

import thermo_ift as ift
from tests.estimates.gradient.test_influence import influences
from tests.thermo_setups import cubic_flasher
from thermo_ift.parameters.database import SHIPPED

ROWS = {row["name1"]: row for row in SHIPPED.rows("gas_betas")}
STATE = {"T": 323.15, "P": 1e7}


def beta(gas, T):
    return influences(["water", gas]).crosses(T)[0, 1].beta


def source_of_beta(result):
    return next(line for line in result.sources if line.startswith("beta of"))


@pytest.mark.parametrize("gas", ROWS)
def test_a_fitted_pair_has_its_measured_uncertainty_and_no_warning(gas):
    profile = ift.LiquidVapor(["water", gas]).profile(**STATE)
    assert not profile.warnings
    assert "[fitted]" in source_of_beta(profile)
    assert profile.uncertainty == pytest.approx(float(ROWS[gas]["error"]) * 1e-3, rel=0.3)
    assert ift.LiquidVapor([gas, "water"], eos="PR").sigma(**STATE) == pytest.approx(profile.sigma, rel=1e-4)


@pytest.mark.parametrize("gas", ROWS)
@pytest.mark.parametrize(("T", "P"), [(448.0, 2e6), (448.0, 1e6), (373.15, 1.2e5)])
def test_a_hot_thin_gas_leaves_nearly_the_tension_of_water(gas, T, P):
    profile = ift.LiquidVapor(["water", gas]).profile(T=T, P=P)
    assert profile.sigma == pytest.approx(ift.surface_tension(["water"], T), rel=0.06)


def test_beta_is_clamped_outside_its_range_and_warned_of_far_outside():
    Tmax = float(ROWS["nitrogen"]["Tmax"])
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
        "kij": {"eos": cubic_flasher("water", "carbon dioxide").gas},
        "c": {"parameters": ift.Parameters().with_influence(["carbon dioxide"], c=2.5e-20)},
    }[change]
    with pytest.warns(ift.AccuracyWarning, match="assumed"):
        profile = ift.LiquidVapor(["water", "carbon dioxide"], **arguments).profile(**STATE)
    assert "[estimated]: assumed to be that of carbon dioxide" in source_of_beta(profile)
    assert profile.tier == "estimated"
