"""Identities: fits of a salt's Langmuir term recover known parameters from noisy data."""

import numpy as np
import pytest

import thermo_ift as ift
from tests.fitting.synthetic import CRUDE, NONE, assert_recovers, table

pytestmark = pytest.mark.usefixtures("quiet")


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


def test_a_salt_term_against_a_crude_oil():
    data = table(298.15, np.array([26, 27, 28, 30]) * 1e-3, header="IFT (mN/m)", **{"NaCl (wt %)": [0, 3, 6, 12]})
    fit = ift.fit(data, ["water", "crude"], parameters=CRUDE)
    found = ift.interfacial_tension(["water", "crude"], 298.15, salts={"NaCl": "6 wt%"}, parameters=fit.parameters)
    assert found == pytest.approx(0.028, abs=1e-4)
