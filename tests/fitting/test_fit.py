"""`fit` as a whole: its standard errors, warnings and errors, and its command."""

import json

import numpy as np
import pandas as pd
import pytest

import thermo_ift as ift
from tests.fitting.synthetic import NONE, k_data, table
from thermo_ift.cli import main

pytestmark = pytest.mark.usefixtures("quiet")


def test_standard_errors_are_the_scatter_of_repeated_fits():
    fits = [ift.fit(*k_data(seed)) for seed in range(14)]
    for name in ("k", "slope"):
        scatter = np.std([fit.values[name] for fit in fits], ddof=1)
        assert np.mean([fit.standard_errors[name] for fit in fits]) == pytest.approx(scatter, rel=0.45)


@pytest.mark.parametrize(
    ("T", "sigma", "phrase"),
    [
        ([298.15] * 3, [35.0, 35.2, 34.9], "cannot determine slope"),
        ([298.15], [35.0], "standard errors are assumed"),
        (np.linspace(290, 330, 9), [36, 35.8, 35.5, 35.2, 30.0, 34.6, 34.3, 34.1, 33.8], "lies far from the others"),
    ],
)
def test_what_the_data_leave_open_is_said(T, sigma, phrase):
    with pytest.warns(ift.AccuracyWarning, match=phrase):
        ift.fit(pd.DataFrame({"T (K)": T, "sigma (mN/m)": sigma}), ["water", "toluene"])


@pytest.mark.parametrize(
    ("text", "arguments", "error", "message"),
    [
        ("T (K),sigma (mN/m)\n298,35\n", {}, ift.InputError, "does not say of what"),
        ("T (K),sigma (N/m)\n298,35\n", {"IDs": ["water", "toluene"]}, ift.InputError, "line 2.*unit"),
        ("T (K),sigma (mN/m)\n298,35\n300,n.d.\n", {"IDs": ["water", "toluene"]}, ift.InputError, "line 3.*no number"),
        ("T (K),sigma (mN/m)\n25,35\n", {"IDs": ["water", "toluene"]}, ift.InputError, "line 2.*kelvin"),
        ("T (K),sigma (mN/m)\n298,35\n", {"IDs": ["water", "ethanol"]}, ift.InterfaceError, "mix"),
        ("T (K),water,ethanol,sigma (mN/m)\n298,0.5,0.4,30\n", {}, ift.InputError, "line 2.*sum to"),
        ("T (K),ethanol,sigma (mN/m)\n298,0.5,30\n", {}, ift.InputError, "other component"),
        ("T (K),water,ethanol,acetone,sigma (mN/m)\n298,0.5,0.4,0.1,30\n", {}, ift.InputError, "each pair"),
        ("T (K),water,toluene,acetone\n298,0.5,0.4,0.1\n", {}, ift.InputError, "tie line"),
        ("T (K),NaCl (mol/kg),KCl (mol/kg),sigma (mN/m)\n298,1,1,75\n", {}, ift.InputError, "one salt"),
        (
            "T (K),surface tension (mN/m)\n298,35\n",
            {"IDs": ["water"], "kind": "interfacial"},
            ift.InputError,
            "are surface",
        ),
    ],
)
def test_errors(text, arguments, error, message, tmp_path):
    (path := tmp_path / "data.csv").write_text(text)
    with pytest.raises(error, match=message):
        ift.fit(path, **arguments)


def test_the_command(tmp_path, capsys):
    data, names = k_data(0)
    data.to_csv(file := tmp_path / "lab.csv", index=False, sep=";", decimal=",")
    output, plot = tmp_path / "mine.toml", tmp_path / "fit.png"
    NONE.with_tension(["hexane"], 0.018).save(output)
    assert main(["fit", str(file), *names, "-o", str(output), "--plot", str(plot)]) == 0
    assert "lab.csv, line 10" in capsys.readouterr().out
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert (
        ift.Parameters.load(output) == ift.fit(file, names, parameters=NONE.with_tension(["hexane"], 0.018)).parameters
    )
    assert main(["fit", str(file), *names, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["values"]["k"] == pytest.approx(1.1, rel=0.05)
    assert main(["interfacial", *names, "--parameters", str(output)]) == 0
    assert "fitted to lab.csv" in capsys.readouterr().out


def test_a_fit_builds_on_the_file_that_it_is_added_to(tmp_path):
    names, mine = ["water", "1-butanol"], tmp_path / "mine.toml"
    NONE.with_nrtl(names, tau12=4.4, tau21=-0.8).save(mine)
    table([293.15], np.array([0.0018])).to_csv(tmp_path / "point.csv", index=False)
    assert main(["fit", str(tmp_path / "point.csv"), *names, "-o", str(mine)]) == 0
    assert ift.interfacial_tension(names, 293.15, parameters=ift.Parameters.load(mine)) == pytest.approx(0.0018)


def test_points_that_no_parameters_come_near_give_no_fit():
    with pytest.raises(ift.ConvergenceError, match="Check their"):
        ift.fit(table(np.linspace(290, 340, 6), np.tile([0.05, 0.01], 3)), ["water", "toluene"])
