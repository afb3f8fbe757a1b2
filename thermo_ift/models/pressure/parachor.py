"""Weinaug and Katz's rule for the tension between a liquid and a gas, from their molar densities. SI units."""

from thermo_ift.numerics.arrays import Floats

# Macleod's exponent is 4, and gradient theory's at a critical point is 3. This lies between them.
EXPONENT = 3.66


def parachor(sigma: float, liquid_density: float, vapour_density: float) -> float:
    """The parachor that gives a pure fluid its tension.

    P = sigma^(1/n) / (rho_liquid - rho_vapour)
    """
    return float(sigma ** (1 / EXPONENT) / (liquid_density - vapour_density))


def tension(parachors: Floats, liquid_densities: Floats, gas_densities: Floats) -> float:
    """The tension of a mixture, from each component's molar density in the two phases.

    sigma^(1/n) = sum of P_i (rho_i,liquid - rho_i,gas)
    """
    return float(abs(parachors @ (liquid_densities - gas_densities)) ** EXPONENT)
