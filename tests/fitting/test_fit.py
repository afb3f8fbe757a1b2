"""`fit` recovers known parameters from seeded noisy data, and published ones from their measurements."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import thermo_ift as ift
from thermo_ift.cli import main

pytestmark = pytest.mark.usefixtures("quiet")
THERMOML = Path(__file__).parent / "synthetic_thermoml.xml"
NONE = ift.Parameters()


def table(T, sigma=None, noise=0.0, seed=0, header="sigma (mN/m)", **columns):
    columns = {"T (K)": T, **columns}
    if sigma is not None:
        columns[header] = 1e3 * sigma + np.random.default_rng(seed).normal(0, noise, len(sigma))
    return pd.DataFrame(dict(zip(columns, np.broadcast_arrays(*columns.values()), strict=True)))


def assert_recovers(fit, truth):
    """Within three standard errors, which are themselves small."""
    for name, value in zip(fit.values, truth, strict=True):
        assert abs(fit.values[name] - value) <= 3 * fit.standard_errors[name] + 1e-9 * abs(value), name
    first = next(iter(fit.values))
    assert 0 < fit.standard_errors[first] < 0.3 * abs(fit.values[first])


def k_data(seed):
    names, T = ["water", "toluene"], np.linspace(283, 343, 9)
    known = NONE.with_interaction(names, k12=1.1, k21=1.1, slope=-0.004)
    return table(T, ift.interfacial_tension(names, T, parameters=known), 0.1, seed), names


def test_interfacial_k():
    data, names = k_data(0)
    fit = ift.fit(data, names)
    assert_recovers(fit, [1.1, -0.004])
    assert ift.interfacial_tension(names[::-1], data["T (K)"], parameters=fit.parameters) == pytest.approx(
        fit.calculated
    )
    assert fit.rms == pytest.approx(1e-4, rel=0.6)
    assert pickle.loads(pickle.dumps(fit)).parameters == fit.parameters


def test_standard_errors_are_the_scatter_of_repeated_fits():
    fits = [ift.fit(*k_data(seed)) for seed in range(14)]
    for name in ("k", "slope"):
        scatter = np.std([fit.values[name] for fit in fits], ddof=1)
        assert np.mean([fit.standard_errors[name] for fit in fits]) == pytest.approx(scatter, rel=0.45)


def test_stated_uncertainties_weigh_the_points():
    data, names = k_data(0)
    data["uncertainty (mN/m)"] = [0.1] * 8 + [100.0]
    data.loc[8, "sigma (mN/m)"] += 5
    assert_recovers(ift.fit(data, names), [1.1, -0.004])


def test_k_of_an_oil_and_a_solute():
    names, x = ["water", "toluene", "acetone"], np.linspace(0.02, 0.25, 8)
    zs, known = np.column_stack([0.6 - x / 2, 0.4 - x / 2, x]), NONE.with_interaction(names[1:], k12=2.5, k21=0)
    sigma = ift.interfacial_tension(names, 298.15, zs=zs, parameters=known)
    assert_recovers(ift.fit(table(298.15, sigma, 0.1, **dict(zip(names, zs.T, strict=True)))), [2.5])


@pytest.mark.parametrize("names", [["water", "acetone"], ["acetone", "water"]])
def test_surface_pair(names):
    x = np.array([0, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.85, 1])
    fractions, known = {"water": 1 - x, "acetone": x}, NONE.with_surface_pair(names, tau12=30.0, tau21=0.2)
    known = known if names[0] == "water" else NONE.with_surface_pair(names, tau12=0.2, tau21=30.0)
    sigma = ift.surface_tension(names, 298.15, zs=np.column_stack([fractions[n] for n in names]), parameters=known)
    data = table(298.15, sigma, 0.1, **{name: fractions[name] for name in names}).iloc[1:-1]
    assert_recovers(ift.fit(data), [30.0, 0.2, 0.0] if names[0] == "water" else [0.2, 30.0, 0.0])


def test_pure_ends_are_kept_as_measured():
    x = np.linspace(0, 1, 8)
    sigma = ift.surface_tension(["hexane", "decane"], 298.15, zs=np.column_stack([x, 1 - x])) + 0.001
    fit = ift.fit(table(298.15, sigma, 0.02, hexane=x), ["hexane", "decane"])
    assert ift.surface_tension(["decane"], 298.15, parameters=fit.parameters) == pytest.approx(sigma[0], abs=1e-4)
    assert fit.rms < 1e-4


def test_redlich_kister():
    names, x = ["hexane", "decane"], np.linspace(0.05, 0.95, 15)
    known = NONE.with_redlich_kister(names, [-4e-3, 2e-3])
    sigma = ift.surface_tension(
        names, 298.15, zs=np.column_stack([x, 1 - x]), method="REDLICH_KISTER", parameters=known
    )
    assert_recovers(ift.fit(table(298.15, sigma, 0.01, hexane=x, decane=1 - x), method="REDLICH_KISTER"), [-4e-3, 2e-3])


def test_a_salt_against_air():
    T, m = (grid.ravel() for grid in np.meshgrid([288.15, 308.15, 328.15], np.linspace(0.2, 5, 7)))
    known = NONE.with_salt_term(["Na+", "NO3-"], Gamma=[-4e-6, 3e-4], K=25.0)
    sigma = ift.surface_tension(["water"], T, salts={"NaNO3": m}, parameters=known)
    fit = ift.fit(table(T, sigma, 0.03, **{"NaNO3 (mol/kg)": m}))
    assert_recovers(fit, [-4e-6 + 3e-4 / 308.15, 3e-4, 25.0])
    with pytest.warns(ift.AccuracyWarning, match="known up to 5"):
        ift.surface_tension(["water"], 298.15, salts={"NaNO3": 6}, parameters=fit.parameters)


def test_a_salt_against_oil():
    names, m = ["water", "toluene"], np.linspace(0, 1, 7)
    sigma = ift.interfacial_tension(names, 298.15, salts={"KBr": m})
    fit = ift.fit(table(298.15, sigma, 0.02, **{"KBr (mol/kg)": m}), names)
    assert "Gamma over T" in fit.undetermined
    assert fit.rms < 5e-5


def test_monolayer_with_an_oil_of_unknown_tension():
    mine = NONE.with_liquid("additive", MW=400.0, rho=950.0)
    known = mine.with_tension(["water", "additive"], 0.008).with_monolayer(coverage=3e-6)
    x = np.geomspace(0.002, 0.6, 10)
    sigma = ift.interfacial_tension(
        ["water", "decane", "additive"], 298.15, zs=np.column_stack([x**0, 1 - x, x]) / 2, parameters=known
    )
    fit = ift.fit(table(298.15, sigma, 0.1, decane=1 - x, additive=x), method="MONOLAYER", parameters=mine)
    assert_recovers(fit, [3e-6, 0.008])


def test_hajjar_and_enders_kappa_from_their_table_3():
    data = pd.DataFrame({"T (K)": [298.15, 303.15, 313.15], "sigma (mN/m)": [12.9, 12.58, 12.06]})
    fit = ift.fit(data, ["water", "butyl acetate"], method="DGT")
    level, slope = fit.values.values()
    for T in data["T (K)"]:
        assert level + slope * (T - data["T (K)"].mean()) == pytest.approx(0.852e-6 - 2.001e-9 * T, rel=0.015)
    assert slope == pytest.approx(-2.001e-9, abs=2 * fit.standard_errors["slope"])


def test_influence_parameters_under_an_equation_of_state():
    T = np.linspace(280, 360, 6)
    sigma = ift.surface_tension(["hexane"], T, eos="PR", parameters=NONE.with_influence(["hexane"], c=[3e-19, 4e-22]))
    assert_recovers(ift.fit(table(T, sigma, 0.03), ["hexane"], eos="PR"), [3e-19 + 4e-22 * 320, 4e-22])
    names, x = ["hexane", "decane"], np.array([0.2, 0.4, 0.5, 0.6, 0.8])
    sigma = ift.surface_tension(
        names, 300.0, zs=np.column_stack([x, 1 - x]), eos="PR", parameters=NONE.with_influence(names, beta=0.1)
    )
    fit = ift.fit(table(300.0, sigma, 0.002, hexane=x, decane=1 - x), eos="PR")
    assert_recovers(fit, [0.1])
    with pytest.warns(ift.AccuracyWarning, match="beta of hexane . decane belongs to PR"):
        ift.surface_tension(names, 300.0, zs=[0.5, 0.5], eos="SRK", parameters=fit.parameters)


def solubilities(names, known, T):
    xs = np.concatenate(ift.LiquidLiquid(names, parameters=known).interface(T).phases)
    xs = xs * np.exp(np.random.default_rng(1).normal(0, 0.01, xs.shape))
    return table(np.tile(T, 2), **dict(zip(names, (xs / xs.sum(axis=1, keepdims=True)).T, strict=True)))


@pytest.mark.parametrize("order", [1, -1])
def test_mutual_solubility(order):
    names, T = ["water", "butyl acetate"], np.linspace(283, 343, 7)
    known = NONE.with_nrtl(names, tau12=[5.0, 500.0], tau21=[-1.5, 700.0], alpha=0.2)
    fit = ift.fit(solubilities(names[::order], known, T))
    taus, slopes = [5.0 + 500 / 313, -1.5 + 700 / 313], [-500 / 313**2, -700 / 313**2]
    assert_recovers(fit, [*taus[::order], *slopes[::order]])
    own, true = (ift.LiquidLiquid(names, parameters=p).interface(300.0).phases for p in (fit.parameters, known))
    assert np.array(own) == pytest.approx(np.array(true), rel=0.02)


def test_one_liquid_alone_leaves_the_other_as_it_was():
    names, T = ["water", "toluene"], np.array([293.15, 303.15, 313.15])
    aqueous, organic = ift.LiquidLiquid(names).interface(T).phases
    fit = ift.fit(table(T, water=1.3 * organic[:, 0], toluene=1 - 1.3 * organic[:, 0]))
    found = ift.LiquidLiquid(names, parameters=fit.parameters).interface(T).phases
    assert found[1][:, 0] == pytest.approx(1.3 * organic[:, 0], rel=0.01)
    assert found[0][:, 1] == pytest.approx(aqueous[:, 1], rel=0.1)
    assert "tau12" in fit.undetermined


def test_tie_lines():
    names, x = ["water", "toluene", "acetone"], np.linspace(0.03, 0.35, 7)
    known = NONE.with_nrtl(names[::2], tau12=1.3, tau21=0.6, alpha=0.3).with_nrtl(
        names[1:], tau12=0.3, tau21=0.1, alpha=0.3
    )
    phases = np.concatenate(
        ift.LiquidLiquid(names, parameters=known)
        .interface(298.15, zs=np.column_stack([0.6 - x / 2, 0.4 - x / 2, x]))
        .phases
    )
    fit = ift.fit(table(298.15, **dict(zip(names, phases.T, strict=True)), **{"tie line": np.tile(np.arange(7), 2)}))
    found = (
        ift.LiquidLiquid(names, parameters=fit.parameters).interface(298.15, zs=(phases[:7] + phases[7:]) / 2).phases
    )
    before = ift.LiquidLiquid(names).interface(298.15, zs=(phases[:7] + phases[7:]) / 2).phases
    assert np.abs(np.concatenate(found) - phases).max() < 0.005 < np.abs(np.concatenate(before) - phases).max()


def test_a_liquid_of_unknown_solubility_gets_a_line():
    mine, T = NONE.with_liquid("crude", MW=250.0, rho=880.0), np.array([293.0, 313, 333, 353])
    fit = ift.fit(table(T, 0.028 - 5e-5 * (T - 323), 0.05), ["crude", "water"], parameters=mine)
    assert_recovers(fit, [0.028, -5e-5])
    assert ift.interfacial_tension(["water", "crude"], 323.0, parameters=fit.parameters) == pytest.approx(
        0.028, rel=0.01
    )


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


def test_thermoml():
    """The file holds this package's own values, rounded."""
    with pytest.raises(ift.InputError, match=r"ethanol \+ water \(surface\).*toluene \+ water \(solubility\)"):
        ift.fit(THERMOML)
    surface = ift.fit(THERMOML, ["ethanol", "water"])
    assert (len(surface.measured), surface.rms < 1e-4) == (6, True)
    assert ift.surface_tension(["ethanol"], 298.15, parameters=surface.parameters) == pytest.approx(0.0219)
    assert ift.fit(THERMOML, ["water", "toluene"], kind="interfacial").measured == pytest.approx(
        [0.0359, 0.0352, 0.0344]
    )
    assert np.exp(ift.fit(THERMOML, ["water", "toluene"], kind="solubility").measured) == pytest.approx(
        [1.1e-4, 2.8e-3, 1.2e-4, 4.6e-3]
    )
    brine = ift.fit(THERMOML, ["water", "sodium chloride"])
    assert ift.surface_tension(["water"], 298.15, salts={"NaCl": 2}, parameters=brine.parameters) == pytest.approx(
        0.0753, abs=2e-4
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [("<DataReport><a></DataReport>", "line 1"), ("<html/>", "not ThermoML"), ("<DataReport/>", "no tension")],
)
def test_bad_thermoml(text, message, tmp_path):
    (path := tmp_path / "data.xml").write_text(text)
    with pytest.raises(ift.InputError, match=message):
        ift.fit(path)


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


CRUDE = NONE.with_liquid("crude", MW=240.0, rho=870.0)


def test_a_new_line_replaces_the_tensions_given_before(tmp_path, capsys):
    CRUDE.save(mine := tmp_path / "mine.toml")
    for T, sigma in (([293, 313, 333], [0.030, 0.029, 0.028]), ([288, 318, 343], [0.0223, 0.0208, 0.01955])):
        table(T, np.array(sigma)).to_csv(tmp_path / "points.csv", index=False)
        assert main(["fit", str(tmp_path / "points.csv"), "water", "crude", "-o", str(mine)]) == 0
    assert "This replaces your 30 mN/m at 293 K" in capsys.readouterr().out
    found = ift.interfacial_tension(["water", "crude"], [293, 333], parameters=ift.Parameters.load(mine))
    assert found == pytest.approx([0.02205, 0.02005], rel=1e-6)


def test_a_line_is_not_saved_among_points_that_would_bend_it(tmp_path):
    names, mine = ["water", "crude"], tmp_path / "mine.toml"
    CRUDE.with_tension(names, 0.030, 293).save(mine)
    CRUDE.with_tension(names, 0.028, 333).save(mine)  # measured points add up
    before, points = mine.read_bytes(), table([288, 318, 343], np.array([0.0223, 0.0208, 0.01955]))
    with pytest.raises(ift.InputError, match=r"water \+ crude at 293 K, which would bend"):
        ift.fit(points, names, parameters=CRUDE).parameters.save(mine)
    assert mine.read_bytes() == before
    ift.fit(points, names, parameters=ift.Parameters.load(mine)).parameters.save(mine)
    assert ift.interfacial_tension(names, 333, parameters=ift.Parameters.load(mine)) == pytest.approx(0.02005)


def test_a_fit_builds_on_the_file_that_it_is_added_to(tmp_path):
    names, mine = ["water", "1-butanol"], tmp_path / "mine.toml"
    NONE.with_nrtl(names, tau12=4.4, tau21=-0.8).save(mine)
    table([293.15], np.array([0.0018])).to_csv(tmp_path / "point.csv", index=False)
    assert main(["fit", str(tmp_path / "point.csv"), *names, "-o", str(mine)]) == 0
    assert ift.interfacial_tension(names, 293.15, parameters=ift.Parameters.load(mine)) == pytest.approx(0.0018)


def test_a_k_that_hides_a_given_tension_is_warned_of():
    names = ["water", "toluene"]
    both = NONE.with_interaction(names, k12=1.1, k21=1.1).with_tension(names, 0.025)
    assert "your own k comes first" in ift.LiquidLiquid(names, parameters=both).interface(298.15).warnings[0]


def test_replicates_at_one_temperature_set_no_slope():
    data = table([297.75, 297.95, 298.15, 298.35, 298.55], np.array([35.1, 35.3, 35.5, 35.5, 35.7]) * 1e-3)
    fit = ift.fit(data, ["water", "toluene"])
    assert fit.undetermined == ("slope",)
    assert ift.interfacial_tension(["water", "toluene"], 308.15, parameters=fit.parameters) < 0.036


@pytest.mark.parametrize(
    ("data", "names", "doubt"),
    [
        (table([293, 303, 313], np.array([36.1, 35.6, 35.0]) * 1e-6), ["water", "toluene"], "0.001 times"),
        (table([341, 350, 359], np.array([28.5, 27.9, 27.3]) * 1e-3), ["toluene"], "Check their units"),
        (
            table([293, 313], np.array([0.037, 0.036]), header="IFT (mN/m)", **{"P (MPa)": 40}),
            ["water", "toluene"],
            "effect of pressure",
        ),
    ],
    ids=["N/m for mN/m", "Fahrenheit for Celsius", "high pressure"],
)
def test_points_that_a_fit_follows_may_still_be_doubted(data, names, doubt):
    assert doubt in ift.fit(data, names).warnings[0]


def test_points_that_no_parameters_come_near_give_no_fit():
    with pytest.raises(ift.ConvergenceError, match="Check their"):
        ift.fit(table(np.linspace(290, 340, 6), np.tile([0.05, 0.01], 3)), ["water", "toluene"])


def test_a_salt_term_against_a_crude_oil():
    data = table(298.15, np.array([26, 27, 28, 30]) * 1e-3, header="IFT (mN/m)", **{"NaCl (wt %)": [0, 3, 6, 12]})
    fit = ift.fit(data, ["water", "crude"], parameters=CRUDE)
    found = ift.interfacial_tension(["water", "crude"], 298.15, salts={"NaCl": "6 wt%"}, parameters=fit.parameters)
    assert found == pytest.approx(0.028, abs=1e-4)
