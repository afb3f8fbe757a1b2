"""The solver on polynomials, against another program's values (numpy's) and by identities."""

import numpy as np
import pytest

import thermo_ift as ift
from thermo_ift.fitting.regression import Problem, Unknown, solve

X = np.linspace(-1, 1, 12)
NOISE = np.random.default_rng(0).normal(0, 0.01, len(X))
LINE = [Unknown("a", start=0.0, scale=1.0), Unknown("b", start=0.0, scale=1.0)]


def polynomial_problem(unknowns, x, y):
    """Return the regression of y = a + b x + c x^2 and so on, with a term for each unknown."""
    return Problem(
        title="polynomial",
        unknowns=unknowns,
        parameters=lambda values: ift.Parameters(),
        calculated=lambda values: np.polynomial.polynomial.polyval(x, values),
        reported=lambda values: {unknown.name: (value, "") for unknown, value in zip(unknowns, values, strict=True)},
        measured=y,
        uncertainties=np.full(len(y), 0.01),
        uncertainties_stated=False,
        locations=[f"point {i}" for i in range(len(y))],
        abscissa=("x", x),
    )


def test_a_line_and_its_standard_errors_agree_with_numpy():
    y = 2 + 0.5 * X + NOISE
    solution = solve(polynomial_problem(LINE, X, y))
    coefficients, covariance = np.polyfit(X, y, 1, cov=True)
    assert solution.x == pytest.approx(coefficients[::-1])
    assert list(solution.standard_errors.values()) == pytest.approx(np.sqrt(covariance.diagonal())[::-1], rel=1e-5)
    assert solution.degrees_of_freedom == len(X) - 2


def test_an_unknown_that_the_data_cannot_tell_from_an_earlier_one_stays_at_its_start():
    solution = solve(polynomial_problem(LINE, np.ones(len(X)), 2 + NOISE))
    assert solution.undetermined == ["b"]
    assert solution.x == pytest.approx([2 + NOISE.mean(), 0])
    assert solution.standard_errors["b"] == 0


@pytest.mark.parametrize(("curvature", "undetermined"), [(0.0, ["c"]), (0.3, [])])
def test_an_optional_unknown_is_fitted_only_if_the_data_need_it(curvature, undetermined):
    unknowns = [*LINE, Unknown("c", start=0.0, scale=1.0, optional=True)]
    solution = solve(polynomial_problem(unknowns, X, 2 + 0.5 * X + curvature * X**2 + NOISE))
    assert solution.undetermined == undetermined
    assert solution.x[2] == pytest.approx(curvature, abs=0.03)


def test_a_point_that_never_has_a_value_gives_no_solution():
    with pytest.raises(ift.ConvergenceError, match="No polynomial could be fitted"):
        solve(polynomial_problem(LINE, np.append(X, np.nan), np.append(2 + NOISE, 2)))
