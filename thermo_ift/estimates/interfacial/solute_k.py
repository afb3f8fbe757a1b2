"""k between two organic compounds in a mixture with water, where the more polar one lowers the tension."""

from typing import NamedTuple

import numpy as np

from thermo_ift.estimates.interfacial.pair import Pair
from thermo_ift.estimates.solubility.mutual import from_binary_evidence
from thermo_ift.estimates.solubility.nrtl_regression import limiting_ln_gammas
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.substances.properties import molar_volume
from thermo_ift.substances.substance import Substance

COEFFICIENTS = ("solute_level", "solute_escape", "solute_oil")


class OilAndSolute(NamedTuple):
    """The three pairs of an oil, a solute and water."""

    oil_water: Pair
    solute_water: Pair
    oil_solute: Pair

    def features(self) -> Floats:
        """Held within the span of the published ternaries.

        k multiplies the solute's mole fractions, but adsorption follows its activity: hence the second,
        which is the logarithm of the activity over the sum of the two mole fractions.
        """
        oil, solute = self.oil_water.compounds[0], self.solute_water.compounds[0]
        escape = -np.logaddexp(-_ln_gamma(self.solute_water, solute), -_ln_gamma(self.oil_solute, solute))
        return np.array([1.0, np.clip(escape, -1.5, 2.5), np.clip(_ln_gamma(self.oil_water, oil), 5.0, 15.0) - 9.0])

    def k(self) -> float:
        """The k by which the solute enlarges the oil; zero unless the oil has the higher tension."""
        if not all(pair.solubility and not pair.has_gas for pair in self):
            return 0.0
        oil, solute, between = self.oil_water.tension(T_ROOM), *(p.tension_with(p.best)(T_ROOM) for p in self[1:])
        if oil <= (lowest := max(solute, between)):
            return 0.0
        oil_volume, solute_volume = (molar_volume(pair.compounds[0], T_ROOM) for pair in self[:2])
        added = 1e-6 * np.exp(self.features() @ [self.oil_water.database.constant(name) for name in COEFFICIENTS])
        # A solute that splits from water, or from the oil, cannot take the tension below that binary's. So the
        # oil's area grows at most by the ratio of the tensions, which leaves no k between like liquids.
        if lowest > 0:
            added = 1 / (1 / added + 1 / (oil_volume * ((oil / lowest) ** 1.5 - 1)))
        return float(added / solute_volume)


def is_surfactant(with_water: Pair) -> bool:
    """A long tail on a head that binds water strongly."""
    if with_water.solubility is None or with_water.has_gas:
        return False
    compound, water = with_water.compounds
    return _ln_gamma(with_water, compound) > 10.5 and _ln_gamma(with_water, water) < 2.6


def _ln_gamma(pair: Pair, dilute: Substance) -> float:
    """At infinite dilution and room temperature, as the binary has it before the ternaries move it."""
    nrtl = from_binary_evidence(pair.database, *pair.compounds).nrtl
    return float(limiting_ln_gammas(nrtl.at(np.array([T_ROOM])))[0, pair.CASs.index(dilute.CAS)])
