"""Fowkes's rule: only dispersion forces act across the interface between an alkane and another liquid."""

import numpy as np

from thermo_ift.numerics.arrays import Floats


def tension_against_alkane(sigma_liquid: Floats, sigma_alkane: Floats, dispersive_share: float) -> Floats:
    """The interfacial tension, from the two surface tensions, [N/m].

        sigma = sigma_liquid + sigma_alkane - 2 sqrt(d sigma_liquid sigma_alkane)

    d is the share of the liquid's surface tension that is due to dispersion. An alkane's is one.
    """
    return np.asarray(sigma_liquid + sigma_alkane - 2 * np.sqrt(sigma_alkane * sigma_liquid * dispersive_share))
