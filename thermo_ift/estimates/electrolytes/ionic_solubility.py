"""The ionic liquids that split from water: their table, and their mixed-solvent model."""

import math

import numpy as np

from thermo_ift.bulk.activity.pairwise import NRTLPair
from thermo_ift.estimates.electrolytes.species import BJERRUM, H2O, Electrolyte, Formed, Molecule
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import AVOGADRO, WATER_MASS

ALPHA = 0.2
_PERMITTIVITY = 12.0  # assumed


def nrtl_of(row: Row) -> NRTLPair:
    """Water is component 1."""
    coefficients = np.array(row["taus"].split(), float).reshape(2, 3)
    return NRTLPair(np.pad(coefficients, ((0, 0), (0, 1))), ALPHA, (float(row["Tmin"]), float(row["Tmax"])))


def with_water(volume: float, nrtl: NRTLPair) -> Electrolyte:
    """The ions are spheres that fill the liquid, and pair in water by Fuoss's constant. `volume` is in m^3/mol."""
    radius = (0.64 * volume / AVOGADRO * 3 / (8 * math.pi)) ** (1 / 3)
    pairing = 4 / 3 * math.pi * (2 * radius) ** 3 * AVOGADRO * 997.0 * math.exp(BJERRUM / (2 * radius))  # kg/mol

    def standard(T: Floats) -> Floats:
        forward, back = nrtl.taus(T).T
        return np.asarray(-math.log(pairing / WATER_MASS) - forward - back * np.exp(-ALPHA * back))

    return Electrolyte(
        molecules=[Molecule(H2O), Molecule("pair", volume, _PERMITTIVITY)],
        ions=["c+", "a-"],
        blocks=[H2O, "c+", "a-"],
        formed={"pair": Formed({"c+": 1, "a-": 1}, standard)},
        contacts={},
        radius=radius,
        nrtl=nrtl.at,
    )


def totals_of(amounts: Floats) -> Floats:
    """Mole fractions of water and the ionic liquid, from the amounts of their species."""
    both = np.stack([amounts[..., 0], amounts[..., 1] + amounts[..., 2]], axis=-1)
    return np.asarray(both / both.sum(axis=-1, keepdims=True))
