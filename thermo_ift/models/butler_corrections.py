"""The molar areas and the films of oil that this project puts into Butler's equation.

These equations are this project's own, and not a paper's. Arrays have one row a state and one column a component,
in SI units.
"""

import numpy as np

from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import AVOGADRO

REFERENCE_VOLUME = 80e-6  # m^3/mol. At this molar volume the correction for size is zero.
FILM_TENSION_SCALE = 0.002  # N/m. A film of this tension keeps 1/e of its contact with the bulk; assumed.
_WATER_EXPONENT = 4  # It confines the film to liquids that are nearly pure water; assumed.


def molar_areas(volumes: Floats, level: float, size: float, water_terms: Floats, class_terms: Floats) -> Floats:
    """Return the molar areas A, in m^2/mol.

        A = V^(2/3) N_A^(1/3) exp(a + b ln(V / V_ref) + c_water + c_class)

    V is the molar volume and V_ref is 80 cm^3/mol. a (`level`) and b (`size`) are fitted. c_water (`water_terms`) is
    the fitted correction for water, and zero for the rest. c_class (`class_terms`) is that for ionic liquids and
    functional groups.
    """
    correction = level + size * np.log(volumes / REFERENCE_VOLUME) + water_terms + class_terms
    areas: Floats = np.exp(correction) * volumes ** (2 / 3) * AVOGADRO ** (1 / 3)
    return areas


def film_tensions(tensions_against_water: Floats, x_water: Floats) -> Floats:
    """Return the tension sigma_film that is added to each component's own, in N/m.

        sigma_film = sigma_water x_water^4

    sigma_water is the component's interfacial tension against water, and x_water is the bulk's mole fraction of water.
    A film of oil on water has a second interface beneath it. With its tension added, water saturated with an oil
    follows Antonow's rule, as it does in fact.
    """
    return tensions_against_water * x_water**_WATER_EXPONENT


def bulk_contact(contact: float, films: Floats) -> Floats:
    """Return the share m of the bulk's ln gamma that a molecule keeps in the surface layer.

        m = m_0 exp(-sigma_film / (2 mN/m))

    m_0 (`contact`) is fitted. The tension sigma_film beneath a film takes the place of this contact with the bulk.
    """
    return contact * np.exp(-films / FILM_TENSION_SCALE)
