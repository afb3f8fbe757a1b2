"""Identity: whatever is public gives the same answer after pickling, here and in a new process."""

import pickle
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from multiprocessing import get_context

import numpy as np
import pytest
from thermo import NRTL, SRKMIX

import thermo_ift as ift
from tests.thermo_setups import cubic_flasher, dortmund

pytestmark = pytest.mark.usefixtures("quiet")

THREE, FEED = ["water", "toluene", "acetone"], {"zs": [0.6, 0.3, 0.1]}
ALKANES, BRINE = ["hexane", "decane"], {"salts": {"NaCl": 1.0}}


class IdealSolutes:
    def activities(self, T, solvents, solutes):
        return dict(solutes)


def mine():
    return (
        ift.Parameters()
        .with_liquid("lard oil", MW=870.0, rho=915.0)
        .with_tension(["water", "lard oil"], 0.020)
        .with_tension(["water", "toluene"], 0.031)
        .with_salt_term(["Na+", "Cl-"], Gamma=-3e-6, K=14.0)
    )


def nrtl():
    return NRTL(T=298.15, xs=[0.5, 0.5], tau_bs=[[0, 1300.0], [-150.0, 0]], alpha_cs=[[0, 0.2], [0.2, 0]])


SYSTEMS = {
    "names": (lambda: ift.LiquidLiquid(THREE), FEED),
    "UNIFAC": (lambda: ift.LiquidLiquid(THREE, dortmund(*THREE)), FEED),
    "NRTL, bare": (lambda: ift.LiquidLiquid(["water", "1-butanol"], nrtl(), anchor=False), {}),
    "parameters": (lambda: ift.LiquidLiquid(["water", "lard oil"], parameters=mine()), {}),
    "eos": (lambda: ift.LiquidLiquid(["water", "hexane"], eos="PR"), {"P": 1e6}),
    "speciation": (lambda: ift.LiquidLiquid(["water", "decane"], speciation=IdealSolutes()), BRINE),
    "surface": (lambda: ift.LiquidVapor(["water", "ethanol"]), {"zs": [0.9, 0.1]}),
    "surface, UNIFAC": (lambda: ift.LiquidVapor(ALKANES, dortmund(*ALKANES)), {"zs": [0.5, 0.5], "method": "BUTLER"}),
    "surface, eos class": (lambda: ift.LiquidVapor(ALKANES, eos=SRKMIX), {"zs": [0.5, 0.5]}),
    "surface, eos phase": (lambda: ift.LiquidVapor(ALKANES, eos=cubic_flasher(*ALKANES).liquid0), {"zs": [0.5, 0.5]}),
    "surface, speciation": (lambda: ift.LiquidVapor(["water"], None, mine(), speciation=IdealSolutes()), BRINE),
    "surface, mixed-solvent": (lambda: ift.LiquidVapor(["water"], speciation="mixed-solvent"), BRINE),
}


def copied(value):
    return pickle.loads(pickle.dumps(value))


def assert_same(first, second):
    assert type(first) is type(second)
    np.testing.assert_equal(asdict(first), asdict(second))


@pytest.fixture(scope="module")
def worker():
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        yield pool


@pytest.mark.parametrize(("build", "state"), SYSTEMS.values(), ids=SYSTEMS)
def test_a_used_system_and_its_result(build, state, worker):
    system = build()
    result = system.interface(298.15, **state)
    assert_same(copied(result), result)
    for again in copied(system).interface(298.15, **state), worker.submit(system.interface, 298.15, **state).result():
        assert (again.sigma, again.uncertainty) == pytest.approx((result.sigma, result.uncertainty), rel=1e-9)
        assert (again.method, again.sources, again.warnings) == (result.method, result.sources, result.warnings)


def test_a_result_of_arrays_with_a_gap():
    result = ift.LiquidLiquid(THREE).interface([298.15, 310.0], zs=[[0.6, 0.3, 0.1], [0.05, 0.05, 0.9]])
    assert np.isnan(result.sigma).tolist() == [False, True]
    assert_same(copied(result), result)


@pytest.mark.parametrize("name", ["names", "surface, eos class"])
def test_a_profile(name):
    build, state = SYSTEMS[name]
    profile = build().profile(298.15, **state)
    assert_same(copied(profile), profile)
    assert copied(profile).relative_adsorption(1) == profile.relative_adsorption(1)


def test_parameters():
    parameters = copied(mine())
    assert (parameters, hash(parameters)) == (mine(), hash(mine()))
    assert ift.LiquidLiquid(["water", "toluene"], parameters=parameters).sigma(298.15) == pytest.approx(0.031, rel=1e-3)


def test_a_redlich_kister_fit():
    fit = ift.fit_redlich_kister([0, 0.25, 0.5, 0.75, 1], [0.03, 0.02675, 0.024, 0.02175, 0.02])
    assert copied(fit) == fit


@pytest.mark.parametrize("name", [name for name in ift.__all__ if name.endswith(("Error", "Warning"))])
def test_an_error(name):
    error = copied(getattr(ift, name)("The cause. The way out."))
    assert (type(error), str(error)) == (getattr(ift, name), "The cause. The way out.")


def test_an_error_comes_back_from_a_worker(worker):
    with pytest.raises(ift.SinglePhaseError, match="miscible"):
        worker.submit(ift.interfacial_tension, ["water", "ethanol"], 298.15).result()
