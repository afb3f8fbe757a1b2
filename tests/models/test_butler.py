"""Identities of Butler's equation."""

import numpy as np
import pytest

from thermo_ift.bulk.activity.models import NRTLIsotherms
from thermo_ift.models import butler, yoon_2009
from thermo_ift.numerics.constants import R


def test_every_component_gives_the_same_tension():
    rng = np.random.default_rng(0)
    liquid = NRTLIsotherms.of(rng.uniform(-0.5, 2, (200, 3, 3)) * (1 - np.eye(3)), 0.3)
    T, xs = rng.uniform(280, 350, 200), rng.dirichlet(np.full(3, 0.3), 200)
    tensions, areas = rng.uniform(0.015, 0.07, (200, 3)), rng.uniform(5e4, 4e5, (200, 3))
    activities = xs * np.exp(liquid.ln_gammas(xs[:, None])[:, 0])

    def surface_activity(surface, rows):
        return tuple(values[:, 0] for values in liquid.take(rows).with_slopes(surface[:, None]))

    sigma, surface = butler.solve(T, xs, activities, tensions, areas, surface_activity)
    ln_ratios = np.log(surface / activities) + liquid.ln_gammas(surface[:, None])[:, 0]
    assert tensions + R * T[:, None] / areas * ln_ratios == pytest.approx(np.tile(sigma, (3, 1)).T, abs=1e-9)


def test_an_ideal_surface_of_equal_areas_is_yoons_monolayer():
    xs, tensions = np.array([[0.7, 0.3]]), np.array([[0.04, 0.02]])
    sigma, _ = butler.solve(
        np.array([300.0]), xs, xs, tensions, np.full((1, 2), 2e5), lambda x, _: (0 * x, np.zeros((len(x), 2, 2)))
    )
    assert sigma[0] == pytest.approx(yoon_2009.monolayer(300.0, xs[0], tensions[0], 1 / 2e5)[0])
