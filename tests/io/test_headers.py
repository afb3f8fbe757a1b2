"""Identities: a header splits into the same name, unit and basis however they are arranged."""

import pytest

from thermo_ift.io.headers import Header, marks_header_row, parse_header


@pytest.mark.parametrize("text", ["NaCl (wt%)", "NaCl [wt%]", "NaCl, wt%", "NaCl in wt%", "wt% NaCl", "wt% of NaCl"])
def test_the_unit_may_stand_before_or_after_the_name(text):
    assert parse_header(text) == Header("NaCl", "wt%")


@pytest.mark.parametrize("text", ["x_water", "x water", "x(water)", "x[water]", "x(water) (-)"])
def test_a_symbol_gives_the_basis(text):
    assert parse_header(text) == Header("water", basis="zs")


@pytest.mark.parametrize("name", ["iron(III)", "[C4mim][NTf2]", "m xylene"])
def test_a_chemical_name_is_left_whole(name):
    assert parse_header(name) == Header(name)


def test_a_tension_marks_the_header_only_with_its_unit():
    assert marks_header_row("Surface tension (mN/m)")
    assert not marks_header_row("Surface tension")  # as a title might read
