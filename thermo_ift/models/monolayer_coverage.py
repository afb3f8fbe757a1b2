"""The coverage of a monolayer of oils, from the size of its molecules.

This equation is this project's own, and not a paper's. Each value is a float, or an array over states.
"""

from thermo_ift.numerics.arrays import Value


def scaled_coverage(reference_coverage: float, reference_volume: float, volume: Value) -> Value:
    """Return the coverage Gamma, in mol/m^2, of a layer whose molecules have the mean molar volume V.

        Gamma = Gamma_ref (V_ref / V)^(2/3)

    Gamma_ref was fitted to molecules of the molar volume V_ref. Smaller ones pack closer, since the area of a molecule
    goes as V^(2/3).
    """
    return reference_coverage * (reference_volume / volume) ** (2 / 3)
