"""Michelsen's tangent-plane test: could a second liquid lower the Gibbs energy of this one?

A trial liquid x is written as z K, normalised, where z is the liquid under test. Its distance from the tangent plane at
z is sum(x (ln a(x) - ln a(z))). If any trial has a negative distance, z is unstable.
"""

from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.activity.models import Isotherms
from thermo_ift.numerics.arrays import MAX_EXPONENT, Floats, Ints, normalized
from thermo_ift.numerics.descent import Local, curvature, descend

_BLENDS_FOLLOWED = 4  # Only this many of the blends, the most promising, are minimised.
_NEARBY_SHIFTS = np.array([[0.12], [-0.12]])  # in sqrt(x), to either side of the liquid under test
_TRACE_OF_FEED = 1e-9  # It is added to each blend, so that a blend of two absent components is not empty.
_TOLERANCE = 1e-6  # in ln K
_MAX_ITERATIONS = 80


class Trials(NamedTuple):
    """Trial liquids (S, K, N), and their distances (S, K) from the tangent plane, over RT."""

    xs: Floats
    distances: Floats


def search(liquid: Isotherms, zs: Floats, others: Floats | None = None) -> Trials:
    """Return local minima of the tangent-plane distance, for the liquids `zs` of shape (S, N).

    The search starts from each pure component, from two liquids close to z, and from the most promising blends.
    `others`, of shape (S, K, N), are further blends to choose from.
    """
    ln_gammas, slopes = liquid.with_slopes(zs[:, None])
    starts = np.concatenate([_pure_liquids(zs), _nearby_liquids(zs, slopes[:, 0])], axis=1)
    blends = _blends(zs)
    if others is not None:
        blends = np.concatenate([blends, others], axis=1)

    # After one step of successive substitution, a larger sum(z K) promises a lower distance.
    ln_K = ln_gammas - liquid.ln_gammas(np.concatenate([starts, blends], axis=1))
    ln_K_starts = ln_K[:, : starts.shape[1]]
    ln_K_blends = ln_K[:, starts.shape[1] :]
    _, ln_sums = _trial(zs[:, None], ln_K_blends)
    promising = np.argsort(-ln_sums, axis=1)[:, :_BLENDS_FOLLOWED]
    states = np.arange(len(zs))[:, None]
    ln_K = np.concatenate([ln_K_starts, ln_K_blends[states, promising]], axis=1)

    substituted, _ = _trial(zs[:, None], ln_K)
    return search_from(liquid, zs, ln_gammas, ln_gammas - liquid.ln_gammas(substituted))


def search_from(liquid: Isotherms, zs: Floats, ln_gammas: Floats, ln_K: Floats) -> Trials:
    """Return the local minima of the tangent-plane distance that are reached from the starts ln K (S, K, N).

    `ln_gammas`, of shape (S, 1, N), are those of `zs`.
    """
    S, K, N = ln_K.shape
    # Scaling the amounts to a sum of one changes no composition, and saves the steps that would do it.
    _, ln_sums = _trial(zs[:, None], ln_K)
    start = ln_K - ln_sums[..., None]

    def evaluate(ln_K: Floats, rows: Ints) -> Local:
        states = rows // K
        xs, ln_sum = _trial(zs[states], ln_K)
        trial_ln_gammas, trial_slopes = liquid.take(states).with_slopes(xs[:, None])
        above_plane = ln_K - ln_sum[:, None] + trial_ln_gammas[:, 0] - ln_gammas[states, 0]
        distance = (xs * above_plane).sum(axis=1)
        return Local(distance, above_plane - distance[:, None], trial_slopes[:, 0], xs)

    minima, distances, _ = descend(evaluate, start.reshape(-1, N), _TOLERANCE, _MAX_ITERATIONS)
    xs, _ = _trial(zs[:, None], minima.reshape(S, K, N))
    return Trials(xs, distances.reshape(S, K))


def _trial(zs: Floats, ln_K: Floats) -> tuple[Floats, Floats]:
    """Return the composition proportional to z K, and ln(sum(z K))."""
    amounts = zs * np.exp(np.minimum(ln_K, MAX_EXPONENT))
    total = amounts.sum(axis=-1)
    return amounts / total[..., None], np.log(total)


def _pure_liquids(zs: Floats) -> Floats:
    """Return each pure component (S, N, N), with z itself in the place of one that is absent."""
    return np.where(zs[:, :, None] > 0, np.eye(zs.shape[1]), zs[:, None])


def _nearby_liquids(zs: Floats, slopes: Floats) -> Floats:
    """Return two liquids (S, 2, N) along the direction of least curvature, where one lies near a plait point."""
    _, eigenvectors = np.linalg.eigh(curvature(np.nan_to_num(slopes), zs))
    direction = eigenvectors[:, :, 0] * (zs > 0)
    return normalized((np.sqrt(zs)[:, None] + _NEARBY_SHIFTS * direction[:, None]) ** 2)


def _blends(zs: Floats) -> Floats:
    """Return equal parts of each pair of components, and of all. These lead to a liquid rich in no one component."""
    N = zs.shape[1]
    first, second = np.triu_indices(N, 1)
    parts = np.eye(N)[first] + np.eye(N)[second]
    if N > 2:
        parts = np.vstack([parts, np.ones(N)])
    return normalized(parts * (zs > 0)[:, None] + _TRACE_OF_FEED * zs[:, None])
