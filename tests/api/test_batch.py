"""Identities: each row of a batch gets what that state gets alone, whatever its neighbours are."""

import math

import numpy as np
import pandas as pd
import pytest

import thermo_ift as ift
from thermo_ift.api.spreadsheets import job
from thermo_ift.pipeline.run import Pipeline

SIGMA = "sigma (mN/m)"
NAMES = ["water", "toluene", "acetone"]


def alone(system, **state):
    try:
        result = system.interface(**state)
    except ift.InterfaceError as error:
        return math.nan, math.nan, "", f"failed: {error}"
    status = f"warning: {' '.join(result.warnings)}" if result.warnings else "ok"
    return result.sigma * 1e3, result.uncertainty * 1e3, result.method, status


def assert_rows(result, expected):
    sigmas, uncertainties, methods, statuses = zip(*expected, strict=True)
    np.testing.assert_allclose(result[SIGMA], sigmas, rtol=1e-6)
    np.testing.assert_allclose(result["uncertainty (mN/m)"], uncertainties, rtol=1e-6)
    assert (tuple(result["method"]), tuple(result["status"])) == (methods, statuses)


@pytest.mark.parametrize(("kind", "system"), [("interfacial", ift.LiquidLiquid), ("surface", ift.LiquidVapor)])
def test_each_row_as_if_alone(kind, system, quiet, monkeypatch):
    monkeypatch.setattr(job, "_ROWS_AT_ONCE", 45)
    rng, system = np.random.default_rng(1), system(NAMES)
    feeds = [[0.5, 0.5, 0], [0.5, 0.4, 0.1], [0.05, 0.05, 0.9], [1, 0, 0], [0.9, 0, 0.1]]
    frame = pd.DataFrame(rng.choice(feeds, 60), columns=NAMES)
    frame["T (K)"] = rng.choice([25, 265, 298, 310, 370, 450], 60)
    frame["P (Pa)"] = rng.choice([np.nan, 1e5, 2e7], 60)
    frame["NaCl (mol/kg)"] = rng.choice([0, 0, 1, 8, 500], 60)
    expected = [
        alone(system, T=T, P=None if math.isnan(P) else P, zs=zs, salts={"NaCl": m}) for *zs, T, P, m in frame.values
    ]
    assert {status.partition(":")[0] for *_, status in expected} == {"ok", "warning", "failed"}
    assert_rows(ift.batch(kind, frame), expected)


def test_a_long_table_takes_one_run_and_every_row_has_its_own_notes(quiet, monkeypatch):
    rng = np.random.default_rng(0)
    T, P, x = rng.uniform(295, 300, 2000), rng.choice([1e3, 1e6, 2e7], 2000), rng.choice([1e-7, 0.5], 2000)
    frame = pd.DataFrame({"T (K)": T, "P (Pa)": P, "water": 1 - x, "toluene": x})
    runs, run = [], Pipeline.run
    with monkeypatch.context() as patch:
        patch.setattr(Pipeline, "run", lambda *arguments: runs.append(1) or run(*arguments))
        result = ift.batch("interfacial", frame)
    assert len(runs) == 1
    status = result["status"]
    assert status[x < 0.1].str.contains("failed: .*one liquid").all()
    assert status[(x > 0.1) & (P == 1e3)].str.contains("failed: .*boil").all()
    assert status[(x > 0.1) & (P == 2e7)].str.contains("warning: The effect of pressure").all()
    assert (status[(x > 0.1) & (P == 1e6)] == "ok").all()
    system = ift.LiquidLiquid(["water", "toluene"])
    assert_rows(result[-100:], [alone(system, T=T, P=P, zs=zs) for T, P, *zs in frame.values[-100:]])


def test_the_frame_is_kept():
    index = pd.Index(["b", "a", "a"], name="stream")
    frame = pd.DataFrame({"T (K)": [300, None, 310], "water": [1, None, 1], "status": None}, index=index)
    before = frame.copy()
    with pytest.warns(ift.AccuracyWarning, match="1 of 3 rows have no tension.*row a") as caught:
        result = ift.batch("surface", frame)
    assert sum(issubclass(warning.category, ift.AccuracyWarning) for warning in caught) == 1
    pd.testing.assert_frame_equal(frame, before)
    pd.testing.assert_frame_equal(result.iloc[:, :3], before)
    assert result[f"calculated {SIGMA}"].isna().tolist() == [False, True, False]
    assert ift.batch("surface", frame.iloc[:0]).shape == (0, 7)
    assert ift.batch("surface", result.iloc[:1]).columns[-1] == "calculated 2 status"


def test_a_path(tmp_path):
    (tmp_path / "a.csv").write_text("ID;T (K);water;toluene\n007;298,15;;\n")
    result = ift.batch("interfacial", tmp_path / "a.csv")
    assert result.iloc[0, :2].tolist() == ["007", 298.15]
    assert result[SIGMA][0] == pytest.approx(1e3 * ift.interfacial_tension(NAMES[:2], T=298.15))


@pytest.mark.parametrize(
    ("row", "status"),
    [
        ({"water": 50, "ethanol": 50}, "failed: .*sum to 100.*'mol %'"),
        ({"water": 1.1, "ethanol": -0.1}, "failed: 'ethanol' is negative"),
        ({"water": 0.9, "ethanol": "n/a"}, "failed: In 'ethanol', 'n/a' is not a number"),
        ({"water": True}, "failed: .*not a number"),
        ({"water": 1e308, "ethanol": 1e308}, "failed: .*sum to inf"),
        ({"water": 1, "P (bar)": 0}, "failed: P = 0"),
        ({"water": 0.9, "tolune": 0.1}, "failed: .*'tolune' seems to hold the rest.*Did you mean 'toluene'"),
        ({"water": 0.9999, "octanoll": 0.0001}, "failed: .*'octanoll' seems to hold the rest"),
        ({"water": 1, "ethanol": None}, "ok"),
        ({"water": 0.333, "ethanol": 0.333, "methanol": 0.333}, "ok"),
        ({"water": 1, "NaCl (mol/kg)": None}, "warning: No amount of NaCl"),
    ],
)
def test_statuses(row, status, quiet):
    assert ift.batch("surface", pd.DataFrame([{"T (K)": 300, **row}]))["status"].str.match(status).all()


def test_a_column_that_may_matter_is_warned_of():
    frame = pd.DataFrame([{"T (K)": 300, "water": 1, "run": 3, "duty (kW)": 5, "NaCI": 2, "feed pressure (bar)": 1}])
    with pytest.warns(ift.AccuracyWarning, match=r"only copied: 'NaCI', 'feed pressure \(bar\)'\."):
        ift.batch("surface", frame)


def test_a_salt_by_mass_within_or_beside_the_sum(quiet):
    frame = pd.DataFrame({"T (K)": 300, "water (wt %)": [90, 100], "NaCl (wt %)": 10})
    expected = 1e3 * ift.surface_tension(["water", "NaCl"], T=300, ws=[0.9, 0.1])
    assert ift.batch("surface", frame)[SIGMA].tolist() == pytest.approx([expected] * 2, rel=1e-5)
    frame = pd.DataFrame([{"T (K)": 300, "water (wt %)": 45, "toluene (wt %)": 50, "NaCl (wt %)": 5}])
    assert "'w(NaCl) (%)'" in ift.batch("interfacial", frame)["status"][0]
    expected = 1e3 * ift.interfacial_tension(["water", "toluene", "NaCl"], T=300, ws=[0.45, 0.5, 0.05])
    result = ift.batch("interfacial", frame.rename(columns={"NaCl (wt %)": "w(NaCl) (%)"}))
    assert result[SIGMA][0] == pytest.approx(expected)


def test_method_and_parameters(quiet):
    mine = ift.Parameters().with_liquid("crude", MW=250, rho=870).with_tension(["water", "crude"], 0.025, T=300)
    frame = pd.DataFrame([{"T (K)": 300, "water": 0.5, "crude": 0.5}])
    assert ift.batch("interfacial", frame, parameters=mine)[SIGMA][0] == pytest.approx(25)
    result = ift.batch("surface", pd.DataFrame({"T (K)": [300, 900], "hexane": 1}), method="dgt")
    system = ift.LiquidVapor(["hexane"])
    assert_rows(result, [alone(system, T=T, zs=[1], method="DGT") for T in (300, 900)])


@pytest.mark.parametrize(
    ("kind", "row", "options", "cause"),
    [
        ("liquid", {"T (K)": 300, "water": 1}, {}, "'interfacial' or 'surface'"),
        ("surface", {"T (K)": 300, "water": 1}, {"method": "MONOLAYER"}, "no surface method"),
        ("surface", {"water": 1}, {}, "no temperature"),
        ("interfacial", {"T (K)": 300, "water": 0.5, "tolune": 0.5}, {}, "2 or more.*Did you mean 'toluene'"),
    ],
)
def test_refusals(kind, row, options, cause):
    with pytest.raises(ift.InputError, match=cause):
        ift.batch(kind, pd.DataFrame([row]), **options)
