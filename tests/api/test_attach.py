"""thermo's own sigma after `attach`."""

import copy
import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from thermo import ChemicalConstantsPackage, FlashVLN, Mixture
from thermo.interface import SurfaceTensionMixture

import thermo_ift as ift
from tests.thermo_setups import activity_flasher, dortmund

NAMES = ("water", "ethanol")
STATE = {"T": 298.15, "P": 1e5, "zs": [0.9, 0.1]}
MINE = ift.Parameters().with_tension(["ethanol"], 0.020).with_redlich_kister(NAMES, [-0.05, -0.02])


def fresh(*names, liquids=1):
    return activity_flasher(
        packages=ChemicalConstantsPackage.from_IDs(list(names)), model=dortmund(*names), liquids=liquids
    )


def expected(**arguments):
    return pytest.approx(ift.surface_tension(NAMES, T=298.15, zs=[0.9, 0.1], **arguments), rel=1e-9)


def test_a_flasher_a_package_and_a_mixture():
    flasher = fresh(*NAMES)
    assert flasher.flash(**STATE).sigma() > 0.05
    assert ift.attach(flasher) is flasher
    assert flasher.flash(**STATE).sigma() == expected()
    package = ift.attach(ChemicalConstantsPackage.from_IDs(list(NAMES))[1])
    assert package.SurfaceTensionMixture(**STATE) == expected()
    mixture = ift.attach(Mixture(list(NAMES), zs=[0.9, 0.1], T=320))
    mixture.flash_caloric(T=298.15, P=1e5)
    assert mixture.sigma == expected()
    assert Mixture(list(NAMES), zs=[0.9, 0.1]).sigma > 0.05


def test_thermos_methods_and_ours_stay_selectable():
    flasher = fresh(*NAMES)
    stock, before = flasher.correlations.SurfaceTensionMixture.method, flasher.flash(**STATE).sigma()
    hook = ift.attach(ift.attach(flasher), method="butler").correlations.SurfaceTensionMixture
    assert flasher.flash(**STATE).sigma() == expected(method="BUTLER")
    assert {stock, "LINEAR", "THERMO_IFT", "WANG_ANDERKO"} <= hook.all_methods
    hook.method = stock
    assert flasher.flash(**STATE).sigma() == before


@pytest.mark.parametrize(
    "clone",
    [
        lambda flasher: pickle.loads(pickle.dumps(flasher)),
        copy.deepcopy,
        copy.copy,
        lambda flasher: FlashVLN.from_json(json.loads(json.dumps(flasher.as_json()))),
    ],
    ids=["pickle", "deepcopy", "copy", "json"],
)
def test_an_attached_flasher_survives(clone):
    flasher = ift.attach(fresh(*NAMES), parameters=MINE)
    flasher.flash(**STATE).sigma()
    other = clone(flasher)
    assert other.flash(**STATE).sigma() == expected(parameters=MINE)
    other.correlations.SurfaceTensionMixture.method = "REDLICH_KISTER"
    assert other.flash(**STATE).sigma() == expected(parameters=MINE, method="REDLICH_KISTER")


def test_using_it_changes_neither_its_hash_nor_its_json():
    hook = ift.attach(fresh(*NAMES)).correlations.SurfaceTensionMixture
    before = hash(hook)
    hook.mixture_property(**STATE)
    assert hash(hook) == before
    assert SurfaceTensionMixture.from_json(json.loads(json.dumps(hook.as_json()))) == hook


def test_a_pickle_loads_in_a_process_that_has_not_imported_the_plugin(tmp_path):
    path = tmp_path / "mixture.pickle"
    path.write_bytes(pickle.dumps(ift.attach(Mixture(list(NAMES), zs=[0.9, 0.1]))))
    script = f"import pickle; print(pickle.load(open({str(path)!r}, 'rb')).sigma)"
    assert float(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout) == expected()


def test_format_1_opens_and_a_newer_one_is_refused():
    """The stored file must never be regenerated: it stands for what users have saved."""
    text = (Path(__file__).parents[1] / "stored" / "attached_format_1.json").read_text("utf-8")
    assert SurfaceTensionMixture.from_json(json.loads(text))(**STATE) == expected(parameters=MINE)
    newer = json.loads(text)
    newer["pyid_0"]["settings"]["version"] = 99
    with pytest.raises(ift.InputError, match="Upgrade"):
        SurfaceTensionMixture.from_json(newer)


def test_errors_are_raised_and_not_turned_into_none():
    hook = ift.attach(
        ChemicalConstantsPackage.from_IDs(["water", "ethanol", "silver nitrate"])[1]
    ).SurfaceTensionMixture
    assert hook(298.15, 1e5, [0.9, 0.1, 0.0]) == expected()
    with pytest.raises(ift.MissingDataError, match="salt"):
        hook(298.15, 1e5, [0.89, 0.1, 0.01])
    with pytest.raises(ift.InputError, match="sum to"):
        hook(298.15, 1e5, [0.9, 0.9, 0.0])
    hook.method = "MISSPELT"
    with pytest.raises(ValueError, match="no surface method 'MISSPELT'"):
        hook(298.15, 1e5, [0.9, 0.1, 0.0])
    with pytest.raises(ift.InputError, match="Attach to a flasher"):
        ift.attach("water")


def test_a_pure_method_chosen_later_is_used():
    package = ift.attach(ChemicalConstantsPackage.from_IDs(list(NAMES))[1])
    package.SurfaceTensionMixture(**STATE)
    package.SurfaceTensions[1].add_method(0.03, Tmin=200, Tmax=400)
    assert package.SurfaceTensionMixture(298.15, 1e5, [0.0, 1.0]) == 0.03


def test_each_liquid_of_a_split_flash_gets_its_own_without_a_warning():
    state = ift.attach(fresh("water", "hexane", liquids=2)).flash(T=298.15, P=1e5, zs=[0.5, 0.5])
    oil, water = sorted(state.liquids, key=lambda liquid: liquid.zs[0])
    assert oil.sigma() == pytest.approx(0.0179, rel=0.05)
    assert water.sigma() > 0.06


def test_a_mixture_that_would_split_warns():
    with pytest.warns(ift.AccuracyWarning, match="splits into two liquids"):
        assert ift.attach(Mixture(["water", "hexane"], zs=[0.5, 0.5])).sigma > 0
