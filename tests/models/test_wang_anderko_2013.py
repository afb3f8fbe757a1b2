"""Wang & Anderko's eqs 4-6 and 23 with their Tables 1 and 3."""

import numpy as np
import pytest

from thermo_ift.estimates.interfacial.pair_k import published
from thermo_ift.models import wang_anderko_2013 as wang
from thermo_ift.numerics.constants import R
from thermo_ift.parameters.database import SHIPPED
from thermo_ift_adapters.identifiers import WATER, identify


@pytest.mark.parametrize(
    ("organic", "in_water", "water_in", "volume", "right", "transposed", "without_k"),
    [
        ("hexane", 2.4e-6, 5.5e-4, 131.6, 50.48, 68.34, 71.88),
        ("decane", 4e-9, 6e-4, 195.9, 51.52, 80.64, 82.53),
        ("benzene", 4.1e-4, 3.1e-3, 89.4, 33.65, 33.65, 54.04),
        ("1-butanol", 0.0191, 0.512, 92.0, 1.63, 1.63, 7.26),
    ],
)
def test_check_values(organic, in_water, water_in, volume, right, transposed, without_k):
    """Another program's values. The alkanes' k belongs to water's volume."""
    k12, k21 = published(SHIPPED, "interfacial_binaries", identify(organic).CAS, WATER).at(298.15)

    def tension(k12, k21):
        phases = [in_water, 1 - in_water], [1 - water_in, water_in]
        return 1e3 * wang.tension(298.15, *phases, [volume * 1e-6, 18.07e-6], [(0, 1, k12), (1, 0, k21)])

    assert (tension(k12, k21), tension(k21, k12), tension(0, 0)) == pytest.approx(
        (right, transposed, without_k), abs=0.006
    )


def test_the_tables_are_whole_and_oriented():
    """Published values."""
    assert (len(SHIPPED.rows("interfacial_binaries")), len(SHIPPED.rows("interfacial_solutes"))) == (30, 20)
    benzene, ethanol = identify("benzene").CAS, identify("ethanol").CAS
    assert published(SHIPPED, "interfacial_solutes", benzene, ethanol).k0 == (82.3613, 0.0)
    assert published(SHIPPED, "interfacial_solutes", ethanol, benzene).k0 == (0.0, 82.3613)
    assert published(SHIPPED, "interfacial_binaries", identify("heptanoic acid").CAS, WATER) is None


def test_the_root_solves_eq_4_for_floats_and_arrays_alike():
    """An identity."""
    rng = np.random.default_rng(0)
    alpha, beta = rng.dirichlet(np.full(4, 0.2), (2, 200)).transpose(0, 2, 1)
    areas, T = 10 ** rng.uniform(4.5, 7, (4, 200)), rng.uniform(250, 450, 200)
    sigma = wang.solve_tension(T, alpha, beta, areas)
    assert (np.sqrt(alpha * beta) * np.exp(sigma * areas / (R * T))).sum(axis=0) == pytest.approx(1, abs=1e-10)
    one = wang.solve_tension(T[7].item(), *(values[:, 7].tolist() for values in (alpha, beta, areas)))
    assert one == pytest.approx(sigma[7], rel=1e-12)


def test_a_component_divided_in_two_changes_nothing():
    """An identity."""
    whole = wang.tension(300.0, [0.98, 0.02], [0.4, 0.6], [18e-6, 92e-6], [(0, 1, 3.0), (1, 0, 2.0)])
    k = [(0, 1, 3.0), (0, 2, 3.0), (1, 0, 2.0), (2, 0, 2.0)]
    parts = wang.tension(300.0, [0.98, 0.005, 0.015], [0.4, 0.15, 0.45], [18e-6, 92e-6, 92e-6], k)
    assert parts == pytest.approx(whole, rel=1e-12)


def test_the_tension_vanishes_with_the_square_of_the_tie_line():
    """An identity."""
    sigma = [wang.tension(300.0, [0.5 + d, 0.5 - d], [0.5 - d, 0.5 + d], [5e-5, 9e-5], []) for d in (1e-5, 1e-6, 0.0)]
    assert sigma[0] / sigma[1] == pytest.approx(100, rel=1e-4)
    assert sigma[2] == pytest.approx(0, abs=1e-18)
