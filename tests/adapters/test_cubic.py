"""Another program's values: the coefficients give the pressure of thermo's own cubic."""

import numpy as np
import pytest
import thermo
from scipy.constants import R

from thermo_ift_adapters import cubic
from thermo_ift_adapters.errors import UnusableInput

CONSTANTS = {"Tcs": [190.6, 507.6], "Pcs": [4.6e6, 3.0e6], "omegas": [0.011, 0.3], "kijs": [[0, 0.04], [0.04, 0]]}


@pytest.mark.parametrize("kind", [thermo.PRMIX, thermo.SRKMIX, thermo.VDWMIX, thermo.PRMIXTranslatedConsistent])
def test_the_coefficients_give_thermos_pressure(kind):
    T, P, zs = 300.0, 1e7, np.array([0.2, 0.8])
    eos = kind(T=T, P=P, zs=zs.tolist(), **CONSTANTS)
    coefficients = cubic.describe(eos)
    a = zs @ coefficients.attraction(T) @ zs
    b = zs @ coefficients.bs
    v = eos.V_l + zs @ coefficients.shifts
    d1, d2 = coefficients.roots
    assert R * T / (v - b) - a / ((v + d1 * b) * (v + d2 * b)) == pytest.approx(P)


def test_a_subset_keeps_its_components_coefficients():
    whole = cubic.describe(thermo.PRMIX(T=300.0, P=1e5, zs=[0.5, 0.5], **CONSTANTS))
    assert whole.subset([1]).attraction(350.0) == whole.attraction(350.0)[1, 1]


def test_an_ideal_gas_is_refused():
    with pytest.raises(UnusableInput, match="no equation of state"):
        cubic.class_of(thermo.IGMIX)
