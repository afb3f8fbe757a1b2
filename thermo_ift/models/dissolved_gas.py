"""What a supercritical component, which has no tension to mix, does to a liquid's surface.

This is the project's own rule, after Macleod's, that a tension goes with the fourth power of a density.
Arrays have the components along their last axis.
"""

import numpy as np

from thermo_ift.numerics.arrays import Floats

GAS_RAMP = 0.1  # The span of T / Tc over which a component turns from a liquid of zero tension into a gas.
MACLEOD_EXPONENT = 4


def gas_character(reduced_T: Floats) -> Floats:
    """How far each component counts as a gas, from 0 at its critical temperature to 1.

    g_i = clip((T / Tc_i - 1) / GAS_RAMP, 0, 1)
    """
    return np.clip((reduced_T - 1) / GAS_RAMP, 0.0, 1.0)


def dilutions(reduced_T: Floats, volume_fractions: Floats, strength: float) -> Floats:
    """The share of the liquid's density that each gas takes away.

        d_i = g_i phi_i (1 + strength max(1 - Tc_i / T, 0))

    phi is the volume fraction. A gas counts the more, the further it is above its critical point, since the vapour
    that dissolves so much of it is dense too.
    """
    return gas_character(reduced_T) * volume_fractions * (1 + strength * np.maximum(1 - 1 / reduced_T, 0))


def remaining_tension(gas_dilutions: Floats) -> Floats:
    """The tension over that of the liquid without its gases.

    sigma / sigma_0 = max(1 - sum(d_i), 0)^4
    """
    return np.asarray(np.maximum(1 - gas_dilutions.sum(axis=-1), 0.0) ** MACLEOD_EXPONENT)
