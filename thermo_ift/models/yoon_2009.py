"""A blend of organic liquids against water, from each liquid's own tension against water, in SI units.

Yoon, Oostrom & Werth, "Estimation of Interfacial Tension between Organic Liquid Mixtures and Water" (2009),
Supporting Information. A sequence has one entry an organic liquid; each value is a float, or an array over states.
"""

from collections.abc import Sequence
from functools import reduce

from thermo_ift.numerics.arrays import TINY, Value, ops_for
from thermo_ift.numerics.constants import R


def monolayer(
    T: Value, activities: Sequence[Value], tensions: Sequence[Value], coverage: Value
) -> tuple[Value, list[Value]]:
    """Return the tension (eq S3) and the monolayer's mole fractions (eq S2). `coverage` is in mol/m^2.

    sigma = -RT coverage ln(sum a_i exp(-sigma_i / (RT coverage)))

    Each mole fraction is that component's share of the sum.
    """
    ops = ops_for(T)
    scale = R * T * coverage
    exponents = [ops.log(a + TINY) - tension / scale for a, tension in zip(activities, tensions, strict=True)]
    largest = reduce(ops.maximum, exponents)  # factored out, so that the sum cannot underflow
    terms = [ops.exp(exponent - largest) for exponent in exponents]
    total = sum(terms)
    return -scale * (largest + ops.log(total)), [term / total for term in terms]


def linear_mole(xs: Sequence[Value], tensions: Sequence[Value]) -> Value:
    """Return the mole-fraction mean of the tensions: sum x_i sigma_i (eq S9)."""
    return sum(x * tension for x, tension in zip(xs, tensions, strict=True))


def linear_volume(other_fractions: Sequence[Value], ternary_tensions: Sequence[Value]) -> Value:
    """Return the tension of a blend from ternary curves: sum phi_j sigma_ij / sum phi_j, over j != i (eq S13).

    `ternary_tensions` holds sigma_ij: the tension against water of the common component i with each other one, at the
    volume fraction that i has in the whole blend. `other_fractions` holds the others' volume fractions phi_j.
    """
    return linear_mole(other_fractions, ternary_tensions) / sum(other_fractions)


def volume_fractions(xs: Sequence[Value], volumes: Sequence[Value]) -> list[Value]:
    """Return the volume fractions x_i v_i / sum x_j v_j (eq S14)."""
    total = linear_mole(xs, volumes)
    return [x * volume / total for x, volume in zip(xs, volumes, strict=True)]
