"""Identities: fits of a binary's surface recover known parameters from noisy data."""

import numpy as np
import pytest

import thermo_ift as ift
from tests.fitting.synthetic import NONE, assert_recovers, table

pytestmark = pytest.mark.usefixtures("quiet")


@pytest.mark.parametrize("names", [["water", "acetone"], ["acetone", "water"]])
def test_surface_pair(names):
    x = np.array([0, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.85, 1])
    fractions, known = {"water": 1 - x, "acetone": x}, NONE.with_surface_pair(names, tau12=30.0, tau21=0.2)
    known = known if names[0] == "water" else NONE.with_surface_pair(names, tau12=0.2, tau21=30.0)
    sigma = ift.surface_tension(names, 298.15, zs=np.column_stack([fractions[n] for n in names]), parameters=known)
    data = table(298.15, sigma, 0.1, **{name: fractions[name] for name in names}).iloc[1:-1]
    assert_recovers(ift.fit(data), [30.0, 0.2, 0.0] if names[0] == "water" else [0.2, 30.0, 0.0])


def test_redlich_kister():
    names, x = ["hexane", "decane"], np.linspace(0.05, 0.95, 15)
    known = NONE.with_redlich_kister(names, [-4e-3, 2e-3])
    sigma = ift.surface_tension(
        names, 298.15, zs=np.column_stack([x, 1 - x]), method="REDLICH_KISTER", parameters=known
    )
    assert_recovers(ift.fit(table(298.15, sigma, 0.01, hexane=x, decane=1 - x), method="REDLICH_KISTER"), [-4e-3, 2e-3])
