"""Michelsen's tangent-plane test: could another liquid lower the Gibbs energy of this one?"""

from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.activity.models import Isotherms
from thermo_ift.numerics.arrays import Floats, Ints, normalized
from thermo_ift.numerics.descent import Local, curvature, descend

_BLENDS_FOLLOWED = 4


class Trials(NamedTuple):
    """Trial liquids of shape (S, K, N) and their distances from the tangent plane; below zero is unstable."""

    xs: Floats
    distances: Floats


def search(liquid: Isotherms, zs: Floats, others: Floats | None = None) -> Trials:
    """Minimise the tangent-plane distance from each pure component, the softest direction and some blends.

    `others`, of shape (S, K, N), are further blends.
    """
    ln_gammas, slopes = liquid.with_slopes(zs[:, None])
    starts, blends = _starts(zs, slopes[:, 0]), _blends(zs)
    if others is not None:
        blends = np.concatenate([blends, others], axis=1)
    ln_K = ln_gammas - liquid.ln_gammas(np.concatenate([starts, blends], axis=1))
    ln_K, of_blends = ln_K[:, : starts.shape[1]], ln_K[:, starts.shape[1] :]
    promising = np.argsort(-_trial(zs[:, None], of_blends)[1], axis=1)[:, :_BLENDS_FOLLOWED]
    ln_K = np.concatenate([ln_K, of_blends[np.arange(len(zs))[:, None], promising]], axis=1)
    return search_from(liquid, zs, ln_gammas, ln_gammas - liquid.ln_gammas(_trial(zs[:, None], ln_K)[0]))


def search_from(liquid: Isotherms, zs: Floats, ln_gammas: Floats, ln_K: Floats) -> Trials:
    """From the compositions z K, of shape (S, K, N). `ln_gammas` (S, 1, N) are those of `zs`."""
    S, K, N = ln_K.shape
    # Scaling the amounts to a sum of one changes no composition, and saves the steps that would do it.
    ln_K = ln_K - _trial(zs[:, None], ln_K)[1][..., None]

    def evaluate(ln_K: Floats, rows: Ints) -> Local:
        states = rows // K
        xs, ln_total = _trial(zs[states], ln_K)
        ln_trial, trial_slopes = liquid.take(states).with_slopes(xs[:, None])
        g = ln_K - ln_total[:, None] + ln_trial[:, 0] - ln_gammas[states, 0]
        distance = (xs * g).sum(axis=1)
        return Local(distance, g - distance[:, None], trial_slopes[:, 0], xs)

    ln_K, distances, _ = descend(evaluate, ln_K.reshape(-1, N), 1e-6, 80)
    xs = _trial(zs[:, None], ln_K.reshape(S, K, N))[0]
    return Trials(xs, distances.reshape(S, K))


def _trial(zs: Floats, ln_K: Floats) -> tuple[Floats, Floats]:
    """The composition proportional to z K, and the logarithm of the sum of z K."""
    amounts = zs * np.exp(np.minimum(ln_K, 700.0))
    total = amounts.sum(axis=-1)
    return amounts / total[..., None], np.log(total)


def _starts(zs: Floats, slopes: Floats) -> Floats:
    present = (zs > 0).astype(float)
    pure = np.where(present[:, :, None] > 0, np.eye(zs.shape[1]), zs[:, None])
    # Near a plait point the second liquid lies close by, along the direction of least curvature.
    softest = np.linalg.eigh(curvature(np.nan_to_num(slopes), zs))[1][:, :, 0]
    nearby = (np.sqrt(zs)[:, None] + np.array([[0.12], [-0.12]]) * (softest * present)[:, None]) ** 2
    return np.concatenate([pure, normalized(nearby)], axis=1)


def _blends(zs: Floats) -> Floats:
    """Equal parts of each pair, and of all. A liquid rich in no one component is found from these."""
    N = zs.shape[1]
    first, second = np.triu_indices(N, 1)
    parts = np.eye(N)[first] + np.eye(N)[second]
    parts = np.vstack([parts, np.ones(N)]) if N > 2 else parts
    return normalized(parts * (zs > 0)[:, None] + 1e-9 * zs[:, None])
