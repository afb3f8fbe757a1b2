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
    """Eqs S3 and S2: the tension and the monolayer's mole fractions. `coverage` is in mol/m^2."""
    ops, scale = ops_for(T), R * T * coverage
    exponents = [ops.log(a + TINY) - tension / scale for a, tension in zip(activities, tensions, strict=True)]
    largest = reduce(ops.maximum, exponents)
    terms = [ops.exp(exponent - largest) for exponent in exponents]
    total = sum(terms)
    return -scale * (largest + ops.log(total)), [term / total for term in terms]


def linear_mole(xs: Sequence[Value], tensions: Sequence[Value]) -> Value:
    """Eq S9."""
    return sum(x * tension for x, tension in zip(xs, tensions, strict=True))


def linear_volume(other_fractions: Sequence[Value], ternary_tensions: Sequence[Value]) -> Value:
    """Eq S13, summed over j != i.

    `ternary_tensions` are those of the common component i with each other one, at the volume fraction
    that i has in the whole blend. `other_fractions` are the others' volume fractions.
    """
    return linear_mole(other_fractions, ternary_tensions) / sum(other_fractions)


def volume_fractions(xs: Sequence[Value], volumes: Sequence[Value]) -> list[Value]:
    """Eq S14."""
    total = linear_mole(xs, volumes)
    return [x * volume / total for x, volume in zip(xs, volumes, strict=True)]
