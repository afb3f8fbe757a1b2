"""Identities: a row becomes its state in SI units, or else has a fault that names the cause."""

import pandas as pd
import pytest

from thermo_ift.api.spreadsheets.columns import columns_of
from thermo_ift.api.spreadsheets.states import StateReader
from thermo_ift.io.table import read_table
from thermo_ift.parameters.database import SHIPPED

BRINE = {"T (K)": 300, "water (wt %)": 72, "ethanol (wt %)": 18, "NaCl (wt %)": 10}


def read_row(row, surface=False):
    table = read_table(pd.DataFrame([row]))
    reader = StateReader(table, columns_of(table, SHIPPED), surface)
    block = reader.read(list(table.rows()))
    return block.states[0], block.faults[0], block.remarks[0]


def test_a_state_is_in_si_units_and_an_empty_salt_is_zero():
    row = {"T (C)": 25, "P (barg)": 1, "water (mol %)": 60, "toluene (mol %)": 40, "NaCl (mol/kg)": None}
    state, fault, remark = read_row(row)
    assert state == pytest.approx([298.15, 201325, 0.6, 0.4, 0])
    assert not fault
    assert "No amount of NaCl" in remark


def test_for_a_surface_fractions_that_count_the_salt_become_those_of_the_solvent():
    state, fault, _ = read_row(BRINE, surface=True)
    assert state == pytest.approx([300, 0, 0.8, 0.2, 10])
    assert not fault


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (BRINE, "counted in the whole feed"),
        ({"T (K)": None, "water": -0.5, "toluene": 0.5}, "'T (K)' is empty"),
        ({"T (K)": 300, "P (barg)": -2, "water": 0.5, "toluene": 0.5}, "not positive"),
        ({"T (K)": 300, "water": -0.5, "toluene": 1.5}, "'water' is negative"),
        ({"T (K)": 300, "water": 60, "toluene": 40}, "For percentages"),
        ({"T (K)": 300, "water": 0.5, "toluene": 0.4, "acetnoe": 0.1}, "'acetnoe' seems to hold the rest"),
    ],
)
def test_the_first_fault_is_named(row, cause):
    _, fault, _ = read_row(row)
    assert cause in fault
