"""The k of two organic compounds in a mixture with water, where the more polar one lowers the tension.

This module gathers the inputs of the equations in `models.solute_rule`.
"""

from typing import NamedTuple

import numpy as np

from thermo_ift.estimates.interfacial.pair import Pair
from thermo_ift.estimates.solubility.mutual import from_binary_evidence
from thermo_ift.estimates.solubility.nrtl_regression import limiting_ln_gammas
from thermo_ift.models import solute_rule
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.substances.properties import molar_volume
from thermo_ift.substances.substance import Substance

# The names of the rule's coefficients in the table of constants.
COEFFICIENTS = ("solute_level", "solute_escape", "solute_oil")

# What marks a surfactant, in terms of the limiting activity coefficients with water. Both limits are assumed.
_SURFACTANT_MIN_LN_GAMMA_IN_WATER = 10.5  # A long tail makes it nearly insoluble in water.
_SURFACTANT_MAX_LN_GAMMA_OF_WATER = 2.6  # Its head binds water strongly.


class OilAndSolute(NamedTuple):
    """The three pairs of an oil, a solute and water."""

    oil_water: Pair
    solute_water: Pair
    oil_solute: Pair

    @property
    def oil(self) -> Substance:
        return self.oil_water.compounds[0]

    @property
    def solute(self) -> Substance:
        return self.solute_water.compounds[0]

    def features(self) -> Floats:
        """Return the three terms of the solute rule, at room temperature."""
        return solute_rule.features(
            ln_gamma_in_water=_limiting_ln_gamma(self.solute_water, self.solute),
            ln_gamma_in_oil=_limiting_ln_gamma(self.oil_solute, self.solute),
            oil_ln_gamma_in_water=_limiting_ln_gamma(self.oil_water, self.oil),
        )

    def k(self) -> float:
        """Return the k by which the solute enlarges the oil.

        It is zero unless the oil's tension against water is the highest of the three pairs' tensions. It is also zero
        with a gas, or if a pair's solubility is unknown.
        """
        if any(pair.solubility is None or pair.has_gas for pair in self):
            return 0.0
        oil_tension = self.oil_water.tension(T_ROOM)
        solute_against_water = self.solute_water.tension_with(self.solute_water.best)(T_ROOM)
        solute_against_oil = self.oil_solute.tension_with(self.oil_solute.best)(T_ROOM)
        lowest_tension = max(solute_against_water, solute_against_oil)
        if oil_tension <= lowest_tension:
            return 0.0

        oil_volume = molar_volume(self.oil, T_ROOM)
        solute_volume = molar_volume(self.solute, T_ROOM)
        coefficients = [self.oil_water.database.constant(name) for name in COEFFICIENTS]
        added = solute_rule.added_volume(self.features(), coefficients)
        return solute_rule.limited_volume(added, oil_volume, oil_tension, lowest_tension) / solute_volume


def is_surfactant(with_water: Pair) -> bool:
    """Return whether the compound of this pair with water has a long tail on a head that binds water strongly."""
    if with_water.solubility is None or with_water.has_gas:
        return False
    compound, water = with_water.compounds
    return (
        _limiting_ln_gamma(with_water, compound) > _SURFACTANT_MIN_LN_GAMMA_IN_WATER
        and _limiting_ln_gamma(with_water, water) < _SURFACTANT_MAX_LN_GAMMA_OF_WATER
    )


def _limiting_ln_gamma(pair: Pair, dilute: Substance) -> float:
    """Return ln gamma of one member of a pair, infinitely dilute in the other, at room temperature.

    It rests on the binary evidence alone, without the adjustment to ternary tie lines.
    """
    nrtl = from_binary_evidence(pair.database, *pair.compounds).nrtl
    ln_gammas = limiting_ln_gammas(nrtl.at(np.array([T_ROOM])))[0]
    return float(ln_gammas[pair.CASs.index(dilute.CAS)])
