"""Surface tension of a mixture of solvents.

Wang, Anderko & Young (2011), section 2. A sequence has one entry a component; each value is a float, or an
array over states.
"""

from collections.abc import Iterable, Sequence
from operator import mul

from thermo_ift.numerics.arrays import Value


def surface_fractions(xs: Sequence[Value], tau: Sequence[Sequence[Value]]) -> list[Value]:
    """Eq 3, whose fractions satisfy eq 2. tau[i][i] is one."""
    shares = [x / sum(map(mul, xs, row)) for x, row in zip(xs, tau, strict=True)]
    return [x * sum(map(mul, shares, column)) for x, column in zip(xs, zip(*tau, strict=True), strict=True)]


def tension(surface: Sequence[Value], tensions: Sequence[Value], k: Iterable[tuple[int, int, Value]]) -> Value:
    """Eqs 4 and 5, as eq 1 plus a term for each pair (i, j, k_ij), which is listed once."""
    sigma = sum(map(mul, surface, tensions))
    for i, j, k_ij in k:
        sigma = sigma + surface[i] * surface[j] * (tensions[i] + tensions[j]) * k_ij
    return sigma


def binary_tension(x1: Value, tensions: Sequence[Value], taus: Value, k: Value) -> Value:
    """`taus` holds tau_12 and tau_21."""
    return tension(surface_fractions([x1, 1 - x1], [[1.0, taus[0]], [taus[1], 1.0]]), tensions, [(0, 1, k)])
