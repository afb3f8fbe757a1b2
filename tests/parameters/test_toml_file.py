"""Parameter files, and the compounds and pairs that users give. Identities, and a stored file."""

import json
import pickle
import random
from pathlib import Path

import numpy as np
import pytest
import thermo
from thermo.nrtl import NRTL

import thermo_ift as ift
from thermo_ift.cli import main

STORED = Path(__file__).parents[1] / "stored"
T = 298.15
CALLS = [
    ("liquid", {"name": "Crude A", "MW": 240.0, "rho": 870.0, "source": "assay 12"}),
    ("liquid", {"name": "extractant", "rho": 910.0, "smiles": "CCCCCCCCCC(=O)N(CCCC)CCCC"}),
    ("soft_saft", {"name": "my IL", "m": 6.2, "sigma": 4.2e-10, "epsilon": 400.0, "MW": 420.0, "c": 1.5e-18}),
    ("tension", {"IDs": ["water", "Crude A"], "sigma": 0.024, "T": 313.15, "source": 'Müller\'s "pendant drop"'}),
    ("tension", {"IDs": ["Crude A"], "sigma": 0.029}),
    ("tension", {"IDs": ["[bmim][PF6]", "water"], "sigma": 0.0098}),
    ("nrtl", {"IDs": ["water", "toluene"], "tau12": [1.0, 2300.0], "tau21": 4.2, "T_range": [290, 330]}),
    ("interaction", {"IDs": ["toluene", "water"], "k12": 0.7, "k21": 0.8, "slope": -1e-3, "source": "lab"}),
    ("surface_pair", {"IDs": ["water", "ethanol"], "tau12": 20.0, "tau21": 0.1, "k": 0.01}),
    ("salt_term", {"species": ["Na+", "Cl-"], "Gamma": [-3e-6, 1e-5], "K": 14.0, "m_max": 2.0}),
    ("salt_term", {"species": ["K+", "Cl-"], "Gamma": -1e-3, "K": 0.02, "against": "hexane"}),
    ("salt_term", {"species": ["Li+", "Cl-"], "Gamma": -1e-6, "K": 3.0, "solvents": ["methanol", "water"]}),
    ("curve", {"IDs": ["hexane", "Crude A"], "Vfls": [0.0, 0.5, 1.0], "sigmas": [0.024, 0.03, 0.05]}),
    ("monolayer", {"coverage": 2e-6, "ideal": False, "source": "blends"}),
    ("redlich_kister", {"IDs": ["octane", "hexane"], "coefficients": [-1e-3, 2e-4], "T": 300.0}),
    ("influence", {"IDs": ["water", "hexane"], "beta": 0.5, "kappa": [1e-6, -1e-9]}),
    ("influence", {"IDs": ["hexane"], "c": 4e-19}),
    ("soft_saft_pair", {"IDs": ["my IL", "[C4mim][NTf2]"], "xi": 1.01}),
]


def built(calls):
    parameters = ift.Parameters()
    for name, arguments in calls:
        parameters = getattr(parameters, f"with_{name}")(**arguments)
    return parameters


@pytest.fixture
def path(tmp_path):
    return tmp_path / "mine.toml"


def test_save_and_load_lose_nothing(path):
    built(CALLS).save(path)
    assert ift.Parameters.load(path) == built(CALLS) == pickle.loads(pickle.dumps(built(CALLS)))
    before = path.read_bytes()
    built(CALLS).save(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("seed", range(4))
def test_saving_in_parts_and_in_any_order_gives_the_whole(seed, path):
    rest = random.Random(seed).sample(CALLS[3:], len(CALLS) - 3)
    for part in (rest[:5], rest[5:9], rest[9:]):
        built([*CALLS[:3], *part]).save(path)
    assert ift.Parameters.load(path) == built(CALLS)


def test_the_stored_formats_open():
    """These files must never be regenerated: they stand for what users have saved."""
    for_any_eos = built(CALLS).with_influence(["my IL"], c=1.5e-18)
    assert ift.Parameters.load(STORED / "parameters_format_1.toml") == for_any_eos
    for_one_eos = ift.Parameters().with_influence(["hexane"], c=[3e-19, 4e-22], eos="SRK")
    assert ift.Parameters.load(STORED / "parameters_format_1_eos.toml") == for_one_eos
    attached = ift.AttachedSurfaceTension.from_json(json.loads((STORED / "attached_format_3.json").read_text("utf-8")))
    expected = ift.surface_tension(["water", "ethanol"], T, zs=[0.9, 0.1], parameters=built(CALLS))
    assert attached(T=T, P=1e5, zs=[0.9, 0.1]) == pytest.approx(expected)
    assert expected != pytest.approx(ift.surface_tension(["water", "ethanol"], T, zs=[0.9, 0.1]), rel=1e-3)


def test_saving_keeps_what_was_in_the_file(path):
    text = """# Our laboratory
version = 1

[[tension]]  # by Anna
IDs = ["water", "benzene"]
sigma = 34e-3  # ring

[[tension]]
IDs = ["toluene", "H2O"]  # technical grade
sigma = 0.030
"""
    path.write_text(text)
    ift.Parameters().with_tension(["water", "toluene"], 0.031).with_tension(["hexane"], 0.018).save(path)
    assert path.read_text().startswith(text.replace("0.030", "0.031"))
    assert "hexane" in path.read_text()
    assert ift.interfacial_tension(["water", "benzene"], T, parameters=ift.Parameters.load(path)) == pytest.approx(
        0.034
    )


def test_a_failed_save_leaves_the_file_as_it_was(path, monkeypatch):
    built(CALLS[:1]).save(path)
    before = path.read_bytes()

    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "replace", full)
    with pytest.raises(ift.InputError, match="No space"):
        built(CALLS).save(path)
    assert [(file, file.read_bytes()) for file in path.parent.iterdir()] == [(path, before)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_windows_saves_them(encoding, path):
    path.write_bytes((STORED / "parameters_format_1.toml").read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert ift.Parameters.load(path) == ift.Parameters.load(STORED / "parameters_format_1.toml")


TENSION = '[[tension]]\nIDs = ["water", "toluene"]\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("version = 3\n[[anything]]\n", "format 3, from a newer"),
        ('version = 1\n[[gas]]\nID = "H2S"\nslope = 2e-8\nlimit = 0.05', "'version = 2', since it has a"),
        ('version = 2\n[[gas]]\nID = "H2S"\nslope = 20\nlimit = 0.05', "number 1: slope must be"),
        (TENSION + "sigma = 0.03", "version = 1"),
        ("version = 1\n[[tensions]]\n", "Did you mean 'tension'"),
        (f"version = 1\n{TENSION}Sigam = 0.03", r"\[\[tension\]\] number 1: unknown key 'Sigam'. Did you mean 'sigma'"),
        (f"version = 1\n{TENSION}", "lacks sigma"),
        (f"version = 1\n{TENSION}sigma = 30.0", "N/m"),
        (f"version = 1\n{TENSION}sigma = 0,03", "line 4"),
        (f"version = 1\n{TENSION}sigma = 0.03\n{TENSION}sigma = 0.04", "number 2 repeats"),
        ('version = 1\n[tension]\nIDs = ["water"]', "double brackets"),
        ('version = 1\n[[tension]]\nIDs = ["water", "tolune!"]\nsigma = 0.03', "tolune"),
        ('version = 1\n[[liquid]]\nname = "a"\nrho = 900\nsmiles = "CC("', "SMILES"),
        ('version = 1\n[[liquid]]\nname = "a"\nrho = 900\nMW = 500\nsmiles = "CCCCCC"', "weighs 86"),
    ],
)
def test_a_bad_file_is_named_and_left_alone(text, message, path):
    path.write_text(text)
    with pytest.raises(ift.InputError, match=message):
        ift.Parameters.load(path)
    with pytest.raises(ift.InputError, match=message):
        built(CALLS[:1]).save(path)
    assert path.read_text() == text


def test_the_command_line_takes_a_file_and_cites_it(capsys):
    file = str(STORED / "parameters_format_1.toml")
    assert main(["interfacial", "water", "crude a", "-T", "40C", "--parameters", file, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["sigma"] == pytest.approx(0.024)
    assert any("pendant drop" in line for line in result["sources"])
    assert main(["surface", "water", "--parameters", "no such file.toml"]) == 2


def test_given_nrtl_is_thermos():
    mine = built(CALLS[6:7])
    model = NRTL(
        T=T, xs=[0.5, 0.5], tau_as=[[0, 1.0], [4.2, 0]], tau_bs=[[0, 2300.0], [0, 0]], alpha_cs=[[0, 0.2], [0.2, 0]]
    )
    own = ift.LiquidLiquid(["toluene", "water"], parameters=mine).interface(T)
    assert np.fliplr(own.phases) == pytest.approx(
        np.array(ift.LiquidLiquid(["water", "toluene"], model).interface(T).phases)
    )
    assert own.phases != ift.LiquidLiquid(["toluene", "water"]).interface(T).phases


def test_given_pairs_reproduce_the_published_ones():
    """Wang & Anderko's rows for hexane and for ethanol."""
    mine = ift.Parameters().with_interaction(["water", "hexane"], k12=0.685479, k21=0, slope=-5.72128e-3)
    mine = mine.with_surface_pair(["ethanol", "water"], tau12=0.085888, tau21=23.5079)
    for function, names, zs in (
        (ift.interfacial_tension, ["hexane", "water"], None),
        (ift.surface_tension, ["water", "ethanol"], [0.9, 0.1]),
    ):
        assert function(names, T, zs=zs, parameters=mine) == pytest.approx(function(names, T, zs=zs, anchor=False))


def test_a_compound_defined_by_its_structure_is_like_one_that_chemicals_has(quiet):
    known = ift.LiquidLiquid(["water", "dibutyl ether", "acetone"]).interface(T, zs=[0.5, 0.45, 0.05])
    mine = ift.Parameters().with_liquid("mine", rho=764.0, smiles="CCCCOCCCC")
    own = ift.LiquidLiquid(["water", "mine", "acetone"], parameters=mine).interface(T, zs=[0.5, 0.45, 0.05])
    assert own.tier == "estimated"
    assert abs(own.sigma - known.sigma) < 2 * np.hypot(own.uncertainty, known.uncertainty)


def test_an_ionic_liquid_of_ones_own(quiet):
    mine = ift.Parameters().with_liquid("[P66614][TCB]x", MW=598.0, rho=900.0).with_tension(["[P66614][TCB]x"], 0.031)
    assert ift.surface_tension(["[P66614][TCB]x"], T, parameters=mine) == pytest.approx(0.031)
    with pytest.raises(ift.MissingDataError, match="with_tension"):
        ift.interfacial_tension(["water", "[P66614][TCB]x"], T, parameters=mine)
    mine = mine.with_nrtl(["water", "[P66614][TCB]x"], tau12=9.0, tau21=0.5)
    result = ift.LiquidLiquid(["water", "[P66614][TCB]x"], parameters=mine).interface(T)
    assert (result.method, 0.005 < result.sigma < 0.03) == ("WANG_ANDERKO", True)


def test_a_compound_defined_in_thermo_works_as_it_is(quiet):
    constants = thermo.ChemicalConstantsPackage(names=["water", "Cut 7"], CASs=["7732-18-5", None], MWs=[18.015, 200.0])
    water = thermo.ChemicalConstantsPackage.from_IDs(["water"])[1]
    correlations = thermo.PropertyCorrelationsPackage(
        constants,
        VolumeLiquids=[water.VolumeLiquids[0], thermo.VolumeLiquid(poly_fit=(250.0, 400.0, [2.4e-4]))],
        VaporPressures=[water.VaporPressures[0], thermo.VaporPressure(exp_poly_fit=(250.0, 400.0, [0.0]))],
        SurfaceTensions=[water.SurfaceTensions[0], thermo.SurfaceTension(poly_fit=(250.0, 400.0, [0.027]))],
    )
    assert ift.attach(correlations).SurfaceTensionMixture(T=T, P=1e5, zs=[0.0, 1.0]) == pytest.approx(0.027)
    model = NRTL(T=T, xs=[0.5, 0.5], tau_as=[[0, 12.0], [4.0, 0]], alpha_cs=[[0, 0.2], [0.2, 0]])
    common = {
        "HeatCapacityGases": water.HeatCapacityGases * 2,
        "VaporPressures": correlations.VaporPressures,
        "VolumeLiquids": correlations.VolumeLiquids,
    }
    liquid = thermo.GibbsExcessLiquid(**common, GibbsExcessModel=model)
    flasher = thermo.FlashVLN(
        constants,
        correlations,
        liquids=[liquid, liquid],
        gas=thermo.IdealGas(water.HeatCapacityGases * 2, zs=[0.5, 0.5], T=T, P=1e5),
    )
    assert 0.02 < ift.interfacial_tension(flasher.flash(T=T, P=1e5, zs=[0.5, 0.5])) < 0.08


def test_an_accent_may_be_typed_as_one_character_or_two():
    mine = ift.Parameters().with_liquid("Roh\u00f6l", MW=240.0, rho=870.0).with_tension(["water", "Roho\u0308l"], 0.024)
    assert ift.interfacial_tension(["water", "Roh\u00f6l"], T=298.15, parameters=mine) == pytest.approx(0.024)
