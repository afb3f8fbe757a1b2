"""The solver alone: exact solutions, identities, and its checks."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_bvp
from scipy.optimize import brentq

import thermo_ift as ift
from tests.thermo_setups import phasepy_system
from thermo_ift.bulk.activity.mixing import Mixing
from thermo_ift.bulk.activity.models import NRTLIsotherms
from thermo_ift.bulk.eos import coexistence
from thermo_ift.bulk.eos.cubic import Cubic
from thermo_ift.bulk.equilibrium.split import split
from thermo_ift.gradient.profile_measures import structure_of
from thermo_ift.gradient.solver import solve
from thermo_ift.numerics.constants import R
from thermo_ift_adapters.cubic import describe

T = 300.0


def regular(chi):
    """A regular solution: NRTL with alpha = 0."""
    return NRTLIsotherms.of(np.array([chi], float) / 2, 0.0)


def regular_binary(chi):
    x = brentq(lambda x: np.log(x / (1 - x)) + chi * (1 - 2 * x), 1e-30, 0.5 - 1e-4, xtol=1e-300)
    return Mixing(regular([[0, chi], [chi, 0]])), np.array([[1 - x, x], [x, 1 - x]])


def bubble(names, xs, kij=0.04):
    fluid = Cubic(describe(phasepy_system(names, kij)["eos"]), T)
    return fluid, coexistence.bubble_point(fluid, np.array(xs))


@pytest.mark.parametrize("chi", [2.01, 3.0, 12.0, 40.0])
def test_a_binary_is_its_quadrature_and_its_error_is_honest(chi):
    energy, phases = regular_binary(chi)

    def g(x):
        return x * np.log(x) + (1 - x) * np.log1p(-x) + chi * x * (1 - x)

    low = phases[0, 1]
    exact = 2 * quad(lambda x: np.sqrt(2e-7 * R * T * max(g(x) - g(low), 0)), low, 0.5, epsabs=0, epsrel=1e-10)[0]
    path = solve(energy, T, np.diag([1e-7, 0.0]), phases)
    assert abs(path.sigma - exact) <= path.error < 2e-6 * exact


def test_near_a_critical_point_the_profile_is_a_hyperbolic_tangent():
    chi, kappa, volume = 2.001, 1e-7, 5e-5
    energy, phases = regular_binary(chi)
    found = structure_of(solve(energy, T, np.diag([kappa, 0.0]), phases), np.full(2, volume))
    width = volume * np.sqrt(kappa / (R * T * (chi - 2)))
    amplitude = phases[0, 0] - 0.5
    assert found.rhos[:, 0] * volume == pytest.approx(0.5 - amplitude * np.tanh(found.z / width), abs=2e-3 * amplitude)
    assert found.thickness == pytest.approx(2 * np.arctanh(0.8) * width, rel=2e-3)


def test_off_the_geometric_mean_it_agrees_with_the_boundary_value_problem():
    """scipy solves the Euler-Lagrange equations of an incompressible ternary, in x2 and x3."""
    liquid = regular([[0, 3.0, 0.5], [3.0, 0, -0.5], [0.5, -0.5, 0]])
    phases, kappas = split(liquid, np.array([[0.45, 0.45, 0.1]])).phases[0], np.array([1.0, 0.3])
    path = solve(Mixing(liquid), T, np.diag([0.0, *kappas]), phases)

    def exchange(y):
        xs = np.column_stack([1 - y[0] - y[1], y[0], y[1]])
        mus = np.log(xs) + liquid.ln_gammas(xs[None])[0]
        return (mus[:, 1:] - mus[:, :1]).T

    first, second, z = phases[0, 1:, None], phases[1, 1:, None], np.linspace(-5, 5, 200)
    guess = np.vstack([first + (second - first) * (1 + np.tanh(z)) / 2, (second - first) / 2 / np.cosh(z) ** 2])
    solution = solve_bvp(
        lambda _, y: np.vstack([y[2:], (exchange(y) - exchange(first)) / kappas[:, None]]),
        lambda a, b: np.concatenate([a[:2] - first[:, 0], b[:2] - second[:, 0]]),
        z,
        guess,
        tol=1e-4,
        max_nodes=20000,
    )
    assert solution.success
    expected = np.sqrt(R * T) * quad(lambda z: kappas @ solution.sol(z)[2:] ** 2, -5, 5)[0]
    assert path.sigma == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize(
    ("names", "xs"), [(("methane", "decane"), [0.3, 0.7]), (("methane", "hexane", "decane"), [0.2, 0.4, 0.4])]
)
def test_the_two_kinds_of_path_meet_as_beta_vanishes(names, xs):
    fluid, phases = bubble(names, xs)
    roots = np.sqrt(np.geomspace(2.5e-20, 1.2e-18, len(xs)))
    mean = np.outer(roots, roots)
    off = mean * (1 - 1e-6 * (1 - np.eye(len(xs))))
    assert solve(fluid, T, off, phases).sigma == pytest.approx(solve(fluid, T, mean, phases).sigma, rel=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_order_of_components_and_of_phases(seed):
    rng = np.random.default_rng(seed)
    names, order = np.array(["methane", "hexane", "decane"]), rng.permutation(3)
    xs, roots = rng.dirichlet([2, 4, 4]), np.sqrt([2.5e-20, 4.3e-19, 1.2e-18])
    influence = np.outer(roots, roots) * (1 - seed % 2 * rng.uniform(0, 0.5) * (1 - np.eye(3)))
    fluid, phases = bubble(tuple(names), xs)
    other, _ = bubble(tuple(names[order]), xs[order])
    shuffled = solve(other, T, influence[np.ix_(order, order)], phases[::-1, order])
    assert shuffled.sigma == pytest.approx(solve(fluid, T, influence, phases).sigma, rel=1e-6)


def test_a_valley_that_jumps_is_the_lowest_at_every_level():
    """A layer of the third component appears abruptly. Brute force is the reference."""
    liquid = regular([[0, 6.0, 5.0], [6.0, 0, 5.0], [5.0, 5.0, 0]])
    phases = split(liquid, np.array([[0.4975, 0.4975, 0.005]])).phases[0]
    guide = np.array([0.0, 1.0, 0.6])
    path = solve(Mixing(liquid), T, np.outer(guide, guide), phases)
    mus = np.log(phases[0]) + liquid.ln_gammas(phases[None])[0, 0]
    levels, shares = np.linspace(*np.sort(phases @ guide), 801), np.linspace(1e-9, 1 - 1e-9, 3000)
    lowest = []
    for level in levels:
        x3 = shares * min(level / 0.6, (1 - level) / 0.4)
        xs = np.column_stack([1 - level - 0.4 * x3, level - 0.6 * x3, x3])
        lowest.append((xs * (np.log(xs) + liquid.ln_gammas(xs[None])[0] - mus)).sum(axis=1).min())
    heights = np.sqrt(2 * R * T * np.maximum(lowest, 0))
    assert np.abs(np.diff(path.rhos[:, 2])).max() > 0.2
    assert path.sigma == pytest.approx(heights.sum() * (levels[1] - levels[0]), rel=1e-4)


def test_a_species_may_be_wholly_absent_from_the_vapour():
    cold = Cubic(describe(phasepy_system(("methane", "decane"))["eos"]), 110.0)
    phases, influence = coexistence.bubble_point(cold, np.array([0.01, 0.99])), np.array([[1.0, 5.0], [5.0, 25.0]])
    dry = phases * [[1, 1], [1, 0]]
    assert solve(cold, 110.0, influence, dry).sigma == pytest.approx(solve(cold, 110.0, influence, phases).sigma, 1e-9)


@pytest.mark.parametrize("beta", [0.0, 0.1])
def test_phases_that_do_not_coexist_are_refused(beta):
    fluid, phases = bubble(("methane", "decane"), [0.3, 0.7])
    with pytest.raises(ift.ConvergenceError, match="do not coexist"):
        solve(fluid, T, np.array([[1, 5 * (1 - beta)], [5 * (1 - beta), 25]]), phases * [[1, 1], [1.001, 1]])


@pytest.mark.parametrize("influence", [np.outer([0, 1, 0.5], [0, 1, 0.5]), np.diag([1.0, 1.0, 0.01])])
def test_a_more_stable_third_phase_is_refused(influence):
    from thermo_ift.bulk.equilibrium.split import refine

    liquid = regular([[0, 5.0, 2.6], [5.0, 0, 2.6], [2.6, 2.6, 0]])
    guess = np.array([[[0.85, 0.01, 0.14], [0.01, 0.85, 0.14]]])
    lines = refine(liquid, guess.mean(axis=1), guess)
    assert lines.found[0]
    with pytest.raises(ift.ConvergenceError, match="negative"):
        solve(Mixing(liquid), T, influence, lines.phases[0])


def test_a_matrix_without_a_minimum_is_refused():
    fluid, phases = bubble(("methane", "decane"), [0.3, 0.7])
    with pytest.raises(ift.InputError, match="semidefinite"):
        solve(fluid, T, np.array([[1.0, 6.0], [6.0, 25.0]]), phases)


def test_a_barrier_lost_in_rounding_is_refused():
    energy, phases = regular_binary(2 + 2e-7)
    with pytest.raises(ift.ConvergenceError, match="critical point"):
        solve(energy, T, np.diag([1e-7, 0.0]), phases)
