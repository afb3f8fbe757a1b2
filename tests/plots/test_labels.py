"""The wording that the figures and the command line share."""

import pytest

from thermo_ift.plots import labels


@pytest.mark.parametrize(
    ("uncertainty", "text"),
    [(1.5e-3, "35.9 ± 1.5 mN/m"), (2.5e-5, "35.912 ± 0.025 mN/m"), (0.012, "35.9 ± 12.0 mN/m")],
)
def test_the_uncertainty_sets_the_decimals(uncertainty, text):
    assert labels.tension_with_error(0.0359123, uncertainty) == text


@pytest.mark.parametrize(
    ("T", "P", "text"),
    [(None, None, ""), (300, None, " at 300 K"), (None, 101325, " at 101.3 kPa"), (300, 2e6, " at 300 K and 2 MPa")],
)
def test_only_the_given_conditions_are_named(T, P, text):
    assert labels.conditions(T, P) == text
