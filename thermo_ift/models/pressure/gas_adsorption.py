"""How far a gas under pressure lowers the tension of a liquid that it hardly dissolves in, such as water.

This is the project's own equation. It joins two limits. A thin gas adsorbs by Henry's law, and by Gibbs's equation
takes H rho R T off the tension. A gas that is as dense as a liquid takes off a limit D. The exponential between the two
is empirical, and so the equation is not a true isotherm of each gas's adsorption.

SI units. Each value is a float, or an array over states.
"""

import numpy as np

from thermo_ift.numerics.arrays import Floats, Value
from thermo_ift.numerics.constants import T_ROOM, R

WATER_TENSION = 0.07197  # N/m at 25 C, to which the limits D refer
_NEGLIGIBLE_TENSION = 1e-15  # N/m. It keeps a ratio finite above water's critical point.
LIQUID_PACKING = 0.55  # Peng-Robinson's b rho of a liquefied gas, to which the limits D refer too

# Carbon dioxide on Peng-Robinson's equation: its fugacity and its liquid's packing at saturation.
_CO2_TC = 304.13  # K
_CO2_CRITICAL_FUGACITY = 4.75e6  # Pa
_CO2_FUGACITY_SLOPE = 5.05
_CRITICAL_PACKING = 0.253
_PACKING_AMPLITUDE = 1.1
# The film of liquid CO2 that forms just before it condenses. Both are chosen, and not fitted: they hold the step at
# condensation to about the tension of CO2 itself, which by the balance of three interfaces is its upper bound.
_FILM_SHARE = 0.8
_FILM_EXPONENT = 24


def henry_slope(slope_at_25C: Value, energy: Value, T: Value) -> Value:
    """Henry's constant of adsorption, which is the first slope -d sigma / dP, [m].

        H = H_298 (exp(e / T) - 1) / (exp(e / 298.15 K) - 1)

    e is the energy of adsorption over the gas constant, [K].
    """
    return slope_at_25C * np.expm1(energy / T) / np.expm1(energy / T_ROOM)


def limit_on_water(limit: Value, densification: Value, packing: Value, water_tension: Value) -> Value:
    """The most that a gas takes off the tension of water, [N/m].

        D = (D_298 + c (b rho - 0.55)) sigma_water(T) / 71.97 mN/m

    A denser gas adheres to the water better, by the coefficient c.
    """
    return (limit + densification * (packing - LIQUID_PACKING)) * water_tension / WATER_TENSION


def limit_on_other_liquid(on_water: Value, tension: Value, adhesion: float) -> Value:
    """The same for a liquid whose own tension is sigma_0. It is never more than that.

    D' = sigma_0 (1 - exp(-g D / sigma_0))
    """
    return -tension * np.expm1(-adhesion * on_water / (tension + _NEGLIGIBLE_TENSION))


def packing_at_interface(packing: Floats, co2_fugacity: Floats, T: Floats) -> Floats:
    """The gas's packing as the interface feels it: a film of liquid CO2 forms as its fugacity nears saturation.

    b rho' = b rho + 0.8 a^24 max(b rho_liquid - b rho, 0),    a = min(f / f_saturated, 1)
    """
    saturated = _CO2_CRITICAL_FUGACITY * np.exp(_CO2_FUGACITY_SLOPE * (1 - _CO2_TC / T))
    liquid_packing = _CRITICAL_PACKING + _PACKING_AMPLITUDE * np.sqrt(np.maximum(1 - T / _CO2_TC, 0.0))
    film = _FILM_SHARE * np.minimum(co2_fugacity / saturated, 1.0) ** _FILM_EXPONENT
    return np.asarray(packing + film * np.maximum(liquid_packing - packing, 0.0))


def lowering(slope: Value, limit: Value, density: Value, T: Value) -> Value:
    """What the gas takes off the tension, [N/m]. For a mixture, H and D are the means by mole fraction.

    D (1 - exp(-H rho R T / D))
    """
    return -limit * np.expm1(-slope * density * R * T / (limit + _NEGLIGIBLE_TENSION))
