"""Identities of kappa, and the systems for which Hajjar & Enders published it."""

import numpy as np
import pytest

from thermo_ift.bulk.activity.mixing import Mixing
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.gradient.kappa import CalibratedKappa, hajjar_enders_liquid, hajjar_enders_rows
from thermo_ift.estimates.interfacial.pair import pair_in
from thermo_ift.gradient.solver import solve
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.substances.substance import load_substance

T = 298.15


def rows(*names):
    return hajjar_enders_rows(SHIPPED, [load_substance(name) for name in names])


def test_published_rows_are_keyed_by_the_papers_order_of_components():
    assert set(rows("1-butanol", "water")) == {(1, 0)}
    assert set(rows("water", "1-propanol", "butyl acetate")) == {(0, 1), (0, 2), (2, 1)}


@pytest.mark.parametrize("names", [("water", "1-propanol"), ("water", "1-butanol", "ethanol")])
def test_other_systems_have_no_published_rows(names):
    assert rows(*names) == {}


@pytest.mark.parametrize("anchored", [True, False])
def test_a_calibrated_kappa_gives_back_its_tension(anchored):
    pair = pair_in(SHIPPED, load_substance("water"), load_substance("butyl acetate"))
    model = hajjar_enders_liquid(2, rows("water", "butyl acetate"))
    sqrt_kappa, openness = CalibratedKappa(pair, model, lambda T: 0.02, anchored).at(T)

    isotherm = model.at(np.array([T]))
    phases = miscibility_gap(isotherm, 1).phases[0]
    sigma = solve(Mixing(isotherm), T, np.diag([sqrt_kappa**2, 0.0]), phases).sigma
    assert sigma == pytest.approx(pair.tension(T) if anchored else 0.02)
    assert openness == 1
