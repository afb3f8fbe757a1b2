"""Identities: salts' terms and ions' slopes are recovered from made-up rises in tension."""

import numpy as np
import pytest

from thermo_ift.fitting.rebuild.salts.ion_estimates import ion_slopes
from thermo_ift.fitting.rebuild.salts.salt_measurements import Series, is_plausible
from thermo_ift.fitting.rebuild.salts.salt_tables import calculated, surface_rows
from thermo_ift.parameters.database import SHIPPED

SODIUM_BROMIDE = ("Na+", "Br-")


def linear_series(slope, points=12):
    """A rise of `slope` mN/m per mol/kg at 25 C."""
    m = np.linspace(0.2, 3.0, points)
    return Series(np.full(points, 298.15), m, slope * 1e-3 * m, "measured", "made up")


def test_a_steep_fall_in_tension_is_implausible():
    assert is_plausible(linear_series(-1.0))
    assert not is_plausible(linear_series(-10.0))


def test_a_fitted_term_gives_back_the_rise():
    series = linear_series(1.4)
    database = SHIPPED.replacing(salt_surface_published=[])
    rows = surface_rows(database, {SODIUM_BROMIDE: [series], ("K+", "Br-"): [linear_series(1.3, points=5)]})
    assert [(row["cation"], row["anion"], row["tier"]) for row in rows] == [(*SODIUM_BROMIDE, "fitted")]
    rise, _ = calculated(database.replacing(salt_surface=rows), SODIUM_BROMIDE, series)
    assert rise == pytest.approx(series.rise, abs=5e-5)


def test_the_slopes_of_ions_add_up_and_carry_over_to_an_unmeasured_salt():
    measured = {("Na+", "Cl-"): 1.7, ("K+", "Cl-"): 1.5, SODIUM_BROMIDE: 1.4}
    slopes = ion_slopes({pair: [linear_series(slope)] for pair, slope in measured.items()})
    assert slopes["Cl-"] == pytest.approx((0.0, 0.0), abs=1e-9)
    for (cation, anion), slope in (measured | {("K+", "Br-"): 1.2}).items():
        assert slopes[cation][0] + slopes[anion][0] == pytest.approx(slope, abs=0.08)  # one series' scatter
