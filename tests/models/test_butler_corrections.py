"""Limits and identities of the corrections to Butler's equation."""

import numpy as np
import pytest

from thermo_ift.models import butler, butler_corrections
from thermo_ift.models import wang_anderko_2013 as wang

NO_TERMS = np.zeros(2)


def test_without_corrections_the_area_is_wang_and_anderkos():
    volumes = np.array([[18e-6, 130e-6]])
    assert butler_corrections.molar_areas(volumes, 0.0, 0.0, NO_TERMS, NO_TERMS) == pytest.approx(
        wang.molar_area(volumes)
    )


def test_a_size_exponent_of_one_third_makes_the_area_proportional_to_the_volume():
    areas = butler_corrections.molar_areas(np.array([[50e-6, 150e-6]]), 0.1, 1 / 3, NO_TERMS, NO_TERMS)
    assert areas[0, 1] == pytest.approx(3 * areas[0, 0])


def test_without_water_there_is_no_film_and_the_contact_is_whole():
    films = butler_corrections.film_tensions(np.array([0.05, 0.008]), np.zeros((1, 1)))
    assert (films == 0).all()
    assert butler_corrections.bulk_contact(0.3, films) == pytest.approx(0.3)


def test_a_saturated_film_on_water_follows_antonows_rule():
    """With the oil at unit activity and water kept out of the layer, sigma is the oil's plus the interfacial one."""
    oil, interfacial = 0.018, 0.05
    xs = np.array([[1e-9, 1 - 1e-9]])
    films = butler_corrections.film_tensions(np.array([interfacial, 0.0]), xs[:, 1:])
    assert butler_corrections.bulk_contact(0.3, films)[0, 0] == pytest.approx(0.0, abs=1e-9)

    def ideal_surface(surface, rows):
        return np.zeros_like(surface), np.zeros((len(surface), 2, 2))

    tensions = np.array([[oil, 1.0]]) + films
    sigma, _ = butler.solve(np.array([298.15]), xs, np.ones((1, 2)), tensions, np.full((1, 2), 2e5), ideal_surface)
    assert sigma[0] == pytest.approx(oil + interfacial)
