"""The split of a feed under NRTL, where it is plain: far from a plait point, and with no third liquid in sight.

It is `split` with the steps in another order. A tie line is found first, and the same trial liquids must then all run
into its two ends. Whatever it cannot show to be stable, it leaves to `split`. Each value is a float for one state, or
an array over many; `pairs` lists G_ij and then tau_ij, for each i and each other j.
"""

from collections.abc import Callable, Sequence
from functools import cache, reduce
from itertools import combinations, permutations
from operator import mul
from typing import Any, NamedTuple

import numpy as np

from thermo_ift.bulk.equilibrium._unrolled.tracing import unrolled
from thermo_ift.numerics.arrays import MANY, ONE, TINY, Bools, Floats, Ops, Value

MOST_COMPONENTS = 8  # the code grows with their cube
_SUBSTITUTIONS, _NEWTON_STEPS, _TRIAL_STEPS = 2, 14, 40
_CONVERGED = 1e-6  # a step that leaves its square
_APART = 0.01  # the least squared distance of the two liquids, in the roots of their fractions
_CAUGHT = 5e-4  # and the most of a trial from one of them, over that
_Values = Sequence[Value]


def _dot(first: _Values, second: _Values) -> Value:
    return sum(map(mul, first, second))


def _excess(pairs: _Values, xs: _Values) -> tuple[list[list[Value]], list[Value], list[list[Value]], list[Value]]:
    """G, x_j over the sum of its column, what each i adds to each j's energy, and ln gamma."""
    N, half = len(xs), len(pairs) // 2
    G: list[list[Value]] = np.eye(N).tolist()
    tau: list[list[Value]] = np.zeros((N, N)).tolist()
    for (i, j), weight, energy in zip(permutations(range(N), 2), pairs[:half], pairs[half:], strict=True):
        G[i][j], tau[i][j] = weight, energy
    contacts = [[xs[i] * G[i][j] for i in range(N)] for j in range(N)]
    inverses = [1 / sum(column) for column in contacts]
    means = [_dot(contacts[j], [row[j] for row in tau]) * inverses[j] for j in range(N)]
    excess = [[G[i][j] * (tau[i][j] - means[j]) * inverses[j] for j in range(N)] for i in range(N)]
    ln_gammas = [mean + _dot(row, xs) for mean, row in zip(means, excess, strict=True)]
    return G, list(map(mul, xs, inverses)), excess, ln_gammas


def _divided(ops: Ops, zs: _Values, u: _Values) -> tuple[list[list[Value]], list[Value], list[Value]]:
    """For u = ln(n_first / n_second): both liquids, their amounts, and d n_first / d u."""
    ratios = [ops.exp(value) for value in u]
    shares = [1 / (1 + ratio) for ratio in ratios]
    second = list(map(mul, zs, shares))
    first = list(map(mul, second, ratios))
    totals = [sum(first), sum(second)]
    return (
        [[n / total for n in ns] for ns, total in zip((first, second), totals, strict=True)],
        totals,
        list(map(mul, first, shares)),
    )


def _substitution(ops: Ops, given: _Values, u: _Values) -> list[Value]:
    """`given` holds the pairs, then the feed."""
    pairs, zs = given[: -len(u)], given[-len(u) :]
    phases, totals, _ = _divided(ops, zs, u)
    (first, second), ratio = (_excess(pairs, xs)[3] for xs in phases), ops.log(totals[0] / totals[1])
    return [ratio + b - a for a, b in zip(first, second, strict=True)]


def _newton(ops: Ops, given: _Values, u: _Values) -> list[Value]:
    """The next u; then whether it has converged, and whether it is at no minimum."""
    N = len(u)
    pairs, zs = given[:-N], given[-N:]
    phases, totals, s = _divided(ops, zs, u)
    ratio, M = ops.log(totals[0] / totals[1]), np.zeros((N, N)).tolist()
    g = [value - ratio for value in u]
    for xs, total, sign in zip(phases, totals, (1, -1), strict=True):
        G, shares, excess, ln_gammas = _excess(pairs, xs)
        weighted = [list(map(mul, row, shares)) for row in excess]
        half = [[excess[i][j] - _dot(weighted[i], G[j]) for j in range(N)] for i in range(N)]
        g = [a + b if sign > 0 else a - b for a, b in zip(g, ln_gammas, strict=True)]
        for i in range(N):
            for j in range(i + 1):
                M[i][j] = M[j][i] = M[i][j] + (half[i][j] + half[j][i] - 1) / total
    # Gauss's elimination. The matrix is similar to the Hessian, so that at a minimum every pivot is positive.
    rows = [[*(M[i][j] * s[j] + (i == j) for j in range(N)), g[i]] for i in range(N)]
    for i, j in combinations(range(N), 2):
        factor = rows[j][i] / rows[i][i]
        rows[j][i + 1 :] = [a - factor * b for a, b in zip(rows[j][i + 1 :], rows[i][i + 1 :], strict=True)]
    step: list[Value] = []
    for i in reversed(range(N)):
        step.insert(0, (rows[i][N] - _dot(rows[i][i + 1 : N], step)) / rows[i][i])
    size, least = reduce(ops.maximum, map(abs, step)), reduce(ops.minimum, [rows[i][i] for i in range(N)])
    length = 1.5 / ops.maximum(size, 1.5)
    return [*(value - length * change for value, change in zip(u, step, strict=True)), size < _CONVERGED, least < 0]


def _tie_line(ops: Ops, given: _Values, u: _Values) -> list[Value]:
    """Both liquids; then what a trial needs: their roots, ln of the activities, and their squared distance."""
    pairs, zs = given[: -len(u)], given[-len(u) :]
    first, second = _divided(ops, zs, u)[0]
    roots = [[ops.sqrt(x) for x in xs] for xs in (first, second)]
    ln_activities = [ops.log(x) + ln for x, ln in zip(first, _excess(pairs, first)[3], strict=True)]
    return [*first, *second, *roots[0], *roots[1], *ln_activities, 2 - 2 * _dot(*roots)]


def _trial(ops: Ops, given: _Values, xs: _Values) -> list[Value]:
    """A step of substitution; then whether it has run into one of the liquids, and whether it lay below them."""
    N = len(xs)
    pairs, (*line, distance) = given[: -3 * N - 1], given[-3 * N - 1 :]
    ln_amounts = [ln_a - ln for ln_a, ln in zip(line[2 * N :], _excess(pairs, xs)[3], strict=True)]
    amounts = [ops.exp(value) for value in ln_amounts]
    height = _dot(xs, [ops.log(x + TINY) - value for x, value in zip(xs, ln_amounts, strict=True)])
    total = sum(amounts)
    new = [n / total for n in amounts]
    roots = [ops.sqrt(x) for x in new]
    nearest = ops.maximum(_dot(roots, line[:N]), _dot(roots, line[N : 2 * N]))
    return [*new, 2 - 2 * nearest < _CAUGHT * distance, height < -1e-9]


class _Kernels(NamedTuple):
    substitution: Callable[..., Any]
    newton: Callable[..., Any]
    tie_line: Callable[..., Any]
    trial: Callable[..., Any]
    starts: list[list[float]]


@cache
def _kernels(N: int) -> dict[Ops, _Kernels]:
    pairs = 2 * N * (N - 1)
    traced = [unrolled(function, [pairs + N, N]) for function in (_substitution, _newton, _tie_line)]
    traced.append(unrolled(_trial, [pairs + 3 * N + 1, N]))
    members = [*([i] for i in range(N)), *combinations(range(N), 2), *[range(N)] * (N > 2)]
    starts = [[(i in group) / len(group) for i in range(N)] for group in members]
    return {ops: _Kernels(*(bind(ops) for bind in traced), starts) for ops in (ONE, MANY)}  # type: ignore[call-arg, arg-type]


def _settle_one(kernel: Callable[..., Any], given: _Values, state: _Values, limit: int) -> _Values | None:
    for _ in range(limit):
        *state, done, failed = kernel(given, state)
        if done or failed:
            return None if failed else state
    return None


def _settle_many(kernel: Callable[..., Any], given: Floats, start: Floats, limit: int) -> Floats:
    """Columns are states. One that does not settle is NaN."""
    result, state, columns = np.full_like(start, np.nan), start, np.arange(start.shape[1])
    going = np.ones(len(columns), bool)
    for _ in range(limit):
        *values, done, failed = kernel(given, state)
        state, done = np.array(values), done & ~failed & going
        result[:, columns[done]], going = state[:, done], going & ~(done | failed)
        if not going.any():
            break
        if going.mean() < 0.7:  # copying what is given costs as much as a step
            given, state, columns, going = given[:, going], state[:, going], columns[going], going[going]
    return result


def _first_guess(pairs: _Values, zs: _Values, ops: Ops) -> list[Value]:
    """The two components that shun each other most, by their amounts, make up the liquids."""
    N, half = len(zs), len(pairs) // 2
    G, tau = (dict(zip(permutations(range(N), 2), part, strict=True)) for part in (pairs[:half], pairs[half:]))
    dilute = {(i, j): tau[j, i] + tau[i, j] * G[i, j] for i, j in tau}  # ln gamma of i in j
    best, u = -1e300, [0.0] * N
    for i, j in combinations(range(N), 2):
        score = (dilute[i, j] + dilute[j, i] - 3) * ops.sqrt(ops.sqrt(zs[i] * zs[j]))
        better, ratio = score > best, ops.log(zs[i] / zs[j])
        best = ops.maximum(score, best)
        u = [ops.where(better, ratio + dilute.get((k, j), 0.0) - dilute.get((k, i), 0.0), u[k]) for k in range(N)]
    return u


def split_one(pairs: _Values, zs: Sequence[float]) -> tuple[_Values, _Values] | None:
    """The two liquids of one feed, if they are plain."""
    N, given = len(zs), [*pairs, *zs]
    kernels = _kernels(N)[ONE]
    try:
        u = _first_guess(pairs, zs, ONE)
        for _ in range(_SUBSTITUTIONS):
            u = kernels.substitution(given, u)
        if (found := _settle_one(kernels.newton, given, u, _NEWTON_STEPS)) is None:
            return None
        line = kernels.tie_line(given, found)
        first, second, given = line[:N], line[N : 2 * N], [*pairs, *line[2 * N :]]
        starts = [*kernels.starts, [(a + b) / 2 for a, b in zip(first, second, strict=True)]]
        stable = line[-1] > _APART and all(_settle_one(kernels.trial, given, xs, _TRIAL_STEPS) for xs in starts)
    except (ArithmeticError, ValueError):
        return None
    return (first, second) if stable else None


@np.errstate(all="ignore")
def split_many(unlike: _Values, zs: Floats) -> tuple[Bools, Floats]:
    """Which feeds (S, N) are plain, and their liquids (S, 2, N)."""
    N, kernels = zs.shape[1], _kernels(zs.shape[1])[MANY]
    pairs = np.array(unlike)
    given = np.concatenate([pairs, zs.T])
    u = _first_guess(list(pairs), list(given[-N:]), MANY)
    for _ in range(_SUBSTITUTIONS):
        u = kernels.substitution(given, u)
    line = np.array(kernels.tie_line(given, _settle_many(kernels.newton, given, np.array(u), _NEWTON_STEPS)))
    plain = line[-1] > _APART
    given = np.concatenate([pairs, line[2 * N :]])
    for start in [*(np.array(xs)[:, None] for xs in kernels.starts), (line[:N] + line[N : 2 * N]) / 2]:
        if not plain.any():
            break
        xs = np.broadcast_to(start, line[:N].shape)[:, plain]
        plain[plain] = np.isfinite(
            _settle_many(kernels.trial, given if plain.all() else given[:, plain], xs, _TRIAL_STEPS)[0]
        )
    return plain, line[: 2 * N].T.reshape(-1, 2, N)
