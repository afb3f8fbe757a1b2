"""The effect of solutes on a tension: Wang, Anderko & Young 2011, eqs 16-19; Wang & Anderko 2013, eqs 21, 22 and 24.

SI units, with activities on the mole-fraction scale. Each value is a float, or an array over states.
"""

from collections.abc import Hashable, Sequence

import numpy as np

from thermo_ift.numerics.arrays import Value
from thermo_ift.numerics.constants import R


def at_temperature(coefficients: Sequence[float], T: Value) -> Value:
    """Eqs 18 and 19, or 24a and 24b: Gamma or K from its constant, its term in 1 / T and its term in T."""
    return sum(c * T**power if power else c for c, power in zip(coefficients, (0, -1, 1), strict=False))


def cation_exponent(z_i: int, z_k: int) -> float:
    """Of the first species in eq 21, so that a cation and an anion give their salt's mean activity.

    The paper prints the two weights the other way round, which would make the result depend on how a salt's
    activity is divided between its ions.
    """
    return abs(z_k) / (abs(z_i) + abs(z_k)) if z_i and z_k else 0.5


def pair_activity(a_i: Value, a_k: Value, exponent: float) -> Value:
    """Eq 21; with an exponent of one half, eq 16."""
    return np.sqrt(a_i * a_k) if exponent == 0.5 else a_i**exponent * a_k ** (1 - exponent)


def solvent_weight(x_m: Value, x_n: Value, alike: bool) -> Value:
    """The factor of eqs 17a and 22. Two different solvents count as (m, n) and as (n, m)."""
    return x_m if alike else 2 * np.sqrt(x_m * x_n)


def increments(T: Value, Gammas: Sequence[Value], Kas: Sequence[Value], partners: Sequence[Hashable]) -> list[Value]:
    """The terms of eq 17 or 20, one for each pair, from Gamma and K times a. Pairs with one partner k compete."""
    terms = []
    for n, (Gamma, Ka, partner) in enumerate(zip(Gammas, Kas, partners, strict=True)):
        rivals = sum(other for j, other in enumerate(Kas) if j != n and partners[j] == partner)
        terms.append(-R * T * Gamma * np.log1p(Ka / (1 + rivals)))
    return terms


def rise(
    T: Value,
    Gamma: Sequence[float],
    K: Sequence[float],
    activity: Value,
    T_range: tuple[float, float] = (0.0, np.inf),
) -> Value:
    """The rise in tension from one pair of species by itself, [N/m].

        rise = -R T Gamma ln(1 + K a)

    Gamma and K are given by their coefficients. For those, T is clamped to the nearest end of `T_range`.
    """
    clamped = np.clip(T, *T_range)
    return increments(T, [at_temperature(Gamma, clamped)], [at_temperature(K, clamped) * activity], [None])[0]
