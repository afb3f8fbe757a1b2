"""What every shipped row must satisfy."""

import subprocess
import sys
from importlib.resources import files

import numpy as np
import pytest

from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.solubility.mutual import canonical_order, from_row
from thermo_ift.numerics.interpolation import Curve
from thermo_ift.parameters.database import SHIPPED


def test_tables_stay_under_three_megabytes():
    data = files("thermo_ift.parameters").joinpath("data")
    assert 1e5 < sum(len(table.read_bytes()) for table in data.iterdir()) < 3e6


def test_tables_load_only_when_needed():
    script = """
import thermo_ift as ift
from thermo_ift.parameters.database import SHIPPED
assert not SHIPPED._tables.derived
ift.interfacial_tension(["water", "hexane"], T=298.15)
assert ("rows", "lle_binary") in SHIPPED._tables.derived and ("rows", "water_affinity") not in SHIPPED._tables.derived
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("table", ["lle_binary", "lle_ternary"])
def test_each_row_has_range_source_and_residual(table):
    rows = SHIPPED.rows(table)
    assert len({(row["CAS1"], row["CAS2"]) for row in rows}) == len(rows) > 400
    for row in rows:
        assert canonical_order(row["CAS1"]) < canonical_order(row["CAS2"])
        assert 150 < float(row["Tmin"]) <= float(row["Tmax"]) < 480
        assert row["source"]
        assert bool(row["residual"]) == (row["points"] != "0")


@pytest.mark.parametrize("table", ["lle_binary", "lle_ternary"])
def test_no_fit_has_a_second_gap_or_reopens_beside_its_range(table):
    for row in SHIPPED.rows(table):
        solubility = from_row(row)
        (low, high), name = solubility.T_range, (row["name1"], row["name2"])
        for T in (np.linspace(high, high + 30, 11), np.linspace(low, low - 30, 11)):
            gap = miscibility_gap(solubility.nrtl.at(T), len(T))
            assert gap.sound.all(), name
            if table == "lle_binary" and not gap.splits[0] and "lle" in solubility.bases:
                assert not gap.splits.any(), name


def test_every_published_pair_has_a_row_that_says_what_it_rests_on():
    for published in SHIPPED.rows("interfacial_binaries"):
        (row,) = SHIPPED.of_pair("lle_binary", published["CAS1"], published["CAS2"])
        assert (row["points"] == "0") == (from_row(row).tier == "estimated" and not row["residual"])
        assert float(row["b12"]) != 0


def test_a_curve_follows_its_function_through_a_critical_point():
    def exact(T):
        return 0.05 * np.maximum(1 - T / 339.7, 0) ** 1.26

    T = np.random.default_rng(0).uniform(280, 345, 3000)
    curve = Curve(exact)
    assert curve(T) == pytest.approx(exact(T), abs=2e-9)
    assert [Curve(exact)(t) for t in T[:50].tolist()] == pytest.approx(curve(T[:50]), abs=1e-15)
