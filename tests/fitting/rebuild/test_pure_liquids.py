"""Identities: curves and parachors are recovered from made-up data. And when measurements overrule thermo."""

import numpy as np
import pytest

from thermo_ift.fitting.rebuild.pure_liquids import (
    _ROUGH_PARACHORS,
    _fit_curve,
    _fit_parachors,
    _measured_liquid,
    _needs_own_tension,
)
from thermo_ift.fitting.rebuild.surface_measurements import Liquid, Point
from thermo_ift.substances.substance import load_substance


def test_a_power_law_is_recovered_despite_an_outlier():
    points = [Point(T, (1.0,), 0.03 * ((600 - T) / (600 - 298.15)) ** 1.2, "a") for T in np.linspace(280, 360, 9)]
    curve = _fit_curve([*points, Point(310.0, (1.0,), 0.04, "b")], Tc=600.0)
    assert curve == pytest.approx((0.03, 298.15, 600.0, 1.2), rel=0.01)


def test_additive_parachors_are_recovered():
    true = np.array([*_ROUGH_PARACHORS.values(), 0.0]) + 2.0
    design = np.random.default_rng(0).integers(0, 4, (300, len(true))).astype(float)
    contributions, error = _fit_parachors(design, design @ true)
    assert contributions == pytest.approx(true, abs=0.2)
    assert error < 1e-3


@pytest.mark.parametrize(("factor", "laboratories", "overruled"), [(1.0, 3, False), (1.1, 1, False), (1.1, 3, True)])
def test_thermo_is_overruled_only_by_several_laboratories(factor, laboratories, overruled):
    toluene = load_substance("toluene")
    points = [Point(298.15, (1.0,), factor * toluene.tension(298.15), f"laboratory {i}") for i in range(laboratories)]
    measured = _measured_liquid(Liquid(toluene.CAS, toluene.name, toluene.smiles), points)
    assert _needs_own_tension(measured, is_in_binaries=False) == overruled
