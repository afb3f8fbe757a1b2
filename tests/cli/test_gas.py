"""A gas on the command line, and ``thermo-ift interfaces``. Identities: each gives what the Python API returns."""

import json
import shlex

import numpy as np
import pytest

import thermo_ift as ift
from thermo_ift.cli import main
from thermo_ift.plots import canvas

pytestmark = pytest.mark.usefixtures("quiet")

MIXTURE = {"methane": 0.9, "CO2": 0.1}
FEED = "interfaces water=0.4 methane=0.4 decane=0.2 -T 50C -P 5MPa"


def printed(capsys, line):
    assert main(shlex.split(line)) == 0
    return capsys.readouterr().out


def answer(capsys, line):
    return json.loads(printed(capsys, f"{line} --json"), parse_constant=pytest.fail)  # JSON has no NaN.


@pytest.fixture
def axes_of(monkeypatch):
    figure = canvas.off_screen(canvas.ONE_PANEL)
    monkeypatch.setattr(canvas, "in_window", lambda size: figure)
    monkeypatch.setattr(canvas, "show", lambda: None)

    def run(line):
        assert main(["plot", *shlex.split(line)]) == 0
        return figure.axes[0]

    return run


@pytest.mark.parametrize(
    ("line", "system", "arguments"),
    [
        ("surface water --gas CO2 --salt NaCl=1", ift.LiquidVapor(["water"]), {"gas": "CO2", "salts": {"NaCl": 1}}),
        ("surface water --gas air", ift.LiquidVapor(["water"]), {"gas": "air"}),
        ("surface water CO2", ift.LiquidVapor(["water", "CO2"]), {}),
        ("surface decane --gas methane=0.9 --gas CO2=0.1", ift.LiquidVapor(["decane"]), {"gas": MIXTURE}),
        ("interfacial water decane --gas methane", ift.LiquidLiquid(["water", "decane"]), {"gas": "methane"}),
    ],
)
def test_one_state(capsys, line, system, arguments):
    expected = system.interface(323.15, 1e7, **arguments)
    result = answer(capsys, f"{line} -T 50C -P 10MPa")
    assert result["sigma"] == pytest.approx(expected.sigma)
    assert result["names"] == list(expected.names)
    text = printed(capsys, f"{line} -T 50C -P 10MPa")
    assert "10 MPa" in text
    assert all(f"\n{name} " in text for name in expected.names)
    assert "nan" not in text.split()


def test_a_profile_of_one_liquid_under_a_gas_is_of_its_surface(capsys):
    expected = ift.LiquidVapor(["decane"]).profile(323.15, 5e6, gas="CO2")
    assert answer(capsys, "profile decane --gas CO2 -T 50C -P 5MPa")["sigma"] == pytest.approx(expected.sigma)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("surface water --gas CO2", "-P 10MPa"),
        ("surface water CO2", "pressure with -P"),
        ("surface water ethanol --gas CO2 -P 1MPa", "NAME=FRACTION"),
        ("surface water --gas CO2 --gas N2 -P 1MPa", "needs its mole fraction"),
        ("surface water --gas CO2=0.5 --gas CO2=0.5 -P 1MPa", "twice"),
        ("surface water --gas CO2=0.5 -P 1MPa", "sum to 0.5"),
        ("surface water --gas CO2=0.5,N2=0.5 -P 1MPa", "its own --gas"),
        ("surface water --gas CO2 -P 1MPa:2MPa", "one pressure"),
        ("interfaces water decane -P 1bar", "NAME=FRACTION"),
        ("plot diagram water phenol -P 1MPa:2MPa -o {}", "one pressure"),
        ("plot tension water --gas CO2 -P 10:30MPa -o {}", "Only one end"),
        ("plot tension water --gas CO2 -P 2MPa:1MPa -o {}", "lower first"),
        ("plot tension water --gas CO2 -P 1MPa:2MPa -T 300:310 -o {}", "not to both"),
        ("plot tension surface water CO2 -P 1MPa:2MPa --vary CO2 -o {}", "--vary"),
    ],
)
def test_bad_input_names_its_cause(capsys, tmp_path, line, cause):
    assert main([word.format(tmp_path / "figure.png") for word in line.split()]) == 2
    assert cause in capsys.readouterr().err


def test_every_interface_of_a_feed(capsys):
    expected = ift.interfaces(["water", "methane", "decane"], 323.15, 5e6, ws=[0.4, 0.4, 0.2], salts={"NaCl": 1})
    entries = answer(capsys, f"{FEED} --salt NaCl=1 --basis mass")
    assert len(entries) == 3
    richest = {"aqueous": "water", "gas": "methane", "organic": "decane"}
    for entry in entries:
        assert entry["sigma"] == pytest.approx(expected[tuple(entry["labels"])].sigma)
        for label, xs in zip(entry["labels"], entry["phases"], strict=True):
            assert entry["names"][np.argmax(xs)] == richest[label]


def test_the_table_of_interfaces(capsys):
    expected = ift.interfaces(["water", "methane", "decane"], 323.15, 5e6, [0.4, 0.4, 0.2])
    lines = printed(capsys, FEED).splitlines()
    for (first, second), interface in expected.items():
        (words,) = [line.split() for line in lines if line.startswith(f"{first} | {second}")]
        assert float(words[3]) == pytest.approx(interface.sigma * 1e3, abs=0.06)
        assert words[-2:] == [interface.method, interface.tier]
    (water,) = [line.split() for line in lines if line.startswith("water")]
    assert float(water[2]) == pytest.approx(expected["gas", "aqueous"].phases[0][0], rel=1e-5)


def test_one_phase_is_an_answer(capsys):
    assert "one phase" in printed(capsys, "interfaces water=0.4 ethanol=0.6 -P 1atm")
    assert answer(capsys, "interfaces water=0.4 ethanol=0.6 -P 1atm") == []


def test_a_brine_against_pressure_with_its_band(axes_of):
    ax = axes_of("tension surface water --gas CO2 --salt NaCl=1 -T 25C -P 1bar:30MPa")
    P, sigma = ax.lines[0].get_data()
    expected = ift.LiquidVapor(["water"]).interface(298.15, P * 1e6, gas="CO2", salts={"NaCl": 1})
    assert (P[0], P[-1]) == pytest.approx((0.1, 30))
    assert ax.get_xlabel() == "pressure (MPa)"
    assert "water under CO2" in ax.get_title()
    assert sigma == pytest.approx(expected.sigma * 1e3)
    band = ax.collections[0].get_paths()[0].vertices
    assert np.ptp(band[band[:, 0] == P[-1], 1]) == pytest.approx(2e3 * expected.uncertainty[-1])


def test_the_curve_falls_to_zero_at_the_critical_pressure(axes_of):
    _, sigma = axes_of("tension surface decane CO2 -T 70C -P 1MPa:30MPa").lines[0].get_data()
    assert np.isnan(sigma[-1])
    assert np.nanmin(sigma) < 0.05


def test_a_gas_on_a_curve_along_temperature(axes_of):
    T, sigma = axes_of("tension water --gas N2 -P 5MPa").lines[0].get_data()
    assert sigma == pytest.approx(1e3 * ift.surface_tension(["water"], T=T, P=5e6, gas="N2"))


def test_one_gas_for_a_whole_table(capsys, tmp_path):
    (tmp_path / "states.csv").write_text("T (C),P (MPa),water\n50,10,1\n")
    text = printed(capsys, f"batch surface '{tmp_path / 'states.csv'}' --gas methane=0.9 --gas CO2=0.1")
    expected = ift.surface_tension(["water"], T=323.15, P=1e7, gas=MIXTURE)
    assert float(text.splitlines()[1].split(",")[3]) == pytest.approx(expected * 1e3, rel=1e-5)
