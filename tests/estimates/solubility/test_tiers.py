"""Each tier answers, says what it is, and is less sure than the one above."""

import numpy as np
import pytest

import thermo_ift as ift
from thermo_ift.estimates.interfacial.pair import pair_in
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.parameters.resolve import compound_of

pytestmark = pytest.mark.usefixtures("quiet")


def with_water(name):
    return ift.LiquidLiquid(["water", name]).interface(298.15)


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("toluene", ["[fitted]", "[published]"]),
        ("ethyl acetate", ["[fitted]", "[calibrated]", "Adamson"]),
        ("heptanoic acid", ["[calibrated]"]),
        ("styrene", ["[limiting]", "k of styrene + water [estimated]"]),
        ("1-iodobutane", ["Henry constant"]),
        ("dibutyl butylphosphonate", ["estimated from structure"]),  # thermo has no UNIFAC groups for it
        ("pentadecane", ["trend of similar compounds", "[published]"]),
    ],
)
def test_sources_name_the_tier(name, phrases):
    result = with_water(name)
    assert 0 < result.uncertainty < result.sigma
    for phrase in phrases:
        assert phrase in "\n".join(result.sources)


def test_uncertainty_grows_down_the_tiers_and_away_from_the_data():
    errors = [with_water(name).uncertainty for name in ("toluene", "chlorobenzene", "styrene", "2-chlorotoluene")]
    assert errors == sorted(errors)
    near, far = ift.LiquidLiquid(["water", "styrene"]).interface([298.15, 370]).uncertainty
    assert far > near


def test_a_weak_estimate_warns_and_a_fitted_pair_does_not():
    assert "weak estimate" in with_water("2-chlorotoluene").warnings[0]
    assert not with_water("chlorobenzene").warnings


@pytest.mark.parametrize(
    ("name", "T", "measured"), [("heptanoic acid", 293.15, 0.007), ("benzaldehyde", 293.15, 0.0155)]
)
def test_a_pair_is_calibrated_on_its_measured_tension(name, T, measured):
    assert ift.interfacial_tension(["water", name], T=T) == pytest.approx(measured, rel=1e-5)


def test_a_pair_without_water_or_data_is_estimated_by_unifac():
    result = ift.LiquidLiquid(["nonadecane", "ethylene glycol"]).interface(320)
    assert result.phases[0][1] > 0.99
    assert "UNIFAC" in result.sources[1]
    assert result.uncertainty > 0.3 * result.sigma


def test_fitted_and_estimated_pairs_combine():
    names = ["water", "toluene", "dibutyl butylphosphonate", "acetone"]
    result = ift.LiquidLiquid(names).interface(298.15, zs=[0.6, 0.3, 0.05, 0.05])
    assert 0 < result.sigma < with_water("toluene").sigma
    assert all(f"[{tier}]" in "\n".join(result.sources) for tier in ("fitted", "ternary", "estimated"))


@pytest.mark.parametrize("name", ["sodium chloride", "mercury", "benzoyl chloride"])
def test_what_no_tier_covers_is_an_error(name):
    with pytest.raises(ift.MissingDataError, match="no estimate"):
        with_water(name)


def test_an_estimated_gap_within_its_error_of_closing_gets_no_tension():
    with pytest.raises(ift.MissingDataError, match="not known whether"):
        with_water("methyl acetoacetate")


@pytest.mark.parametrize(
    "names", [("pyridine", "cyclohexane"), ("acridine", "1-methylindan"), ("pyrazine", "bromobenzene")]
)
def test_an_absurd_unifac_variant_is_passed_over(names):
    """Dortmund's parameters give each of these a ln gamma below -25 at 0 C."""
    parameters = SHIPPED
    liquid = pair_in(parameters, *(compound_of(parameters, name) for name in names)).solubility.nrtl.at(
        np.array([273.15])
    )
    assert np.abs(liquid.ln_gammas(np.eye(2)[None])).max() < 4
