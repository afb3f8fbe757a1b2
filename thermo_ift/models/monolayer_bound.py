"""The monolayer bound: a blend of oils against water has no higher a tension than its ideal monolayer.

This is the project's own rule. A little polar oil in a plain one lowers the tension far more than any k in Wang &
Anderko's eq 6 can show, while the monolayer of Yoon, Oostrom & Werth 2009 follows it.

SI units. Each value is a float, or an array over states.
"""

from collections.abc import Sequence

from thermo_ift.numerics.arrays import Value, ops_for

FULL_OIL_TENSION = 1e-3  # N/m. An oil with less than this against water is close to mixing with it.


def oil_character(tension_against_water: Value) -> Value:
    """How far a component counts as an oil, from 0 to 1. It fades out of the blend as its gap with water closes.

    c_i = min(sigma_i / FULL_OIL_TENSION, 1)
    """
    return ops_for(tension_against_water).minimum(tension_against_water / FULL_OIL_TENSION, 1.0)


def bounded(sigma: Value, monolayer: Value, water_fraction: Value, oil_characters: Sequence[Value]) -> Value:
    """The tension once the bound is applied.

        sigma_bounded = sigma - b x_w max(sigma - sigma_monolayer, 0),    b = clip(sum(c_i) - 1, 0, 1)

    x_w is the mole fraction of water in the aqueous liquid, since the monolayer is against pure water. b turns the
    bound on smoothly as a second oil appears.
    """
    ops = ops_for(sigma)
    is_blend = ops.minimum(ops.maximum(sum(oil_characters) - 1, 0.0), 1.0)
    return sigma - is_blend * water_fraction * ops.maximum(sigma - monolayer, 0.0)
