"""Identities: the descent on the Gibbs energy of a symmetric binary, G / RT = sum(x ln x) + A x1 x2."""

import numpy as np
import pytest

from thermo_ift.numerics.arrays import normalized
from thermo_ift.numerics.descent import Local, curvature, descend

A = np.log(9) / 0.8  # The minima then lie at x1 = 0.1 and 0.9, with a maximum between them.


def gibbs_energy(u, rows):
    xs = normalized(np.exp(u))
    others = xs[:, ::-1]
    potentials = np.log(xs) + A * others**2
    energy = (xs * potentials).sum(axis=1)
    direction = others * [1.0, -1.0]
    return Local(energy, potentials - energy[:, None], -2 * A * direction[:, :, None] * direction[:, None, :], xs)


def test_it_reaches_a_minimum_even_from_beside_the_maximum():
    x1 = np.array([1e-20, 0.499, 0.501, 0.99])
    u, energy, converged = descend(gibbs_energy, np.log(np.column_stack([x1, 1 - x1])), 1e-10, 100)
    assert converged.all()
    assert normalized(np.exp(u))[:, 0] == pytest.approx([0.1, 0.1, 0.9, 0.9])
    assert energy == pytest.approx(np.log(0.9) + A * 0.01)


def test_a_problem_that_runs_out_of_iterations_has_not_converged():
    _, _, converged = descend(gibbs_energy, np.log([[0.1, 0.9], [0.4, 0.6]]), 1e-10, 1)
    assert converged.tolist() == [True, False]


def test_the_curvature_has_the_eigenvalues_of_the_jacobian():
    M = np.array([[1.0, -3.0], [-3.0, 0.5]])
    s = np.array([0.2, 0.8])
    assert np.linalg.eigvalsh(curvature(M, s)) == pytest.approx(np.sort(np.linalg.eigvals(np.eye(2) + M * s)))
