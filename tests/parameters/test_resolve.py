"""Identities: which definition of a name is used."""

import pytest

import thermo_ift as ift
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.parameters.overlay import database_of
from thermo_ift.parameters.resolve import compound_of


def test_a_users_liquid_hides_the_compound_of_that_name():
    database = database_of(ift.Parameters().with_liquid("Hexane", MW=100.0, rho=500.0))
    assert compound_of(database, "hexane").volume(298.15) == pytest.approx(0.1 / 500)
    assert compound_of(SHIPPED, "hexane").CAS == "110-54-3"


def test_the_spellings_of_an_ionic_liquid_give_one_substance():
    liquid = compound_of(SHIPPED, "[bmim][PF6]")
    assert liquid.is_ionic_liquid
    assert compound_of(SHIPPED, "1-butyl-3-methylimidazolium hexafluorophosphate") is liquid


def test_an_ionic_liquid_without_measurements_is_refused():
    with pytest.raises(ift.MissingDataError, match="no measurements of the ionic liquid"):
        compound_of(SHIPPED, "[C15py][Lac]")
