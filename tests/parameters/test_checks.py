"""The checks on a user's single values: identities, and what is refused."""

import math

import pytest

import thermo_ift as ift
from thermo_ift.parameters import checks
from thermo_ift.parameters.entries import Influence

DENSITY = checks.Limits(50, 2e4, "kg/m^3")


def test_limits_include_their_ends():
    assert [DENSITY.check("rho", value) for value in (50, 2e4)] == [50.0, 2e4]


@pytest.mark.parametrize("value", [0.9, math.nan, True, "900", None])
def test_a_refusal_names_the_value_and_its_unit(value):
    with pytest.raises(ift.InputError, match=r"rho must be a number from 50 to 20000 kg/m\^3, not"):
        DENSITY.check("rho", value)


def test_a_range_of_temperatures_is_sorted():
    assert checks.temperature_range([330, 290]) == (290.0, 330.0)
    assert checks.temperature_range(None) is None


def test_a_molecular_weight_must_agree_with_its_smiles():
    assert checks.molecular_weight("CCO", None) == pytest.approx(46.07, abs=0.01)
    assert checks.molecular_weight("CCO", 47.0) == 47.0
    with pytest.raises(ift.InputError, match=r"weighs 46\.1"):
        checks.molecular_weight("CCO", 60.0)


def test_a_constant_is_a_list_of_one_coefficient():
    assert checks.temperature_coefficients("K", 2, max_terms=3) == (2.0,)
    with pytest.raises(ift.InputError, match="up to 3"):
        checks.temperature_coefficients("K", [1, 2, 3, 4], max_terms=3)


@pytest.mark.parametrize(("eos", "family"), [("Soft_SAFT", "soft-SAFT"), ("peng-robinson", "PR"), ("SRKMIX", "SRK")])
def test_an_equation_of_state_is_stored_under_one_name(eos, family):
    assert checks.eos_family(eos) == family


def test_an_influence_parameter_with_a_slope_is_checked_where_it_is_used():
    kappa = Influence(("a", "b"), "kappa", 1e-6, slope=-2e-9)
    assert checks.influence_at(kappa, 300.0) == pytest.approx(4e-7)
    with pytest.raises(ift.InputError, match="Your kappa at 600 K"):
        checks.influence_at(kappa, 600.0)
