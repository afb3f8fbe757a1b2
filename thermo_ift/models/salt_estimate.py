"""The rise in the surface tension of water from a salt that has no Langmuir term.

This equation is this project's own, and not a paper's. Arrays are over states.
"""

import numpy as np

from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM


def tension_rise(T: Floats, m: Floats, slope: float, m_linear: float) -> Floats:
    """Return the rise in surface tension, in N/m, at the molality m.

        rise = s (T / 298.15 K) m                                  up to m_linear
        rise = s (T / 298.15 K) m_linear (1 + ln(m / m_linear))    beyond it

    s (`slope`) is the rise at 25 C for each mol/kg. In a very strong brine the rise levels off, as that of LiCl does.
    """
    effective_molality = np.minimum(m, m_linear) + m_linear * np.log(np.maximum(m / m_linear, 1.0))
    return np.asarray(slope / T_ROOM * T * effective_molality)
