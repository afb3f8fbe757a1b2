"""Which made-up activities are read."""

import numpy as np
import pytest

from tests.fitting.rebuild.folders import write_csv
from thermo_ift.fitting.rebuild.activity_measurements import IsopiesticSet, isopiestic_sets, tabulated_coefficients


def test_an_isopiestic_set_needs_two_covered_salts(tmp_path):
    rows = [
        (1, 298.15, "NaCl", 1.0, "a", ""),
        (1, 298.15, "KCl", 1.04, "a", ""),
        (2, 298.15, "NaCl", 1.0, "a", ""),
        (2, 298.15, "sucrose", 1.6, "a", ""),
    ]
    write_csv(tmp_path, "isopiestic.csv", "equilibrium_id T_K solute molality_mol_per_kg doi citation", rows)
    assert isopiestic_sets(tmp_path) == [IsopiesticSet(298.15, {("Na+", "Cl-"): 1.0, ("K+", "Cl-"): 1.04}, "doi:a")]


def test_a_mixed_solvent_is_filed_under_its_alcohol_with_its_fraction_of_water(tmp_path):
    columns = "salt solvent solvent_composition_salt_free molality_mol_per_kg gamma_pm_molal doi"
    write_csv(tmp_path, "mean_activity_coefficients.csv", columns)
    rows = [("NaCl", "water + methanol", "w_methanol=0.8", 0.1, 0.6, "a")]
    write_csv(tmp_path, "mean_activity_coefficients_alcohols.csv", columns, rows)
    (point,) = tabulated_coefficients(tmp_path)["methanol", ("Na+", "Cl-")]
    assert point.kind == "ln_gamma"
    assert (point.value, point.water_fraction) == pytest.approx((np.log(0.6), 0.2))
