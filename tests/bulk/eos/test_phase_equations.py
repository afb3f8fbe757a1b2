"""Identities: the two phases that Newton's method finds have equal chemical potentials and pressures."""

import numpy as np
import pytest

from tests.thermo_setups import phasepy_system
from thermo_ift.bulk.eos.cubic import Cubic
from thermo_ift.bulk.eos.fluid import pressure_of
from thermo_ift.bulk.eos.phase_equations import equilibrate
from thermo_ift.numerics.arrays import normalized
from thermo_ift_adapters.cubic import describe

ESTIMATE = np.array([[1200.0, 4400.0], [2000.0, 0.3]])  # mol/m^3 of methane and decane, near 5 MPa


@pytest.fixture
def fluid():
    return Cubic(describe(phasepy_system(("methane", "decane"), 0.04)["eos"]), 310.93)


def potentials_and_pressures(fluid, phases):
    residual, gradient, _ = fluid.derivatives(phases)
    return np.log(phases) + gradient, pressure_of(phases, residual, gradient)


def test_without_a_pressure_the_liquid_keeps_its_composition(fluid):
    phases = equilibrate(fluid, ESTIMATE)
    mus, pressures = potentials_and_pressures(fluid, phases)
    assert mus[0] == pytest.approx(mus[1], abs=1e-10)
    assert pressures[0] == pytest.approx(pressures[1], rel=1e-9)
    assert normalized(phases[0]) == pytest.approx(normalized(ESTIMATE[0]))


def test_with_a_pressure_both_phases_reach_it(fluid):
    mus, pressures = potentials_and_pressures(fluid, equilibrate(fluid, ESTIMATE, 2000.0))
    assert mus[0] == pytest.approx(mus[1], abs=1e-10)
    assert pressures == pytest.approx([2000.0, 2000.0], rel=1e-9)


def test_the_trivial_solution_and_too_few_iterations_give_none(fluid):
    assert equilibrate(fluid, ESTIMATE[[0, 0]]) is None
    assert equilibrate(fluid, ESTIMATE, max_iterations=1) is None
