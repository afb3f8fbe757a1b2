"""Henry's law for a gas in water or brine, and the water that a dense gas holds.

SI units. Each value is a float, or an array over states.
"""

import numpy as np

from thermo_ift.numerics.arrays import Value
from thermo_ift.numerics.constants import T_ROOM, R

WATER_VOLUME = 1.85e-5  # m^3/mol. Its change with T hardly matters in Poynting's factor.
_WILSON_SLOPE = 5.373
# A gas's activity coefficient in an organic solvent; and that of CO2 and its like in an ionic liquid, which dissolves
# far more of them. Both are assumed, and good to a factor of three.
IN_ORGANIC = 2.5
BONDING_IN_IONIC_LIQUID = 0.35


def ln_henry(a: Value, b: Value, c: Value, T: Value) -> Value:
    """The logarithm of Henry's constant in Pa, which is the fugacity over the mole fraction.

    ln H = a + b (T0 / T - 1) + c ln(T / T0),    T0 = 298.15 K
    """
    return a + b * (T_ROOM / T - 1) + c * np.log(T / T_ROOM)


def ln_poynting(volume: Value, P: Value, T: Value) -> Value:
    """What the pressure adds to ln H, by Krichevsky and Kasarnovsky's equation: V P / R T."""
    return volume * P / (R * T)


def ln_henry_in_organic(gamma: Value, Tc: Value, Pc: Value, omega: Value, T: Value) -> Value:
    """A rough ln H in any solvent but water: Wilson's vapour pressure, times a typical activity coefficient gamma."""
    return np.log(gamma * Pc) + _WILSON_SLOPE * (1 + omega) * (1 - Tc / T)


def ln_enhancement(attraction: Value, density: Value, P: Value, T: Value) -> Value:
    """The logarithm of water's partial pressure in a gas, over its vapour pressure.

        ln E = V_water P / R T + B rho (T0 / T)^2

    B is how strongly the gas attracts water, [m^3/mol], and rho is the gas's molar density.
    """
    return ln_poynting(WATER_VOLUME, P, T) + attraction * density * (T_ROOM / T) ** 2
