"""Least squares with standard errors, which holds what the data cannot determine at its starting value."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import fdtri

from thermo_ift._errors import ConvergenceError, InterfaceError
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.overlay import Parameters

_STEP = 1e-4  # of an unknown's size
_DISTINCT = 1e-4  # what must be left of an unknown's effect, beside those before it
_CONFIDENCE = 0.995
_MISSED = 1e3  # the residual of a point that has no value


class Unknown(NamedTuple):
    """The data determine it if they bring its standard error below `size`.

    An `optional` one stays at its start unless the data clearly call for it, and one that is not `within_reach`
    of the data stays there always.
    """

    name: str
    start: float
    size: float
    optional: bool = False
    within_reach: bool = True


class Problem(NamedTuple):
    """The unknowns come in the order in which they matter.

    `reported` turns them into the values that the user knows, each with its unit. `errors` are those of `measured`:
    known if they are `stated`, and otherwise only relative to each other, or assumed if no point is spare.
    """

    title: str
    unknowns: Sequence[Unknown]
    parameters: Callable[[Floats], Parameters]
    calculated: Callable[[Floats], Floats]
    reported: Callable[[Floats], Mapping[str, tuple[float, str]]]
    measured: Floats
    errors: Floats
    stated: bool
    places: Sequence[str]
    along: tuple[str, Floats]
    quantity: str = "tension"
    notes: Sequence[str] = ()
    doubts: Sequence[str] = ()


class Solution(NamedTuple):
    x: Floats
    errors: dict[str, float]
    held: list[str]
    spare: int  # degrees of freedom


def _slopes(function: Callable[[Floats], Floats], x: Floats, steps: Floats) -> Floats:
    """By each unknown, over its size."""
    return np.transpose([(function(x + step) - function(x - step)) / (2 * _STEP) for step in steps])


def _independent(slopes: Floats) -> list[int]:
    free: list[int] = []
    for i, column in enumerate(slopes.T):
        rest = column - slopes[:, free] @ np.linalg.lstsq(slopes[:, free], column, rcond=None)[0]
        if np.linalg.norm(rest) > _DISTINCT * max(float(np.linalg.norm(column)), 1.0):
            free.append(i)
    return free


def solve(problem: Problem) -> Solution:
    """An optional unknown is tried by an F-test: beside the others, its own standard error is no guide."""
    every = [i for i, unknown in enumerate(problem.unknowns) if unknown.within_reach]
    needed = [i for i in every if not problem.unknowns[i].optional]
    plain, misfit = _solved(problem, needed)
    if len(needed) < len(every) and plain.spare > 2:
        with suppress(ConvergenceError):
            full, less = _solved(problem, every)
            if full.spare < plain.spare and misfit - less > fdtri(1, full.spare, _CONFIDENCE) * less / full.spare:
                return full
    return plain


def _solved(problem: Problem, among: list[int]) -> tuple[Solution, float]:
    """With its sum of squares."""
    start, sizes = np.array([unknown[1:3] for unknown in problem.unknowns]).T
    steps = np.diag(_STEP * sizes)

    def residuals(x: Floats) -> Floats:
        try:
            return np.nan_to_num((problem.calculated(x) - problem.measured) / problem.errors, nan=_MISSED)
        except InterfaceError:  # a step beyond what the model takes
            return np.full(len(problem.measured), _MISSED)

    free = [among[i] for i in _independent(_slopes(residuals, start, steps[among]))]
    while free:
        scale = np.diag(sizes)[:, free]
        fit = least_squares(
            lambda y, scale=scale: residuals(start + scale @ y),
            np.zeros(len(free)),
            lambda y, scale=scale: _slopes(residuals, start + scale @ y, _STEP * scale.T),
            x_scale=0.3,
            ftol=1e-9,
            max_nfev=60,
        )
        spare = len(fit.fun) - len(free)
        scatter = 2 * fit.cost / spare if spare else 1.0
        covariance = np.linalg.inv(fit.jac.T @ fit.jac + 1e-12 * np.eye(len(free)))
        covariance *= max(scatter, 1.0 if problem.stated else 1e-12)
        vague = np.flatnonzero(covariance.diagonal() > 1)
        if len(free) > 1 and len(vague):
            free.pop(max(vague[-1], 1))
            continue
        x = start + scale @ fit.x
        if (np.abs(fit.fun) == _MISSED).any():
            break
        values = _slopes(lambda at: np.array([v for v, _ in problem.reported(at).values()]), x, _STEP * scale.T)
        errors = np.sqrt(np.maximum((values @ covariance @ values.T).diagonal(), 0.0))
        held = [unknown.name for i, unknown in enumerate(problem.unknowns) if i not in free or len(vague)]
        return Solution(x, dict(zip(problem.reported(x), errors.tolist(), strict=True)), held, spare), 2 * fit.cost
    raise ConvergenceError(f"No {problem.title} could be fitted to these points. Check their values and their units.")
