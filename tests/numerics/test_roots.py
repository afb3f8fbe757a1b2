"""Identities: the batched solvers on equations whose roots are known in closed form."""

import numpy as np
import pytest

from thermo_ift.numerics.roots import Linearisation, Secant, difference_points, forward_differences, newton

RADII = np.array([1.5, 2.0, 30.0, 400.0])


def circle_and_diagonal(radii, batch_sizes=None):
    """x^2 + y^2 = r^2 and x = y, with the product x y as an output."""

    def linearise(unknowns):
        if batch_sizes is not None:
            batch_sizes.append(len(unknowns))
        x, y = np.moveaxis(difference_points(unknowns), -1, 0)
        residuals = np.stack([x**2 + y**2 - radii[:, None] ** 2, x - y], axis=-1)
        return Linearisation(*forward_differences(residuals), *forward_differences((x * y)[..., None]))

    return linearise


def test_forward_differences_give_one_row_for_each_equation():
    matrix = np.array([[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]])
    values, jacobian = forward_differences(difference_points(np.array([[0.5, -1.0]])) @ matrix.T)
    assert values[0] == pytest.approx(matrix @ [0.5, -1.0])
    assert jacobian[0] == pytest.approx(matrix)


def test_newton_finds_every_root_and_extrapolates_the_outputs_to_it():
    root = newton(circle_and_diagonal(RADII), np.ones((4, 2)), tolerance=1e-4, max_iterations=30)
    assert root.converged.all()
    assert root.unknowns == pytest.approx(np.column_stack([RADII, RADII]) / np.sqrt(2), rel=1e-9)
    assert root.outputs[:, 0] == pytest.approx(RADII**2 / 2, rel=1e-9)


def test_finished_problems_are_dropped_only_if_the_equations_can_be_restricted():
    together, dropped = [], []
    settings = {"start": np.ones((4, 2)), "tolerance": 1e-6, "max_iterations": 30}
    expected = newton(circle_and_diagonal(RADII, together), **settings)
    root = newton(
        circle_and_diagonal(RADII, dropped), restrict=lambda rows: circle_and_diagonal(RADII[rows], dropped), **settings
    )
    assert set(together) == {4}
    assert dropped[-1] == 1
    assert root.unknowns == pytest.approx(expected.unknowns, rel=1e-10)
    assert root.outputs == pytest.approx(expected.outputs, rel=1e-10)


def test_a_problem_that_runs_out_of_iterations_is_nan():
    root = newton(circle_and_diagonal(RADII), np.ones((4, 2)), tolerance=1e-6, max_iterations=6)
    assert root.converged.tolist() == [True, True, False, False]
    assert np.isnan(root.unknowns[2:]).all()
    assert np.isnan(root.outputs[2:]).all()


def square_root_of_four(x):
    return Linearisation(x**2 - 4, 2 * x[..., None])


@pytest.mark.parametrize("bad_start", [0.0, np.nan], ids=["singular", "NaN"])
def test_a_failure_leaves_the_other_problems_alone(bad_start):
    with np.errstate(all="ignore"):
        root = newton(square_root_of_four, np.array([[bad_start], [1.0]]), tolerance=1e-9, max_iterations=20)
    assert root.converged.tolist() == [False, True]
    assert root.unknowns[:, 0] == pytest.approx([np.nan, 2.0], nan_ok=True)


def test_regularised_and_limited_steps_leave_a_singular_start():
    visited = []

    def linearise(x):
        visited.append(x.item())
        return square_root_of_four(x)

    root = newton(
        linearise,
        np.zeros((1, 1)),
        tolerance=1e-9,
        max_iterations=20,
        max_step=lambda iteration: 0.5 if iteration < 2 else 0.25,
        regularisation=1e-12,
    )
    assert visited[:4] == pytest.approx([0.0, 0.5, 1.0, 1.25])
    assert root.unknowns.item() == pytest.approx(2.0)


def test_the_secant_method_starts_by_substitution_and_is_then_exact_on_a_line():
    slopes = np.array([-0.5, -1.0, -8.0])
    secant = Secant((-20.0, -0.2), 1e-13)
    first = secant.next_estimate(np.zeros(3), slopes * -2)
    assert first == pytest.approx(slopes * -2)
    assert secant.next_estimate(first, slopes * (first - 2)) == pytest.approx([2.0, 2.0, 2.0])


def test_the_secant_method_keeps_a_problem_that_has_converged():
    squares = np.array([1.0, 2.0, 9.0])
    secant = Secant((-50.0, -1.0), 1e-12)
    x = np.ones(3)
    for _ in range(30):
        x = secant.next_estimate(x, squares - x**2)
    assert x == pytest.approx(np.sqrt(squares), rel=1e-11)


def test_the_secants_slope_and_step_are_clamped():
    secant = Secant((-4.0, -0.5), 1e-13, max_step=3.0)
    x = secant.next_estimate(np.zeros(3), np.array([1.0, 1.0, 100.0]))
    assert x == pytest.approx([1.0, 1.0, 3.0])
    # The slopes are +0.25, which points the wrong way, then -9 and -33.
    assert secant.next_estimate(x, np.array([1.25, -8.0, 1.0])) == pytest.approx([3.5, -1.0, 3.25])
