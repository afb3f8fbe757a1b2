"""The estimate of the interaction parameter k of two liquids that split, and how a pair's k fades in a mixture.

These equations are this project's own, and not a paper's. k is the parameter of eq 6 of Wang & Anderko (2013).
Each value is a float, or an array over states, in SI units.

The estimate grows as the two liquids become alike. That is measured by their separation H = 1 - sum sqrt(x' x''),
which is 1 for pure phases and 0 at a critical point.
"""

import numpy as np

from thermo_ift.numerics.arrays import Ops, Value
from thermo_ift.numerics.constants import T_ROOM

MIN_SEPARATION = 0.02  # This floor on H keeps k finite at a critical point, where the tension vanishes whatever k is.
FADING_WIDTH = 10.0  # K. A pair's k falls to zero over this distance from its miscibility gap; assumed.
LARGEST_OIL_K = 1.5  # Water enlarges no oil by a larger k.


def estimate_with_water(
    T: Value, separation: Value, organic_volume: Value, added_volume: float, power: float, slope: float
) -> Value:
    """Return the estimate of k for an organic liquid and water.

        k v = c H^-n exp(s (T - 298.15 K))

    v is the organic liquid's molar volume, so that k v is what it adds to the interfacial volume of water. H is the
    `separation`. The fitted coefficients are c (`added_volume`, in m^3/mol), n (`power`) and s (`slope`, in 1/K).
    """
    at_room_temperature = added_volume / np.maximum(separation, MIN_SEPARATION) ** power
    return at_room_temperature * np.exp(slope * (T - T_ROOM)) / organic_volume


def estimate_without_water(separation: Value, coefficient: float) -> Value:
    """Return the estimate of k for two organic liquids.

        k = c / H

    H is the `separation`, and c is the fitted `coefficient`.
    """
    return coefficient / np.maximum(separation, MIN_SEPARATION)


def fading_factor(ops: Ops, T: Value, T_low: float, T_high: float) -> Value:
    """Return the factor f on the k of a pair that splits by itself from `T_low` to `T_high`.

        f = max(1 - d / 10 K, 0)

    d is the distance of T from that range, and is zero within it.
    """
    distance = ops.maximum(ops.maximum(T_low - T, T - T_high), 0.0)
    return ops.maximum(1 - distance / FADING_WIDTH, 0.0)


def diluted_k(ops: Ops, k: Value, dry_fraction: Value) -> Value:
    """Return the k by which water enlarges a compound that is only a part of the organic liquid.

        k_mixture = k - (1 - y) max(k - 1.5, 0)

    y (`dry_fraction`) is the compound's mole fraction in the organic liquid, on a water-free basis. So the part of k
    beyond that of an oil counts only as far as the compound makes up that liquid.
    """
    return k - (1 - dry_fraction) * ops.maximum(k - LARGEST_OIL_K, 0.0)
