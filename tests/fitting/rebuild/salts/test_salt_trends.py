"""Identities: the trend of a salt's rise with temperature, on made-up series and on the shipped terms."""

import numpy as np
import pytest

import thermo_ift as ift
from thermo_ift.fitting.rebuild.salts.salt_measurements import Series
from thermo_ift.fitting.rebuild.salts.salt_tables import calculated, surface_rows
from thermo_ift.fitting.rebuild.salts.salt_trends import doubtful_trends, in_proportion_to_T, trend
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.substances import ions

MAGNESIUM_CHLORIDE = ("Mg+2", "Cl-")
SALTS = [ions.salt_name(row["cation"], row["anion"]) for row in SHIPPED.rows("salt_surface") if row["cation"] != "H+"]


def made_up(n, kind):
    """A rise of 3 mN/m per mol/kg at 25 C, with the trend n."""
    T, m = (grid.ravel() for grid in np.meshgrid(np.linspace(283.15, 343.15, 4), np.linspace(0.5, 3.0, 6)))
    return Series(T, m, 3e-3 * m * (1 + n * (T / 298.15 - 1)), kind, "made up")


def among_measured_salts(pair, *series):
    return {("Na+", "Cl-"): [made_up(n, "measured") for n in (0.2, 0.6, 1.0, 1.2, 1.6)], pair: list(series)}


def test_a_trend_is_recovered_and_can_be_replaced():
    falling = made_up(-4.0, "correlation")
    assert trend(falling) == pytest.approx(-4.0)
    assert in_proportion_to_T(falling).rise == pytest.approx(made_up(1.0, "correlation").rise)


def test_only_an_outlier_that_nothing_else_informs_is_doubted():
    falling = made_up(-4.0, "correlation")
    assert doubtful_trends(among_measured_salts(MAGNESIUM_CHLORIDE, falling)) == {MAGNESIUM_CHLORIDE}
    assert not doubtful_trends(among_measured_salts(MAGNESIUM_CHLORIDE, made_up(0.5, "correlation")))
    assert not doubtful_trends(among_measured_salts(MAGNESIUM_CHLORIDE, falling, made_up(-4.0, "measured")))
    assert not doubtful_trends(among_measured_salts(("H+", "Cl-"), falling))
    assert not doubtful_trends({MAGNESIUM_CHLORIDE: [falling]})


def test_a_doubted_salt_keeps_its_rise_at_25_C_and_goes_as_T():
    database = SHIPPED.replacing(salt_surface_published=[])
    rows = surface_rows(database, among_measured_salts(MAGNESIUM_CHLORIDE, made_up(-4.0, "correlation")))
    expected = made_up(1.0, "correlation")
    rise, _ = calculated(SHIPPED.replacing(salt_surface=rows), MAGNESIUM_CHLORIDE, expected)
    assert rise == pytest.approx(expected.rise, abs=3e-4)
    assert "trend with temperature is estimated" in rows[-1]["source"]


def test_a_published_term_that_holds_at_25_C_keeps_its_rise_there():
    rows = surface_rows(SHIPPED, among_measured_salts(MAGNESIUM_CHLORIDE, made_up(-4.0, "correlation")))
    series = made_up(1.0, "correlation")
    printed = ift.surface_tension(["water"], 298.15, salts={"MgCl2": series.m}, anchor=False)
    at_room = printed - ift.surface_tension(["water"], 298.15)
    database = SHIPPED.replacing(salt_surface=rows)

    rise, _ = calculated(database, MAGNESIUM_CHLORIDE, series._replace(T=np.full_like(series.T, 298.15)))
    assert rise == pytest.approx(at_room, rel=1e-4)
    rise, _ = calculated(database, MAGNESIUM_CHLORIDE, series)
    assert rise == pytest.approx(at_room * series.T / 298.15, rel=0.03)
    assert "at 25 C only: the trend with temperature is estimated" in rows[-1]["source"]


def test_the_shipped_magnesium_chloride_is_the_printed_one_at_25_C_alone():
    at = {"T": np.array([[298.15], [343.15]]), "salts": {"MgCl2": np.linspace(0.1, 4.0, 14)}}
    shipped = ift.surface_tension(["water"], **at)
    printed = ift.surface_tension(["water"], **at, anchor=False)
    assert shipped[0] == pytest.approx(printed[0], rel=1e-5)
    assert (shipped[1] > printed[1]).all()


@pytest.mark.parametrize("salt", SALTS)
def test_every_shipped_rise_goes_roughly_as_T(salt, quiet):
    """By Gibbs's equation. The band is wide, since a salt's activity falls when it is hot."""
    T = np.array([298.15, 273.15, 323.15, 343.15, 373.15, 423.15])[:, None]
    rise = ift.surface_tension(["water"], T, salts={salt: [0.5, 2.5]}) - ift.surface_tension(["water"], T)
    relative = (rise / T)[1:] / (rise / T)[0]
    assert relative[:4] == pytest.approx(1.0, abs=0.25)
    assert relative[4] == pytest.approx(1.0, abs=0.4)
