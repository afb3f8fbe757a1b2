"""Identities: every name of one salt or compound leads to the same substance."""

import pytest

from thermo_ift.api.spreadsheets import column_substances as substances
from thermo_ift.io.headers import Header
from thermo_ift.parameters.database import SHIPPED


@pytest.mark.parametrize(
    ("header", "name"),
    [(Header("NA", "MG/L"), "Na"), (Header("so4", "mg/l"), "SO4"), (Header("CO", "PPM"), None)],
)
def test_letter_case_is_mended_in_a_header_that_has_only_one(header, name):
    assert substances.find_salt_name(header, SHIPPED) == name


def test_a_salt_is_the_same_as_a_component_and_in_salts():
    sodium_chloride = substances.salt_identity("NaCl", SHIPPED)
    assert substances.compound_identity("sodium chloride", SHIPPED) == sodium_chloride
    assert substances.salt_identity("KCl", SHIPPED) != sodium_chloride


def test_two_names_of_a_compound_have_one_identity():
    assert substances.compound_identity("H2O", SHIPPED) == substances.compound_identity("water", SHIPPED)
