"""Surface tension of a mixture of solvents.

Wang, Anderko & Young (2011), section 2. A sequence has one entry a component; each value is a float, or an
array over states.
"""

from collections.abc import Iterable, Sequence
from operator import mul

from thermo_ift.numerics.arrays import Value


def surface_fractions(xs: Sequence[Value], tau: Sequence[Sequence[Value]]) -> list[Value]:
    """Return the surface's mole fractions (eq 3), which sum to one (eq 2). tau[i][i] is one.

    x_i,surface = x_i sum over j of [x_j tau_ji / (sum over l of x_l tau_jl)]
    """
    shares = [x / sum(map(mul, xs, row)) for x, row in zip(xs, tau, strict=True)]
    columns = zip(*tau, strict=True)
    return [x * sum(map(mul, shares, column)) for x, column in zip(xs, columns, strict=True)]


def tension(surface: Sequence[Value], tensions: Sequence[Value], k: Iterable[tuple[int, int, Value]]) -> Value:
    """Return the tension from the surface's mole fractions and the pure tensions (eqs 4 and 5).

    sigma = sum x_i sigma_i + sum over the pairs of x_i x_j (sigma_i + sigma_j) k_ij

    The first sum is eq 1. `k` lists each pair once, as (i, j, k_ij).
    """
    sigma = sum(map(mul, surface, tensions))
    for i, j, k_ij in k:
        sigma = sigma + surface[i] * surface[j] * (tensions[i] + tensions[j]) * k_ij
    return sigma


def binary_tension(x1: Value, tensions: Sequence[Value], taus: Value, k: Value) -> Value:
    """Return the tension of a binary at the bulk mole fraction x1 (eqs 3 to 5). `taus` holds tau_12 and tau_21."""
    tau = [[1.0, taus[0]], [taus[1], 1.0]]
    surface = surface_fractions([x1, 1 - x1], tau)
    return tension(surface, tensions, [(0, 1, k)])
