"""Identities of what all fits of tensions share, and of the straight line in temperature."""

import numpy as np
import pytest

import thermo_ift as ift
from tests.fitting.synthetic import CRUDE, NONE, assert_recovers, k_data, table
from thermo_ift.cli import main

pytestmark = pytest.mark.usefixtures("quiet")


def test_stated_uncertainties_weigh_the_points():
    data, names = k_data(0)
    data["uncertainty (mN/m)"] = [0.1] * 8 + [100.0]
    data.loc[8, "sigma (mN/m)"] += 5
    assert_recovers(ift.fit(data, names), [1.1, -0.004])


def test_pure_ends_are_kept_as_measured():
    x = np.linspace(0, 1, 8)
    sigma = ift.surface_tension(["hexane", "decane"], 298.15, zs=np.column_stack([x, 1 - x])) + 0.001
    fit = ift.fit(table(298.15, sigma, 0.02, hexane=x), ["hexane", "decane"])
    assert ift.surface_tension(["decane"], 298.15, parameters=fit.parameters) == pytest.approx(sigma[0], abs=1e-4)
    assert fit.rms < 1e-4


def test_replicates_at_one_temperature_set_no_slope():
    data = table([297.75, 297.95, 298.15, 298.35, 298.55], np.array([35.1, 35.3, 35.5, 35.5, 35.7]) * 1e-3)
    fit = ift.fit(data, ["water", "toluene"])
    assert fit.undetermined == ("slope",)
    assert ift.interfacial_tension(["water", "toluene"], 308.15, parameters=fit.parameters) < 0.036


def test_a_liquid_of_unknown_solubility_gets_a_line():
    mine, T = NONE.with_liquid("crude", MW=250.0, rho=880.0), np.array([293.0, 313, 333, 353])
    fit = ift.fit(table(T, 0.028 - 5e-5 * (T - 323), 0.05), ["crude", "water"], parameters=mine)
    assert_recovers(fit, [0.028, -5e-5])
    assert ift.interfacial_tension(["water", "crude"], 323.0, parameters=fit.parameters) == pytest.approx(
        0.028, rel=0.01
    )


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


def test_a_point_that_has_no_tension_is_refused_with_its_line(tmp_path):
    path = tmp_path / "data.csv"
    path.write_text("T (K),sigma (mN/m)\n293,1.8\n450,0.5\n")
    with pytest.raises(ift.InterfaceError, match="line 3"):
        ift.fit(path, ["water", "1-butanol"])
