"""The interaction parameter k of an oil and a solute, in a mixture with water.

This rule is this project's own, and not a paper's. It extends Table 3 of Wang & Anderko (2013), to whose curves its
three coefficients are fitted, to any two organic compounds. The solute adds k v_solute to the oil's interfacial volume
in their eq 6. Volumes are in m^3/mol.
"""

from collections.abc import Sequence

import numpy as np

from thermo_ift.numerics.arrays import Floats

# The two variables of the rule are clamped to the span of the published ternaries.
_ESCAPING_TENDENCY_RANGE = (-1.5, 2.5)
_OIL_LN_GAMMA_RANGE = (5.0, 15.0)
_REFERENCE_OIL_LN_GAMMA = 9.0  # At this value the oil's term is zero.


def features(ln_gamma_in_water: float, ln_gamma_in_oil: float, oil_ln_gamma_in_water: float) -> Floats:
    """Return the three terms f that the rule's coefficients multiply.

        f = (1, -ln(1 / gamma_water + 1 / gamma_oil), ln gamma_oil_in_water - 9)

    gamma_water and gamma_oil are the solute's activity coefficients in water and in the oil, and gamma_oil_in_water is
    the oil's in water, all at infinite dilution.

    k multiplies the solute's mole fractions, but adsorption follows its activity. Hence the second term, the solute's
    escaping tendency, which is the logarithm of its activity over the sum of its two mole fractions.
    """
    escaping_tendency = -np.logaddexp(-ln_gamma_in_water, -ln_gamma_in_oil)
    solute_term = np.clip(escaping_tendency, *_ESCAPING_TENDENCY_RANGE)
    oil_term = np.clip(oil_ln_gamma_in_water, *_OIL_LN_GAMMA_RANGE) - _REFERENCE_OIL_LN_GAMMA
    return np.array([1.0, solute_term, oil_term])


def added_volume(terms: Floats, coefficients: Sequence[float]) -> float:
    """Return k v_solute, the volume that the solute adds to the oil's.

        ln(k v_solute / (cm^3/mol)) = a f_1 + b f_2 + c f_3

    f are the `terms` that `features` returns, and a, b and c are the fitted `coefficients`.
    """
    return float(1e-6 * np.exp(terms @ np.asarray(coefficients)))


def limited_volume(added: float, oil_volume: float, oil_tension: float, lowest_tension: float) -> float:
    """Return the added volume, limited so that the solute cannot take the tension below that of its own binaries.

        1 / V = 1 / V_added + 1 / V_max,    V_max = v_oil ((sigma_oil / sigma_lowest)^(3/2) - 1)

    v_oil is the oil's molar volume and sigma_oil its tension against water. sigma_lowest is the larger of the solute's
    tensions against water and against the oil, and must be below sigma_oil. It is zero if the solute mixes with both,
    and then there is no limit.

    V_max enlarges the oil's area by the ratio of the two tensions, which leaves no k between like liquids.
    """
    if lowest_tension > 0:
        largest = oil_volume * ((oil_tension / lowest_tension) ** 1.5 - 1)
        return float(1 / (1 / added + 1 / largest))
    return added
