"""Every script in docs/examples runs. What each finds is held to identities and to physical bounds."""

import io
import runpy
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import thermo_ift as ift

DOCS = Path(__file__).resolve().parents[1] / "docs"
SCRIPTS = sorted(script.name for script in (DOCS / "examples").glob("*.py"))


@cache
def run(name):
    """The script's variables, and what it printed."""
    try:
        with redirect_stdout(io.StringIO()) as printed:
            variables = runpy.run_path(str(DOCS / "examples" / name), run_name="__main__")
    finally:
        ift.uninstall()
    return SimpleNamespace(**variables | {"printed": printed.getvalue()})


@pytest.mark.parametrize("name", SCRIPTS)
def test_it_runs_and_is_listed(name, quiet):
    assert "mN/m" in run(name).printed
    assert f"(examples/{name})" in (DOCS / "examples.md").read_text("utf-8")


def test_flash_agrees_with_the_names_within_its_uncertainty(quiet):
    found = run("flash.py")
    from_names = ift.interfacial_tension(["water", "toluene", "acetone"], **found.feed)
    assert found.state.phase == "LL"
    assert found.sigma == found.result.sigma == pytest.approx(from_names, abs=2 * found.result.uncertainty)


def test_cascade_balances_and_its_drops_grow_as_the_acetone_goes(quiet):
    found = run("cascade.py")
    entering = np.vstack([found.FEED, found.raffinates[:-1]]) + np.vstack([found.extracts[1:], found.SOLVENT])
    assert found.raffinates + found.extracts == pytest.approx(entering, abs=1e-3)
    assert (np.diff(found.organic[:, 2]) < 0).all()
    assert (np.diff(found.stages.sigma) > 0).all()
    assert found.stages.sigma[-1] < ift.interfacial_tension(["water", "toluene"], T=found.T)
    assert (np.diff(found.diameters) > 0).all()
    assert 5e-5 < found.diameters[0] < found.diameters[-1] < 2e-3

    mixed = found.FEED + found.SOLVENT
    one_stage = found.system.interface(found.T, zs=mixed / mixed.sum())
    assert found.aqueous[-1, 2] < one_stage.phases[0][2]


def test_separator_has_three_phases_whose_tensions_gas_lowers_and_salt_raises(quiet):
    found = run("separator.py")
    assert found.state.phase == "VLL"
    fresh, produced = ift.interfaces(found.state), ift.interfaces(found.state, salts=found.analysis)
    dead = ift.surface_tension(["hexane", "decane"], T=found.state.T, zs=[0.32, 0.68])
    assert 0.005 < produced["gas", "organic"].sigma < dead
    between = fresh["aqueous", "organic"].sigma
    assert between == pytest.approx(ift.interfacial_tension(["water", "decane"], T=found.state.T), rel=0.05)
    assert 0.001 < produced["aqueous", "organic"].sigma - between < 0.004


def test_storage_falls_steeply_until_the_co2_is_dense():
    falls = -np.diff(run("storage.py").result.sigma)
    assert falls[0] > 5 * falls[1:].max() > 0


def test_screening_prefers_polar_solvents_that_still_settle(quiet):
    found = run("screening.py")
    assert list(found.rejected) == ["ethanol"]
    assert set(found.ranking[-2:]) == {"hexane", "toluene"}
    assert set(found.ranking) - set(found.shortlist) == {"1-butanol"}
    assert found.shortlist[0] in ("MIBK", "ethyl acetate", "butyl acetate")


def test_sweep_on_spawned_workers_equals_one_call_here(quiet):
    found = run("sweep.py")
    here = found.system.sigma(np.array(found.temperatures)[:, None], zs=found.feeds)
    assert np.array([result.sigma for result in found.results]) == pytest.approx(here, rel=1e-6)
