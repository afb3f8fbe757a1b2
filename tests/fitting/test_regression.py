"""Identities: the regressions recover a known liquid from seeded, noisy data."""

import numpy as np
import pytest

import thermo_ift as ift
from thermo_ift.bulk.activity.pairwise import NRTLPair
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.fitting.binary_solubility import fit_pair
from thermo_ift.fitting.measurements import Measurements, PairData, Point
from thermo_ift.fitting.rebuild import __main__ as rebuild
from thermo_ift.fitting.rebuild.tension_constants import (
    with_binary_constants,
    with_monolayer_constants,
    with_solute_constants,
)
from thermo_ift.parameters.database import SHIPPED

TRUE = NRTLPair(np.array([[-3.0, 1550.0, 0, 0], [-2.5, 1220.0, 0, 0]]), 0.2, (200.0, 500.0))


def saturated(T, side, rng):
    gap = miscibility_gap(TRUE.at(T), len(T))
    u = gap.middle + (2 * side - 1) * np.sqrt(gap.width2) + rng.normal(0, 0.03, len(T))
    return [Point(t, value, "made up for this test") for t, value in zip(T, u, strict=True)]


def test_a_binodal_and_its_critical_point_are_recovered_despite_outliers():
    rng, T = np.random.default_rng(0), np.linspace(280, 340, 20)
    points = saturated(T, 0, rng) + saturated(T, 1, rng) + [Point(300.0, 5.0, "wild"), Point(290.0, -0.2, "wild")]
    fit = fit_pair(PairData(points), None, False)
    grid = np.arange(280, 380, 0.5)
    found, true = (miscibility_gap(pair.at(grid), len(grid)) for pair in (fit.nrtl, TRUE))
    assert found.phases[:110] == pytest.approx(true.phases[:110], rel=0.04)
    assert grid[found.splits].max() == pytest.approx(grid[true.splits].max(), abs=2)


def test_one_branch_alone_is_not_fitted():
    assert fit_pair(PairData(saturated(np.linspace(280, 330, 20), 0, np.random.default_rng(0))), None, False) is None


def test_the_shipped_constants_are_what_the_shipped_tables_give():
    refitted = with_solute_constants(with_binary_constants(with_monolayer_constants(SHIPPED)))
    for row in SHIPPED.rows("constants"):
        assert refitted.constant(row["name"]) == pytest.approx(float(row["value"]), rel=0.02), row["name"]


def test_the_rebuild_names_what_is_wrong_with_a_folder_and_writes_nothing(tmp_path, capsys):
    assert rebuild.main([str(tmp_path), str(tmp_path / "out")]) == 1
    assert "lle_components.csv" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_bad_number_is_reported_with_its_line(tmp_path):
    (tmp_path / "lle_components.csv").write_text("\ufeffname,inchi\n", encoding="utf-8")
    fractions = ",".join(f"x{i}_phase{phase}_molfrac" for phase in ("I", "II") for i in (1, 2, 3))
    (tmp_path / "lle_ternary.csv").write_text(
        f"name1,cas1,name2,cas2,name3,cas3,T_K,P_Pa,citation,{fractions}\n\n"
        "a,71-43-2,b,64-17-5,c,7732-18-5,warm,1e5,none,0.9,0.05,0.05,0.01,0.09,0.9\n"
    )
    with pytest.raises(ift.InputError, match="line 3: T_K is 'warm'"):
        Measurements(tmp_path)
