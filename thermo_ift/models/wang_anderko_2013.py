"""Liquid-liquid tension from a tie line, in SI units.

Wang & Anderko, "Modeling Interfacial Tension in Liquid-Liquid Systems Containing Electrolytes" (2013).
A sequence has one entry a component; each value is a float, or an array over states.
"""

import math
from collections.abc import Iterable, Sequence
from functools import reduce

from thermo_ift.numerics.arrays import TINY, Value, ops_for
from thermo_ift.numerics.constants import AVOGADRO, R

T0 = 273.15  # K, eq 23

Interactions = Iterable[tuple[int, int, Value]]  # (i, j, k_ij): the effect of j on the volume of i


def interaction(k0: float, k1: float, T: Value) -> Value:
    """Eq 23: k at temperature T."""
    return k0 * ops_for(T).exp(k1 * (T - T0))


def interfacial_volumes(
    xs_alpha: Sequence[Value], xs_beta: Sequence[Value], volumes: Sequence[Value], k: Interactions
) -> list[Value]:
    """Eq 6."""
    enlarged = list(volumes)
    for i, j, k_ij in k:
        enlarged[i] = enlarged[i] + (xs_alpha[j] + xs_beta[j]) * k_ij * volumes[j]
    return enlarged


def molar_area(volume: Value) -> Value:
    """Eq 5, in m^2/mol."""
    return volume ** (2 / 3) * AVOGADRO ** (1 / 3)


def separation(xs_alpha: Sequence[Value], xs_beta: Sequence[Value]) -> Value:
    """1 - sum sqrt(x_alpha x_beta), the deficit in eq 4: 1 for pure phases, 0 at a critical point.

    Written as a sum of squares, which keeps its digits when the phases are nearly alike.
    """
    return sum((a**0.5 - b**0.5) ** 2 for a, b in zip(xs_alpha, xs_beta, strict=True)) / 2


def solve_tension(T: Value, xs_alpha: Sequence[Value], xs_beta: Sequence[Value], areas: Sequence[Value]) -> Value:
    """The root of eq 4, sum sqrt(x_alpha x_beta) exp(sigma A / RT) = 1; NaN if it is not found."""
    ops, deficit = ops_for(T), separation(xs_alpha, xs_beta)
    terms = [(ops.sqrt(a * b) + TINY, area / (R * T)) for a, b, area in zip(xs_alpha, xs_beta, areas, strict=True)]
    # The logarithm of the sum is convex, so Newton's method descends to the root from any upper bound.
    sigma = reduce(ops.minimum, [-ops.log(weight) / rate for weight, rate in terms])
    for _ in range(60):
        excess, slope = -deficit, 0.0
        for weight, rate in terms:
            growth = weight * ops.expm1(sigma * rate)
            excess, slope = excess + growth, slope + (growth + weight) * rate
        step = ops.log1p(excess) * (1 + excess) / slope
        sigma = sigma - step
        # Convergence is quadratic: a step of 1e-7 leaves an error near 1e-14.
        moving = abs(step) > 1e-7 * sigma + 1e-22
        if not ops.any(moving):
            break
    return ops.where(moving, math.nan, ops.maximum(sigma, 0.0))


def tension(
    T: Value, xs_alpha: Sequence[Value], xs_beta: Sequence[Value], volumes: Sequence[Value], k: Interactions
) -> Value:
    """Eqs 4-6: the tension in N/m, from the two compositions and the pure molar volumes."""
    areas = [molar_area(volume) for volume in interfacial_volumes(xs_alpha, xs_beta, volumes, k)]
    return solve_tension(T, xs_alpha, xs_beta, areas)
