"""Weighted least squares with standard errors. A parameter that the data cannot determine is fixed at its start."""

from collections.abc import Callable, Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import fdtri

from thermo_ift._errors import ConvergenceError, InterfaceError
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.overlay import Parameters

_DIFFERENCE_STEP = 1e-4  # The step of the central differences, as a fraction of an unknown's scale.
_INDEPENDENCE_TOLERANCE = 1e-4  # The least part of a Jacobian column that the earlier columns must leave unexplained.
_F_TEST_CONFIDENCE = 0.995  # Optional unknowns are accepted only at this confidence.
_F_TEST_MIN_DEGREES_OF_FREEDOM = 3  # With fewer, optional unknowns are not tried.
_FAILED_RESIDUAL = 1e3  # The weighted residual of a point at which the model has no value.
_TRUST_REGION_SCALE = 0.3  # The solver's characteristic step, as a fraction of an unknown's scale.
_COST_TOLERANCE = 1e-9  # The relative change in the sum of squares at which the solver has converged.
_MAX_EVALUATIONS = 60
_REGULARISATION = 1e-12  # Added to the diagonal of J^T J, so that it can always be inverted.
_MIN_VARIANCE = 1e-12  # Keeps the standard errors of an exact fit above zero, which would mean "fixed".

Quantity = Literal["tension", "ln x", "x"]
ReportedValues = Mapping[str, tuple[float, str]]  # By name: the value and its unit.


class Unknown(NamedTuple):
    """One variable of a regression.

    Attributes
    ----------
    name : str
        What warnings and `Fit.undetermined` call it.
    start : float
        Its starting value.
    scale : float
        A typical change in it. The data determine it if they bring its standard error below this.
    optional : bool
        Whether it stays at its start unless an F-test shows that the data need it.
    fixed : bool
        Whether it stays at its start in any case.
    """

    name: str
    start: float
    scale: float
    optional: bool = False
    fixed: bool = False


class Problem(NamedTuple):
    """A regression to be solved. Each of its functions takes the vector x of the unknowns' values.

    Attributes
    ----------
    title : str
        What is fitted, for reports and messages.
    unknowns : list[Unknown]
        The most important come first, since the last are the first to be fixed.
    parameters : callable
        Returns the user's parameters with the fitted ones added.
    calculated : callable
        Returns the model's value at each point.
    reported : callable
        Returns the values that are shown to the user, which need not be the unknowns themselves.
    measured, uncertainties : array
        The measured value at each point, and its standard uncertainty.
    uncertainties_stated : bool
        Whether the uncertainties come with the data. If not, they are relative weights, and their size counts
        only when there is no degree of freedom from which to estimate the scatter.
    locations : list[str]
        Where each point stands in its file.
    abscissa : tuple[str, array]
        The label and the values of a plot's horizontal axis.
    quantity : str
        What `measured` holds.
    notes, warnings : list[str]
        Remarks for the report, and reasons to doubt the data.
    """

    title: str
    unknowns: Sequence[Unknown]
    parameters: Callable[[Floats], Parameters]
    calculated: Callable[[Floats], Floats]
    reported: Callable[[Floats], ReportedValues]
    measured: Floats
    uncertainties: Floats
    uncertainties_stated: bool
    locations: Sequence[str]
    abscissa: tuple[str, Floats]
    quantity: Quantity = "tension"
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()


class Solution(NamedTuple):
    """The result of a regression."""

    x: Floats
    standard_errors: dict[str, float]  # of the reported values
    undetermined: list[str]  # names of unknowns
    degrees_of_freedom: int
    sum_of_squares: float  # of the weighted residuals


class _Minimum(NamedTuple):
    """The least sum of squares over some of the unknowns."""

    x: Floats
    residuals: Floats
    sum_of_squares: float
    degrees_of_freedom: int
    covariance: Floats  # of the free unknowns, each divided by its scale


def solve(problem: Problem) -> Solution:
    """Return the best fit, with the optional unknowns only if they improve it significantly.

    They are judged by an F-test, because they correlate with the others and their own standard errors are no guide.
    """
    adjustable = [i for i, unknown in enumerate(problem.unknowns) if not unknown.fixed]
    required = [i for i in adjustable if not problem.unknowns[i].optional]
    reduced = _solve_for(problem, required)
    if required == adjustable or reduced.degrees_of_freedom < _F_TEST_MIN_DEGREES_OF_FREEDOM:
        return reduced
    try:
        full = _solve_for(problem, adjustable)
    except ConvergenceError:
        return reduced
    return full if _is_significantly_better(full, reduced) else reduced


def regularised(problem: Problem, prior_widths: Sequence[float]) -> Problem:
    """Return the problem with its starts moved to the best fit under a normal prior on each unknown.

    A prior's mean is the unknown's start, and `prior_widths` are the standard deviations. An unknown that `solve` then
    holds lies near its prior, and yet not where the data rule it out.
    """
    free = [i for i, unknown in enumerate(problem.unknowns) if not unknown.fixed]
    start = starting_values(problem.unknowns)
    directions = _directions(problem, free)

    def residuals(y: Floats) -> Floats:
        step = directions @ y
        return np.concatenate([_weighted_residuals(problem, start + step), step / prior_widths])

    result = least_squares(residuals, np.zeros(len(free)), x_scale=_TRUST_REGION_SCALE, max_nfev=_MAX_EVALUATIONS)
    starts = zip(problem.unknowns, start + directions @ result.x, strict=True)
    return problem._replace(unknowns=[unknown._replace(start=value) for unknown, value in starts])


def sensitivities(problem: Problem) -> Floats:
    """Return the largest change in a weighted residual as each unknown rises from its start by its scale."""
    directions = _directions(problem, list(range(len(problem.unknowns))))
    jacobian = _jacobian(lambda x: _weighted_residuals(problem, x), starting_values(problem.unknowns), directions)
    return np.asarray(np.abs(jacobian).max(axis=0))


def _is_significantly_better(full: Solution, reduced: Solution) -> bool:
    """Return whether (S_reduced - S_full) / (S_full / dof) exceeds F(1, dof), where S is a sum of squares."""
    if full.degrees_of_freedom >= reduced.degrees_of_freedom:
        return False
    critical_F = fdtri(1, full.degrees_of_freedom, _F_TEST_CONFIDENCE)
    improvement = reduced.sum_of_squares - full.sum_of_squares
    return bool(improvement > critical_F * full.sum_of_squares / full.degrees_of_freedom)


def _solve_for(problem: Problem, candidates: list[int]) -> Solution:
    """Return the fit of as many of the unknowns with these indices as the data determine."""
    free = _independent_unknowns(problem, candidates)
    while free:
        minimum = _minimise(problem, free)
        uncertain = np.flatnonzero(minimum.covariance.diagonal() > 1)  # The standard error exceeds the scale.
        if len(free) > 1 and len(uncertain):
            free.pop(max(uncertain[-1], 1))  # The first unknown always stays free.
            continue
        if (np.abs(minimum.residuals) == _FAILED_RESIDUAL).any():
            break
        determined = [] if len(uncertain) else free
        return Solution(
            x=minimum.x,
            standard_errors=_standard_errors(problem, minimum, free),
            undetermined=[unknown.name for i, unknown in enumerate(problem.unknowns) if i not in determined],
            degrees_of_freedom=minimum.degrees_of_freedom,
            sum_of_squares=minimum.sum_of_squares,
        )
    raise ConvergenceError(f"No {problem.title} could be fitted to these points. Check their values and their units.")


def _independent_unknowns(problem: Problem, candidates: list[int]) -> list[int]:
    """Return the candidates whose effect at the start is no linear combination of the effects of earlier ones."""
    directions = _directions(problem, candidates)
    jacobian = _jacobian(lambda x: _weighted_residuals(problem, x), starting_values(problem.unknowns), directions)
    kept: list[int] = []
    for i, column in enumerate(jacobian.T):
        earlier = jacobian[:, kept]
        unexplained = column - earlier @ np.linalg.lstsq(earlier, column, rcond=None)[0]
        if np.linalg.norm(unexplained) > _INDEPENDENCE_TOLERANCE * max(float(np.linalg.norm(column)), 1.0):
            kept.append(i)
    return [candidates[i] for i in kept]


def _minimise(problem: Problem, free: list[int]) -> _Minimum:
    """Return the minimum over the unknowns with these indices. The solver works on y = (x - start) / scale."""
    start = starting_values(problem.unknowns)
    directions = _directions(problem, free)

    def residuals(x: Floats) -> Floats:
        return _weighted_residuals(problem, x)

    result = least_squares(
        lambda y: residuals(start + directions @ y),
        np.zeros(len(free)),
        lambda y: _jacobian(residuals, start + directions @ y, directions),
        x_scale=_TRUST_REGION_SCALE,
        ftol=_COST_TOLERANCE,
        max_nfev=_MAX_EVALUATIONS,
    )
    sum_of_squares = 2 * result.cost
    degrees_of_freedom = len(result.fun) - len(free)
    variance = sum_of_squares / degrees_of_freedom if degrees_of_freedom else 1.0
    # Points that scatter less than their stated uncertainties are not taken to be more accurate than those.
    variance = max(variance, 1.0 if problem.uncertainties_stated else _MIN_VARIANCE)
    covariance = variance * np.linalg.inv(result.jac.T @ result.jac + _REGULARISATION * np.eye(len(free)))
    return _Minimum(start + directions @ result.x, result.fun, sum_of_squares, degrees_of_freedom, covariance)


def _standard_errors(problem: Problem, minimum: _Minimum, free: list[int]) -> dict[str, float]:
    """Return the standard error of each reported value, by linear propagation of the unknowns' covariance."""

    def reported_values(x: Floats) -> Floats:
        return np.array([value for value, _unit in problem.reported(x).values()])

    jacobian = _jacobian(reported_values, minimum.x, _directions(problem, free))
    variances = (jacobian @ minimum.covariance @ jacobian.T).diagonal()
    errors = np.sqrt(np.maximum(variances, 0.0))
    return dict(zip(problem.reported(minimum.x), errors.tolist(), strict=True))


def starting_values(unknowns: Sequence[Unknown]) -> Floats:
    """Return the vector x from which a regression starts."""
    return np.array([unknown.start for unknown in unknowns])


def _directions(problem: Problem, indices: list[int]) -> Floats:
    """Return a column for each of these unknowns: the change in x that raises it by its scale."""
    return np.diag([unknown.scale for unknown in problem.unknowns])[:, indices]


def _weighted_residuals(problem: Problem, x: Floats) -> Floats:
    """Return (calculated - measured) / uncertainty at each point."""
    try:
        residuals = (problem.calculated(x) - problem.measured) / problem.uncertainties
    except InterfaceError:  # The solver has stepped beyond what the model accepts.
        return np.full(len(problem.measured), _FAILED_RESIDUAL)
    return np.nan_to_num(residuals, nan=_FAILED_RESIDUAL)


def _jacobian(function: Callable[[Floats], Floats], x: Floats, directions: Floats) -> Floats:
    """Return the derivatives of `function` along each column of `directions`, by central differences."""
    steps = _DIFFERENCE_STEP * directions.T
    return np.transpose([(function(x + step) - function(x - step)) / (2 * _DIFFERENCE_STEP) for step in steps])
