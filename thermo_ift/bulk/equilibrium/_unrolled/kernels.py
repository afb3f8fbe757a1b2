"""The steps of the NRTL split, written on lists so that `tracing.unrolled` can turn each into straight-line code.

Each value is a float for one state, or an array over many, and no step may branch on one. `pairs` lists every G_ij and
then every tau_ij, for each i and each other j. The unknowns are u = ln(n_first / n_second), one for each component.

A kernel takes two flat lists: what is `given`, and what is iterated. The distance between two liquids x and y is
sum((sqrt(x) - sqrt(y))^2).
"""

from collections.abc import Callable, Sequence
from functools import cache, reduce
from itertools import combinations, permutations
from operator import mul
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.equilibrium._unrolled.tracing import Kernel, unrolled
from thermo_ift.numerics.arrays import TINY, Ops, Value

Values = Sequence[Value]
_Matrix = list[list[Value]]

_TOLERANCE = 1e-6  # in u. A step of this size leaves an error of about its square.
_MAX_STEP = 1.5  # in u
_TRIVIAL_DISTANCE = 5e-4  # A trial this close to either liquid, relative to their own distance, has converged to it.
_UNSTABLE_DISTANCE = -1e-9  # A trial further below the tangent plane shows the tie line to be unstable.


class Kernels(NamedTuple):
    """The unrolled forms of the four steps below, for one number of components."""

    substitution: Kernel
    newton: Kernel
    tie_line: Kernel
    trial: Kernel


@cache
def kernels_for(N: int, ops: Ops) -> Kernels:
    """Return the kernels for N components, on floats or on arrays according to `ops`."""
    return Kernels(*(bind(ops) for bind in _traced(N)))


@cache
def _traced(N: int) -> list[Callable[[Ops], Kernel]]:
    pair_count = 2 * N * (N - 1)
    with_feed = [pair_count + N, N]
    with_tangent_plane = [pair_count + 3 * N + 1, N]
    return [
        unrolled(_substitution_step, with_feed),
        unrolled(_newton_step, with_feed),
        unrolled(_tie_line, with_feed),
        unrolled(_trial_step, with_tangent_plane),
    ]


def _substitution_step(ops: Ops, given: Values, u: Values) -> list[Value]:
    """Return the next u by successive substitution. `given` holds the pairs, and then the feed."""
    pairs, zs = given[: -len(u)], given[-len(u) :]
    phases, fractions, _ = _divide(ops, zs, u)
    first, second = (_nrtl(pairs, xs).ln_gammas for xs in phases)
    ln_phase_ratio = ops.log(fractions[0] / fractions[1])
    return [ln_phase_ratio + in_second - in_first for in_first, in_second in zip(first, second, strict=True)]


def _newton_step(ops: Ops, given: Values, u: Values) -> list[Value]:
    """Return the next u by Newton's method, then whether it has converged, and then whether it is near no minimum.

    `given` holds the pairs, and then the feed. The Jacobian is I + M diag(s), as in `numerics.descent`.
    """
    N = len(u)
    pairs, zs = given[:-N], given[-N:]
    phases, fractions, s = _divide(ops, zs, u)
    first, second = (_nrtl(pairs, xs) for xs in phases)
    ln_phase_ratio = ops.log(fractions[0] / fractions[1])
    residuals = [u[i] - ln_phase_ratio + first.ln_gammas[i] - second.ln_gammas[i] for i in range(N)]

    M: _Matrix = np.zeros((N, N)).tolist()
    for liquid, fraction in zip((first, second), fractions, strict=True):
        for i, row in enumerate(_lower_slopes(liquid)):
            for j, slope in enumerate(row):
                M[i][j] = M[j][i] = M[i][j] + (slope - 1) / fraction
    jacobian = [[M[i][j] * s[j] + (1 if i == j else 0) for j in range(N)] for i in range(N)]
    step, pivots = _solve(jacobian, residuals)

    length = reduce(ops.maximum, map(abs, step))
    damping = _MAX_STEP / ops.maximum(length, _MAX_STEP)
    next_u = [value - damping * change for value, change in zip(u, step, strict=True)]
    # The Jacobian is similar to the Hessian, so that near a minimum every pivot is positive.
    return [*next_u, length < _TOLERANCE, reduce(ops.minimum, pivots) < 0]


def _tie_line(ops: Ops, given: Values, u: Values) -> list[Value]:
    """Return the mole fractions of both liquids, and then their tangent plane in the form that a trial needs.

    That is the square roots of both liquids' fractions, the ln activities, and the distance between the liquids.
    `given` holds the pairs, and then the feed.
    """
    pairs, zs = given[: -len(u)], given[-len(u) :]
    (first, second), _, _ = _divide(ops, zs, u)
    first_roots = [ops.sqrt(x) for x in first]
    second_roots = [ops.sqrt(x) for x in second]
    ln_gammas = _nrtl(pairs, first).ln_gammas
    ln_activities = [ops.log(x) + ln_gamma for x, ln_gamma in zip(first, ln_gammas, strict=True)]
    distance = 2 - 2 * _dot(first_roots, second_roots)
    return [*first, *second, *first_roots, *second_roots, *ln_activities, distance]


def _trial_step(ops: Ops, given: Values, xs: Values) -> list[Value]:
    """Return a trial liquid after one substitution, then whether it is trivial, and then whether it showed instability.

    `given` holds the pairs, and then the tangent plane from `_tie_line`.
    """
    N = len(xs)
    pairs, plane = given[: -3 * N - 1], given[-3 * N - 1 :]
    first_roots = plane[:N]
    second_roots = plane[N : 2 * N]
    ln_activities = plane[2 * N : 3 * N]
    tie_line_distance = plane[-1]

    ln_gammas = _nrtl(pairs, xs).ln_gammas
    ln_amounts = [ln_activity - ln_gamma for ln_activity, ln_gamma in zip(ln_activities, ln_gammas, strict=True)]
    above_plane = _dot(xs, [ops.log(x + TINY) - ln_amount for x, ln_amount in zip(xs, ln_amounts, strict=True)])
    amounts = [ops.exp(ln_amount) for ln_amount in ln_amounts]
    total = sum(amounts)
    next_xs = [amount / total for amount in amounts]

    roots = [ops.sqrt(x) for x in next_xs]
    nearest_distance = 2 - 2 * ops.maximum(_dot(roots, first_roots), _dot(roots, second_roots))
    return [*next_xs, nearest_distance < _TRIVIAL_DISTANCE * tie_line_distance, above_plane < _UNSTABLE_DISTANCE]


class _NRTLTerms(NamedTuple):
    """The terms of the NRTL equation in one liquid, named as in `NRTLIsotherms`."""

    G: _Matrix
    weights: list[Value]  # x_j / sums_j
    mean_tau_slopes: _Matrix  # Entry (i, j) is d(mean_tau_j)/d(x_i).
    ln_gammas: list[Value]


def _nrtl(pairs: Values, xs: Values) -> _NRTLTerms:
    N = len(xs)
    half = len(pairs) // 2
    G: _Matrix = np.eye(N).tolist()
    tau: _Matrix = np.zeros((N, N)).tolist()
    for (i, j), G_ij, tau_ij in zip(permutations(range(N), 2), pairs[:half], pairs[half:], strict=True):
        G[i][j] = G_ij
        tau[i][j] = tau_ij

    neighbours = [[xs[i] * G[i][j] for i in range(N)] for j in range(N)]
    inverse_sums = [1 / sum(around_j) for around_j in neighbours]
    mean_tau = [_dot(neighbours[j], [row[j] for row in tau]) * inverse_sums[j] for j in range(N)]
    slopes = [[G[i][j] * (tau[i][j] - mean_tau[j]) * inverse_sums[j] for j in range(N)] for i in range(N)]
    ln_gammas = [mean_tau[i] + _dot(slopes[i], xs) for i in range(N)]
    return _NRTLTerms(G, _products(xs, inverse_sums), slopes, ln_gammas)


def _lower_slopes(terms: _NRTLTerms) -> _Matrix:
    """Return the lower triangle of the symmetric matrix n d(ln gamma_i)/d(n_j)."""
    N = len(terms.G)
    slopes = terms.mean_tau_slopes
    weighted = [_products(row, terms.weights) for row in slopes]
    one_sided = [[slopes[i][j] - _dot(weighted[i], terms.G[j]) for j in range(N)] for i in range(N)]
    return [[one_sided[i][j] + one_sided[j][i] for j in range(i + 1)] for i in range(N)]


def _divide(ops: Ops, zs: Values, u: Values) -> tuple[_Matrix, list[Value], list[Value]]:
    """Return the mole fractions of both liquids, their fractions of the feed, and each d(n_first)/du."""
    ratios = [ops.exp(value) for value in u]
    recoveries_in_second = [1 / (1 + ratio) for ratio in ratios]
    second = _products(zs, recoveries_in_second)
    first = _products(second, ratios)
    fractions = [sum(first), sum(second)]
    phases = [[amount / fractions[0] for amount in first], [amount / fractions[1] for amount in second]]
    return phases, fractions, _products(first, recoveries_in_second)


def _solve(matrix: _Matrix, right_side: Values) -> tuple[list[Value], list[Value]]:
    """Return the solution of a linear system and its pivots, by Gaussian elimination with no exchange of rows."""
    N = len(matrix)
    rows = [[*row, value] for row, value in zip(matrix, right_side, strict=True)]
    for i, j in combinations(range(N), 2):
        factor = rows[j][i] / rows[i][i]
        for k in range(i + 1, N + 1):
            rows[j][k] = rows[j][k] - factor * rows[i][k]
    solution: list[Value] = []
    for i in reversed(range(N)):
        solution.insert(0, (rows[i][N] - _dot(rows[i][i + 1 : N], solution)) / rows[i][i])
    return solution, [rows[i][i] for i in range(N)]


def _products(first: Values, second: Values) -> list[Value]:
    return list(map(mul, first, second))


def _dot(first: Values, second: Values) -> Value:
    return sum(_products(first, second))
