"""Identities: the species that form in a solution conserve the charge of their building blocks."""

import numpy as np
import pytest

from thermo_ift.estimates.electrolytes.ion_pairs import with_pairs
from thermo_ift.estimates.electrolytes.species import H2O, PROTON, Molecule
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.substances.ions import charge


def in_water(*solutes):
    return with_pairs(SHIPPED, [Molecule(H2O)], solutes)


def test_a_salt_forms_no_other_species():
    assert in_water("Na+", "SO4-2").species == [H2O, "Na+", "SO4-2"]


def test_sulfate_takes_up_a_proton():
    assert in_water(PROTON, "SO4-2").formed["HSO4-"].blocks == {"SO4-2": 1, PROTON: 1}


@pytest.mark.parametrize("anion", ["SO4-2", "NO3-", "H2PO4-"])
def test_each_species_has_the_charge_of_its_blocks(anion):
    electrolyte = in_water(PROTON, anion)
    solution = electrolyte.at(np.array([298.15]))
    block_charges = np.array([charge(block) for block in electrolyte.blocks])
    assert block_charges @ solution.makeup == pytest.approx(solution.charges)
