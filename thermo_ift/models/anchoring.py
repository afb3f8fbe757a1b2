"""Anchoring: a mixture's tension is scaled so that each binary in it has its best known tension.

This is the project's own extension of Wang & Anderko 2013. Their equation is very sensitive to the mutual solubilities,
so that a liquid model which misses those also misses the binary's tension. Scaling every molar area by one factor
divides the root of their eq 4 by that factor, and anchoring chooses it from the binaries.

SI units. Each value is a float, or an array over states.
"""

from collections.abc import Iterable, Sequence

from thermo_ift.numerics.arrays import TINY, Value, ops_for


def separation(first: Sequence[Value], second: Sequence[Value], i: int, j: int) -> Value:
    """How far components i and j lie on opposite sides of the interface, from 0 to 1.

        s_ij = (x'_i x''_j - x'_j x''_i)^2

    x' and x'' are the mole fractions in the `first` and the `second` phase.
    """
    return (first[i] * second[j] - first[j] * second[i]) ** 2


def pair_weight(own: Value, best: Value, pair_separation: Value) -> Value:
    """The weight of a pair in the interface. A pair's share is its weight over the sum of all the weights.

        w_ij = sqrt(sigma_own sigma_best) s_ij

    sigma_own is the binary's tension under the liquid model in use, and sigma_best its best known tension.
    """
    return ops_for(own).sqrt(own * best) * pair_separation


def anchored(sigma: Value, pairs: Iterable[tuple[Value, Value, Value]]) -> Value:
    """The anchored tension, from the bare one and each pair's share f, sigma_own and sigma_best.

        sigma_anchored = sigma * product over pairs of (sigma_best / sigma_own)^f

    For a binary f is one and sigma is sigma_own, so that the result is sigma_best.
    """
    ops = ops_for(sigma)
    ln_factor = 0.0
    for share, own, best in pairs:
        ln_factor = ln_factor + share * ops.log((best + TINY) / (own + TINY))
    return sigma * ops.exp(ln_factor)
