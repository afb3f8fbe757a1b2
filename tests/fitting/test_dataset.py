"""The reading of a table of measurements."""

import numpy as np
import pytest

from tests.fitting.synthetic import NONE
from thermo_ift.fitting.dataset import from_table
from thermo_ift.io.table import read_table

pytestmark = pytest.mark.usefixtures("quiet")


def read(text, tmp_path, IDs=()):
    path = tmp_path / "data.csv"
    path.write_text(text, encoding="utf-8")
    return from_table(read_table(path), IDs, NONE)


def test_values_are_converted_to_si_and_the_balance_is_added(tmp_path):
    data = read("T (°C),ethanol,surface tension (mN/m)\n25,0.25,28\n30,,71\n", tmp_path, ["water"])
    assert list(data.IDs) == ["ethanol", "water"]
    assert data.kind == "surface"
    assert data.T.tolist() == pytest.approx([298.15, 303.15])
    assert data.sigma == pytest.approx([0.028, 0.071])
    assert data.zs.tolist() == [[0.25, 0.75], [0.0, 1.0]]


def test_a_subset_keeps_each_point_together(tmp_path):
    data = read("T (K),NaCl (mol/kg),sigma (mN/m)\n290,0,73\n300,1,74\n", tmp_path)
    second = data.subset(np.array([False, True]))
    assert second.T.tolist() == [300]
    assert second.sigma == pytest.approx([0.074])
    assert second.salts["NaCl"][0].tolist() == [1]
    assert second.locations == [data.locations[1]]
