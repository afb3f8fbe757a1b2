"""A fast split of a feed under NRTL, for tie lines that are far from a plait point and from a third liquid.

It is the general `split` with its steps in another order. A tie line is found first, and every trial liquid must then
converge to one of its two ends. Any feed whose tie line it cannot show to be stable is left to `split`.

`pairs` is what `PairwiseNRTL.unlike_pairs` returns. The arithmetic is in `kernels`.
"""

from collections.abc import Sequence
from functools import cache
from itertools import combinations, permutations

import numpy as np

from thermo_ift.bulk.equilibrium._unrolled.kernels import Values, kernels_for
from thermo_ift.bulk.equilibrium._unrolled.tracing import Kernel
from thermo_ift.numerics.arrays import MANY, ONE, Bools, Floats, Ops, Value

MOST_COMPONENTS = 8  # The generated code grows with the cube of their number.

_SUBSTITUTIONS = 2  # They come before Newton's method.
_MAX_NEWTON_ITERATIONS = 14
_MAX_TRIAL_ITERATIONS = 40
_LEAST_DISTANCE = 0.01  # Two liquids that are closer, in sum((sqrt(x) - sqrt(y))^2), are left to the general split.
_MISCIBLE_LN_GAMMAS = 3  # Assumed. A pair whose two ln gamma at infinite dilution sum to less is unlikely to split.
_COMPACT_BELOW = 0.7  # Dropping the finished states costs as much as a step, so it waits until this fraction is left.


def split_one(pairs: Values, zs: Sequence[float]) -> tuple[Values, Values] | None:
    """Return the mole fractions of the two liquids of one feed, or None if the general split must decide."""
    N = len(zs)
    kernels = kernels_for(N, ONE)
    with_feed = [*pairs, *zs]
    try:
        u = _first_guess(pairs, zs, ONE)
        for _ in range(_SUBSTITUTIONS):
            u = kernels.substitution(with_feed, u)
        root = _iterate_one(kernels.newton, with_feed, u, _MAX_NEWTON_ITERATIONS)
        if root is None:
            return None

        tie_line = kernels.tie_line(with_feed, root)
        first = tie_line[:N]
        second = tie_line[N : 2 * N]
        distance = tie_line[-1]
        if not distance > _LEAST_DISTANCE:
            return None

        with_plane = [*pairs, *tie_line[2 * N :]]
        midpoint = [(x + y) / 2 for x, y in zip(first, second, strict=True)]
        for start in (*_trial_starts(N), midpoint):
            if _iterate_one(kernels.trial, with_plane, start, _MAX_TRIAL_ITERATIONS) is None:
                return None
    except (ArithmeticError, ValueError):  # Floats raise these where arrays would give NaN.
        return None
    return first, second


@np.errstate(all="ignore")
def split_many(unlike: Values, zs: Floats) -> tuple[Bools, Floats]:
    """Return which feeds (S, N) have a stable tie line, and its two liquids (S, 2, N). `unlike` holds the pairs."""
    N = zs.shape[1]
    kernels = kernels_for(N, MANY)
    pairs = np.array(unlike)
    with_feed = np.concatenate([pairs, zs.T])
    u = _first_guess(list(pairs), list(with_feed[-N:]), MANY)
    for _ in range(_SUBSTITUTIONS):
        u = kernels.substitution(with_feed, u)
    roots = _iterate_many(kernels.newton, with_feed, np.array(u), _MAX_NEWTON_ITERATIONS)

    tie_lines = np.array(kernels.tie_line(with_feed, roots))
    first = tie_lines[:N]
    second = tie_lines[N : 2 * N]
    accepted = tie_lines[-1] > _LEAST_DISTANCE

    with_plane = np.concatenate([pairs, tie_lines[2 * N :]])
    fixed_starts = [np.array(xs)[:, None] for xs in _trial_starts(N)]
    for start in (*fixed_starts, (first + second) / 2):
        if not accepted.any():
            break
        given = with_plane if accepted.all() else with_plane[:, accepted]
        xs = np.broadcast_to(start, first.shape)[:, accepted]
        trials = _iterate_many(kernels.trial, given, xs, _MAX_TRIAL_ITERATIONS)
        accepted[accepted] = np.isfinite(trials[0])
    return accepted, tie_lines[: 2 * N].T.reshape(-1, 2, N)


def _first_guess(pairs: Values, zs: Values, ops: Ops) -> list[Value]:
    """Return u for a split between the least miscible pair of components, weighted by their amounts.

    Each component is distributed as it would be at infinite dilution between those two as pure liquids.
    """
    N = len(zs)
    half = len(pairs) // 2
    G = dict(zip(permutations(range(N), 2), pairs[:half], strict=True))
    tau = dict(zip(permutations(range(N), 2), pairs[half:], strict=True))
    dilute = {(i, j): tau[j, i] + tau[i, j] * G[i, j] for i, j in tau}  # ln gamma of a trace of i in j
    best_score = -np.inf
    u = [0.0] * N
    for i, j in combinations(range(N), 2):
        score = (dilute[i, j] + dilute[j, i] - _MISCIBLE_LN_GAMMAS) * ops.sqrt(ops.sqrt(zs[i] * zs[j]))
        is_best = score > best_score
        best_score = ops.maximum(score, best_score)
        ln_phase_ratio = ops.log(zs[i] / zs[j])
        u = [
            ops.where(is_best, ln_phase_ratio + dilute.get((k, j), 0.0) - dilute.get((k, i), 0.0), u[k])
            for k in range(N)
        ]
    return u


@cache
def _trial_starts(N: int) -> list[list[float]]:
    """Return each pure component, equal parts of each pair, and equal parts of all."""
    groups = [*combinations(range(N), 1), *combinations(range(N), 2)]
    if N > 2:
        groups.append(tuple(range(N)))
    return [[1 / len(group) if i in group else 0.0 for i in range(N)] for group in groups]


def _iterate_one(kernel: Kernel, given: Values, unknowns: Values, max_iterations: int) -> Values | None:
    """Return the unknowns once the kernel says that they have converged, or None if they fail or never converge."""
    for _ in range(max_iterations):
        *unknowns, converged, failed = kernel(given, unknowns)
        if failed:
            return None
        if converged:
            return unknowns
    return None


def _iterate_many(kernel: Kernel, given: Floats, start: Floats, max_iterations: int) -> Floats:
    """Return the same as `_iterate_one` for arrays with one column for each state, with NaN in place of None."""
    results = np.full_like(start, np.nan)
    unknowns = start
    columns = np.arange(start.shape[1])
    active = np.ones(len(columns), bool)
    for _ in range(max_iterations):
        *values, converged, failed = kernel(given, unknowns)
        unknowns = np.array(values)
        succeeded = converged & ~failed & active
        results[:, columns[succeeded]] = unknowns[:, succeeded]
        active &= ~(succeeded | failed)
        if not active.any():
            break
        if active.mean() < _COMPACT_BELOW:
            given = given[:, active]
            unknowns = unknowns[:, active]
            columns = columns[active]
            active = active[active]
    return results
