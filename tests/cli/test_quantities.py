"""Identities: what is typed on the command line means the plain values. tests/io/test_units.py has each unit."""

import json

import pytest

import thermo_ift as ift
from thermo_ift.cli import main, quantities


@pytest.mark.parametrize("text", ["300", " 3e2 ", "300.", "300°", "300 deg"])
def test_a_number_without_a_unit_is_in_si(text):
    assert quantities.temperature(text) == 300
    assert quantities.pressure(text) == 300


@pytest.mark.parametrize("text", ["", "bar", "2K", "2atmg", "1,5bar", "1.5.bar", "1 000 Pa", "2..", "2()", "2 degrees"])
def test_an_unreadable_pressure_is_refused_with_the_units(text):
    with pytest.raises(ift.InputError, match=r"Cannot read the pressure .* barg"):
        quantities.pressure(text)


def test_a_vacuum_in_gauge_units(capsys):
    def sigma(pressure):
        assert main(["surface", "methane", "decane", "--eos", "PR", "-P", pressure, "--json"]) == 0
        return json.loads(capsys.readouterr().out)["sigma"]

    assert sigma("-0.5barg") == sigma("51325")
    assert main(["surface", "water", "-P", "-2barg"]) == 2  # below a perfect vacuum


def test_each_end_of_a_range_has_its_own_unit():
    assert quantities.temperatures("0C:212F") == pytest.approx((273.15, 373.15))
    with pytest.raises(ift.InputError, match="each with its unit"):
        quantities.temperatures("10C:90")


@pytest.mark.parametrize(("text", "is_bare"), [("1", True), ("2e-3", True), ("5wt%", False), ("1mol/dm3", False)])
def test_a_bare_number_is_told_from_a_unit_that_ends_in_a_digit(text, is_bare):
    assert quantities.is_bare_number(text) == is_bare


def test_an_identifier_keeps_its_own_equals_signs():
    assert quantities.components(["smiles=CC=O", "water"]) == (["smiles=CC=O", "water"], None)
    assert quantities.components(["smiles=CC=O=0.25", "water=0.75"]) == (["smiles=CC=O", "water"], [0.25, 0.75])


@pytest.mark.parametrize("words", [["NaCl"], ["=1"], ["NaCl=1", "NaCl=2"]])
def test_each_salt_is_given_once_with_its_amount(words):
    with pytest.raises(ift.InputError, match="each salt once"):
        quantities.salts(words)
