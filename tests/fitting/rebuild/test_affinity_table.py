"""Which targets count as measured, and how an outlier is struck out, on made-up data."""

import numpy as np
import pytest

from thermo_ift.estimates.solubility.mutual import from_row
from thermo_ift.estimates.solubility.nrtl_regression import limiting_ln_gammas
from thermo_ift.fitting.binary_solubility import BinaryFit
from thermo_ift.fitting.measurements import Point
from thermo_ift.fitting.rebuild.affinity_table import _affinity_row, _regress_and_strike_outliers
from thermo_ift.parameters.database import SHIPPED

TOLUENE = "108-88-3"


def test_a_target_is_filled_only_where_the_data_determine_it():
    pair = from_row(SHIPPED.of_pair("lle_binary", TOLUENE, "7732-18-5")[0]).nrtl
    over_30_K = [Point(T, 0.0, "made up") for T in (288.0, 303.0, 318.0)]
    only_hot = [Point(T, 0.0, "made up") for T in (340.0, 360.0, 380.0)]
    row = _affinity_row(TOLUENE, BinaryFit(pair, ("lle", "lle"), (over_30_K, only_hot), (np.zeros(3), np.zeros(3))))
    level = limiting_ln_gammas(pair.at(np.array([298.15])))[0, 0]
    assert float(row["in_water_level"]) == pytest.approx(level, abs=1e-3)
    assert row["in_water_slope"]
    assert not any(row[target] for target in ("in_water_bend", "water_in_level", "water_in_slope", "water_in_bend"))


def test_a_value_far_from_its_homologues_is_struck_out():
    rows = [
        {"smiles": "C" * n + head, "in_water_level": f"{offset + 1.4 * n:.3f}", "polarity_level": "", "outliers": ""}
        for head, offset in (("O", -1.6), ("Cl", 3.2), ("C(=O)C", 0.5))
        for n in range(2, 10)
    ]
    rows[4]["in_water_level"] = "15.000"
    _regress_and_strike_outliers(SHIPPED, rows, "in_water_level")
    assert [i for i, row in enumerate(rows) if not row["in_water_level"]] == [4]
    assert rows[4]["outliers"] == "in_water_level=15.000 "
