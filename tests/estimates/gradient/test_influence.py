"""Identities of the influence matrix under an equation of state."""

import numpy as np
import pytest

import thermo_ift as ift
from thermo_ift.estimates.gradient.eos import equation_of_state
from thermo_ift.estimates.gradient.influence import Influences
from thermo_ift.parameters.overlay import database_of
from thermo_ift.substances.substance import load_substance

T = 298.15


def influences(names, parameters=None, anchor=True):
    database = database_of(parameters or ift.Parameters())
    compounds = [load_substance(name) for name in names]
    return Influences(compounds, equation_of_state("PR", compounds, range(len(names)), database), database, anchor)


def test_a_calibrated_parameter_gives_back_the_measured_tension():
    hexane = influences(["hexane"], ift.Parameters().with_tension(["hexane"], 0.019, T=T))
    assert hexane.pure_tension(0, T) == pytest.approx(0.019)
    assert hexane.pure_tension(0, 600.0) == 0


def test_the_parameter_of_a_supercritical_gas_is_constant():
    methane = influences(["methane"])
    assert methane.pure(0, 300.0) == methane.pure(0, 400.0) > 0


def test_without_anchoring_the_matrix_is_the_geometric_mean():
    matrix = influences(["water", "hexane"], anchor=False).matrix(T, np.ones(2), {(0, 1): 1.0})
    assert matrix[0, 1] / np.sqrt(matrix[0, 0] * matrix[1, 1]) == pytest.approx(1)


@pytest.mark.parametrize(
    ("names", "basis"),
    [
        (["water", "hexane"], "calibrated"),
        (["water", "methane"], "fitted"),
        (["water", "argon"], "assumed"),
        (["hexane", "methane"], "mean"),
    ],
)
def test_what_a_pairs_beta_rests_on(names, basis):
    cross = influences(names).crosses(T)[0, 1]
    assert cross.basis == basis
    assert (cross.beta > 0) == (basis != "mean")


def test_inconsistent_betas_are_adjusted_and_the_pure_parameters_stay():
    """Two components that each have beta = 0 with a third can have no other beta with each other."""
    mine = ift.Parameters().with_influence(["hexane", "octane"], beta=0.5)
    alkanes = influences(["hexane", "heptane", "octane"], mine, anchor=False)
    matrix = alkanes.matrix(T, np.ones(3), {})
    eigenvalues = np.linalg.eigvalsh(matrix)
    assert eigenvalues[0] > -1e-12 * eigenvalues[-1]
    assert matrix.diagonal() / [alkanes.pure(i, T) for i in range(3)] == pytest.approx(np.ones(3))


@pytest.mark.parametrize(("eos", "is_used"), [("PR", True), ("SRK", False)])
def test_a_users_parameter_is_used_only_under_its_own_equation_of_state(eos, is_used):
    hexane = influences(["hexane"], ift.Parameters().with_influence(["hexane"], c=1e-19, eos=eos))
    assert (hexane.pure(0, T) == 1e-19) == is_used
    assert bool(hexane.warnings) != is_used
