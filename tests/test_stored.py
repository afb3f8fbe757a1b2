"""Identity: what an earlier release stored opens whole, and what this one stores names no internal module.

The files in stored/ were written by those releases. Never write one again.
"""

import copy
import json
import pickle
import pickletools
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest
import thermo

import thermo_ift as ift

pytestmark = pytest.mark.usefixtures("quiet")

STORED = Path(__file__).parent / "stored"
PICKLES = sorted(STORED.glob("pickles_*/*.pickle"))
WITH_GASES = (  # The constants are synthetic.
    ift.Parameters()
    .with_gas("H2S", slope=2e-8, limit=0.05, energy=1800, T_range=(300, 400), highest_P=1e7, source="synthetic")
    .with_gas("methane", slope=2e-9, limit=0.03)
    .with_tension(["hexane"], 0.018)
)


@pytest.fixture(params=["pickles_unversioned", "pickles_format_1"])
def opened(request):
    return lambda name: pickle.loads((STORED / request.param / f"{name}.pickle").read_bytes())


@pytest.fixture(scope="module")
def every_entry():
    return ift.Parameters.load(STORED / "parameters_format_1.toml")


def test_parameters(opened, every_entry):
    assert (opened("parameters"), hash(opened("parameters"))) == (every_entry, hash(every_entry))
    assert opened("empty_parameters") == ift.Parameters() != every_entry


def test_systems(opened, every_entry):
    expected = {
        "liquid_liquid": (ift.LiquidLiquid(["water", "toluene", "acetone"]), {"zs": [0.6, 0.3, 0.1]}),
        "liquid_liquid_with_parameters": (
            ift.LiquidLiquid(["water", "Crude A"], parameters=every_entry, anchor=False),
            {"salts": {"NaCl": 1.0}},
        ),
        "liquid_vapor": (
            ift.LiquidVapor(["water", "ethanol"], parameters=every_entry, speciation="mixed-solvent"),
            {"zs": [0.9, 0.1], "salts": {"NaCl": 1.0}},
        ),
        "liquid_vapor_with_eos": (ift.LiquidVapor(["hexane", "decane"], eos="SRK"), {"zs": [0.5, 0.5]}),
    }
    for name, (system, state) in expected.items():
        stored, fresh = opened(name).interface(298.15, **state), system.interface(298.15, **state)
        assert (stored.sigma, stored.sources) == (pytest.approx(fresh.sigma, rel=1e-12), fresh.sources)


def test_results(opened):
    result = opened("interface")
    assert (result.sigma, result.method, result.names) == (
        pytest.approx(0.0359116),
        "WANG_ANDERKO",
        ("water", "toluene"),
    )
    assert opened("interface_of_arrays").sigma == pytest.approx([0.03696017, 0.0357246])
    profile = opened("profile")
    assert (profile.z.shape, profile.relative_adsorption("hexane")) == ((97,), (0.0,))
    assert opened("redlich_kister_fit").coefficients == pytest.approx([-0.004])
    for name in ("interface", "interface_of_arrays", "profile", "fit", "redlich_kister_fit"):
        assert set(vars(opened(name))) == {field.name for field in fields(opened(name))}


def test_a_fit(opened):
    fit = opened("fit")
    assert "Interfacial k of water + benzene: 4 points" in str(fit)
    again = ift.interfacial_tension(["water", "benzene"], np.arange(293.15, 324, 10), parameters=fit.parameters)
    assert again == pytest.approx(fit.calculated, rel=1e-6)


def test_an_attached_mixture(opened, every_entry):
    fresh = ift.attach(thermo.Mixture(["water", "ethanol"], zs=[0.9, 0.1]), parameters=every_entry)
    assert opened("attached_mixture").sigma == pytest.approx(fresh.sigma, rel=1e-12)


def test_functions_and_classes(opened):
    assert all(stored is getattr(ift, name) for name, stored in opened("public_names").items())


@pytest.mark.parametrize("module", ["thermo_ift._functions", "thermo_ift.parameters.tables"])
def test_a_former_module_can_be_the_first_import(module):
    subprocess.run([sys.executable, "-c", f"__import__({module!r})"], check=True)


@pytest.mark.parametrize("path", PICKLES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_new_pickle_has_a_version_and_names_only_the_package(path):
    written = pickle.dumps(pickle.loads(path.read_bytes()))
    words = {word for _, word, _ in pickletools.genops(written) if isinstance(word, str)}
    assert not [
        word for word in words if word.startswith("thermo_ift.") and word != "thermo_ift.AttachedSurfaceTension"
    ]
    assert "version" in words or path.stem == "public_names"


@pytest.mark.parametrize("name", ["parameters", "liquid_liquid", "interface", "profile", "fit", "redlich_kister_fit"])
def test_a_pickle_from_a_newer_release_says_so(opened, name):
    stored = opened(name)
    with pytest.raises(ift.InputError, match="format 99 by a newer thermo_ift"):
        object.__new__(type(stored)).__setstate__(stored.__getstate__() | {"version": 99})


def opened_with_gases(name):
    return pickle.loads((STORED / "pickles_gases" / f"{name}.pickle").read_bytes())


def attached_cubic():
    """Return an attached flasher of water + methane. Its kij is synthetic, and shows whether the cubic is kept."""
    constants, correlations = thermo.ChemicalConstantsPackage.from_IDs(["water", "methane"])
    cubic = {"Tcs": constants.Tcs, "Pcs": constants.Pcs, "omegas": constants.omegas, "kijs": [[0, 0.3], [0.3, 0]]}
    gas = thermo.CEOSGas(thermo.PRMIX, cubic, HeatCapacityGases=correlations.HeatCapacityGases)
    liquid = thermo.CEOSLiquid(thermo.PRMIX, cubic, HeatCapacityGases=correlations.HeatCapacityGases)
    return ift.attach(thermo.FlashVL(constants, correlations, gas=gas, liquid=liquid), parameters=WITH_GASES)


def test_parameters_with_gases():
    assert ift.Parameters.load(STORED / "parameters_format_2.toml") == opened_with_gases("parameters") == WITH_GASES


def test_an_attached_cubic_flasher():
    flasher = attached_cubic()
    feed = {"T": 323.15, "P": 1e7, "zs": [0.5, 0.5]}
    liquid = flasher.flash(**feed).liquid0
    expected = ift.surface_tension(["water"], 323.15, P=1e7, gas="methane", parameters=WITH_GASES)
    assert liquid.sigma() == pytest.approx(expected, rel=1e-3)
    assert expected != pytest.approx(ift.surface_tension(["water"], 323.15, P=1e7, gas="methane"), rel=0.01)
    for copied in (pickle.loads(pickle.dumps(flasher)), copy.deepcopy(flasher)):
        assert copied.flash(**feed).liquid0.sigma() == pytest.approx(liquid.sigma(), rel=1e-12)
    fresh = flasher.correlations.SurfaceTensionMixture
    texts = [json.dumps(fresh.as_json()), (STORED / "attached_format_4.json").read_text("utf-8")]
    hooks = [thermo.SurfaceTensionMixture.from_json(json.loads(text)) for text in texts]
    for hook in [*hooks, opened_with_gases("attached_cubic")]:
        assert hook(T=323.15, P=1e7, zs=liquid.zs) == pytest.approx(liquid.sigma(), rel=1e-9)


def test_the_interfaces_of_a_stream():
    found = opened_with_gases("interfaces")
    assert isinstance(found, ift.Interfaces)
    assert len(found) == 3
    assert found["gas", "aqueous"] is found["aqueous", "gas"]
    assert [found[pair].method for pair in [("gas", "aqueous"), ("gas", "organic")]] == ["GAS_ADSORPTION", "DGT"]
    assert found["aqueous", "organic"].sigma == pytest.approx(0.04856, rel=1e-4)
    for interface in found.values():
        assert set(vars(interface)) == {field.name for field in fields(interface)}
