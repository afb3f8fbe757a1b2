"""Oliveira et al.'s Table 3 from their Table 2, and the Gibbs adsorption."""

import numpy as np
import pytest

import thermo_ift as ift
from tests.thermo_setups import dortmund
from thermo_ift.numerics.constants import R
from thermo_ift.parameters.database import SHIPPED

TABLE_3 = SHIPPED.rows("redlich_kister")


def table_2(name):
    return np.array(
        [(float(r["x2"]), float(r["sigma"]) / 1e3) for r in SHIPPED.rows("oliveira_mixtures") if r["name2"] == name]
    ).T


@pytest.mark.parametrize("row", TABLE_3, ids=lambda row: row["name1"])
def test_table_3_from_table_2(row):
    """Published values. Table 2 is rounded to 0.01 mN/m, which moves the coefficients."""
    x, sigmas = table_2(row["name1"])
    printed = np.array(row["coefficients"].split(), float)
    fit = ift.fit_redlich_kister(x, sigmas, degree=len(printed) - 1)
    assert np.array(fit.coefficients) * 1e3 == pytest.approx(printed, abs=0.02)
    assert fit.sd * 1e3 == pytest.approx(float(row["sd"]), abs=0.001)
    names, zs = [row["name1"], row["name2"]], np.column_stack([x, 1 - x])
    result = ift.LiquidVapor(names).interface(298.2, zs=zs, method="REDLICH_KISTER")
    assert result.sigma == pytest.approx(sigmas, abs=2e-5)
    assert result.deviation == pytest.approx(fit.deviations, abs=2e-5)
    assert ift.surface_tension(names, T=298.2, zs=zs) == pytest.approx(sigmas, rel=0.005)


def test_the_f_test_finds_the_degree_of_seeded_noisy_data():
    rng, x = np.random.default_rng(0), np.linspace(0, 1, 21)
    for true in ([-4e-3], [-4e-3, 2e-3], [-4e-3, 0, 3e-3]):
        exact = 0.03 + 0.01 * x + x * (1 - x) * np.polyval(true[::-1], 2 * x - 1)
        fits = [ift.fit_redlich_kister(x, exact + rng.normal(0, 1e-5, 21) * (x % 1 > 0)) for _ in range(40)]
        assert np.mean([len(fit.coefficients) == len(true) for fit in fits]) > 0.75


def test_a_users_coefficients_hold_in_either_order():
    mine = ift.Parameters().with_redlich_kister(["hexane", "toluene"], [-4e-3, 1e-3])
    result = ift.LiquidVapor(["toluene", "hexane"], parameters=mine).interface(
        298.15, zs=[0.2, 0.8], method="REDLICH_KISTER"
    )
    assert result.deviation == pytest.approx(0.16 * (-4e-3 + 0.6e-3))
    with pytest.raises(ift.MissingDataError, match="fit_redlich_kister"):
        ift.surface_tension(["toluene", "hexane"], T=298.15, zs=[0.2, 0.8], method="REDLICH_KISTER")


@pytest.mark.parametrize(
    ("x1", "sigmas", "degree", "cause"),
    [
        ([0, 0.5], [0.03, 0.02], None, "both pure"),
        ([0, 0.5, 1], [30, 25, 20], None, "N/m"),
        ([0, 0.5, 1], [0.03, 0.02], None, "one length"),
        ([0, 0.5, 1], [0.03, 0.02, 0.02], 2, "degree from 0 to 0"),
    ],
)
def test_bad_data(x1, sigmas, degree, cause):
    with pytest.raises(ift.InputError, match=cause):
        ift.fit_redlich_kister(x1, sigmas, degree)


@pytest.mark.parametrize("method", ["WANG_ANDERKO", "BUTLER", "REDLICH_KISTER"])
def test_adsorption_is_eq_3_for_any_method(method):
    """An identity; the ionic liquid of lower tension is the one adsorbed."""
    system, x = ift.LiquidVapor(["[C1mim][NTf2]", "[C4mim][NTf2]"]), 0.3 * np.exp([-1e-3, 0, 1e-3])
    result = system.interface(298.2, zs=np.column_stack([1 - x, x]), method=method)
    expected = -(result.sigma[2] - result.sigma[0]) / 2e-3 / (R * 298.2)
    assert result.adsorption[1] == pytest.approx([0, expected], rel=1e-4)
    assert expected > 0


def test_adsorption_obeys_gibbs_along_any_path_of_a_ternary():
    """An identity, with another program's activities."""
    names = ["methanol", "water", "acetone"]
    zs = np.array([0.2, 0.7, 0.1]) + np.outer([-1, 0, 1], [3e-5, -1e-5, -2e-5])
    result = ift.LiquidVapor(names, dortmund(*names)).interface(300, zs=zs)
    ln_a = np.log(zs * [dortmund(*names).to_T_xs(300, z).gammas() for z in zs.tolist()])
    assert result.sigma[2] - result.sigma[0] == pytest.approx(
        -R * 300 * result.adsorption[1] @ (ln_a[2] - ln_a[0]), rel=1e-3
    )
