"""Identities: a gas's beta is recovered from the tensions that it gives."""

import pytest

import thermo_ift as ift
from tests.fitting.rebuild.folders import write_csv
from thermo_ift.fitting.rebuild.gases.betas_table import with_gas_betas
from thermo_ift.parameters.database import SHIPPED

COLUMNS = "gas_mole_fractions salts_mol_kg T_K P_Pa sigma_N_m paper doi"


def test_a_line_is_recovered_and_brines_and_mixed_gases_are_passed_over(tmp_path, quiet):
    names = ["water", "nitrogen"]
    rows = [
        ["nitrogen=1", "NaCl=1", 280, 1e7, 0.09, "Another", ""],
        ["nitrogen=0.5;methane=0.5", "", 280, 1e7, 0.01, "Another", ""],
    ]
    for T in (300.0, 350.0, 400.0):
        mine = ift.Parameters().with_influence(names, beta=0.4 + 0.6 * (T / 298.15 - 1))
        system = ift.LiquidVapor(names, parameters=mine, eos="PR")
        rows += [["nitrogen=1", "", T, P, system.sigma(T, P=P), "Made up", "10.0/x"] for P in (2e6, 5e6, 1e7, 3e7)]
    write_csv(tmp_path, "tension_gas_water.csv", COLUMNS, rows)

    (row,) = with_gas_betas(SHIPPED.replacing(gas_betas=[]), tmp_path).rows("gas_betas")
    assert [float(row["beta_0"]), float(row["beta_1"])] == pytest.approx([0.4, 0.6], abs=0.005)
    assert (row["Tmin"], row["left_out"], row["source"]) == ("300.00", "isotherm", "doi:10.0/x")


def test_a_file_without_usable_rows_is_an_error(tmp_path):
    write_csv(tmp_path, "tension_gas_water.csv", COLUMNS)
    with pytest.raises(ift.InputError, match="too few"):
        with_gas_betas(SHIPPED, tmp_path)
