"""Fits of influence parameters: a published value, and the recovery of known ones from noisy data."""

import numpy as np
import pandas as pd
import pytest

import thermo_ift as ift
from tests.fitting.synthetic import NONE, assert_recovers, table

pytestmark = pytest.mark.usefixtures("quiet")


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
