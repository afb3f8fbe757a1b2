"""The command line, as a user sees it."""

import json
import subprocess
import sys

import pytest

import thermo_ift as ift
from thermo_ift.cli import main


def answer(capsys, line):
    assert main([*line.split(), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_people_get_millinewtons_with_the_sources():
    command = [sys.executable, "-m", "thermo_ift.cli", "interfacial", "water", "toluene", "-T", "25C"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert float(done.stdout.split()[0]) == pytest.approx(36, abs=1)
    assert "mN/m" in done.stdout
    assert "Wang & Anderko 2013, Table 1" in done.stdout
    assert not done.stderr


@pytest.mark.parametrize("T", ["25C", "25°C", "298.15", "298.15K", "77F", "25degC"])
def test_json_is_the_functions_value_in_si(capsys, T):
    result = answer(capsys, f"interfacial water hexane -T {T} -P 2bar")
    assert result["sigma"] == pytest.approx(ift.interfacial_tension(["water", "hexane"], T=298.15))
    assert result["method"] == "WANG_ANDERKO"


def test_fractions_by_mass_and_names_with_commas(capsys):
    result = answer(capsys, "interfacial water=0.4 1,2-dichloroethane=0.5 acetone=0.1 --basis mass")
    names = ["water", "1,2-dichloroethane", "acetone"]
    assert result["sigma"] == pytest.approx(ift.interfacial_tension(names, T=298.15, ws=[0.4, 0.5, 0.1]))


def test_a_negative_celsius_temperature_and_its_warning(capsys):
    assert main(["interfacial", "water", "hexane", "-T", "-5C"]) == 0
    printed = capsys.readouterr()
    assert "268.15 K" in printed.out
    assert printed.err.count("supercooled") == 1


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("interfacial water tolune", 2, "'toluene'"),
        ("interfacial water ethanol", 1, "miscible"),
        ("interfacial water=0.999 1-butanol=0.001", 1, "outside the miscibility gap"),
        ("interfacial water=0.5 toluene", 2, "1 of 2 components"),
        ("interfacial water toluene acetone", 2, "NAME=FRACTION"),
        ("interfacial water=-0.5 toluene=1.5", 2, "negative"),
        ("interfacial water=nan toluene=0.5", 2, "finite"),
        ("interfacial water=half toluene=0.5", 2, "not a number"),
        ("interfacial water=60 toluene=40", 2, "sum to 100"),
        ("interfacial water H2O", 2, "same compound"),
        ("interfacial water", 2, "two or more"),
        ("interfacial water toluene -T 25", 2, "kelvin"),
        ("interfacial water toluene -T warm", 2, "Cannot read the temperature"),
        ("interfacial water toluene -P 1", 1, "boils"),
        ("interfacial water toluene --method magic", 2, "WANG_ANDERKO"),
        ("list tolune", 2, "'toluene'"),
    ],
)
def test_bad_input_gets_one_message_and_no_number(capsys, line, status, cause):
    assert main(line.split()) == status
    printed = capsys.readouterr()
    assert cause in printed.err
    assert not printed.out


def test_surface(capsys):
    result = answer(capsys, "surface water=0.9 ethanol=0.1 -T 298.15")
    assert result["sigma"] == ift.surface_tension(["water", "ethanol"], T=298.15, zs=[0.9, 0.1])
    assert result["surface"][1] > 0.5
    assert answer(capsys, "surface [bmim][Tf2N]")["phases"][1] == [None]
    assert main(["surface", "water"]) == 0
    assert capsys.readouterr().out.startswith("71.97")
    assert main(["surface", "water", "ethanol"]) == 2
    assert "NAME=FRACTION" in capsys.readouterr().err
