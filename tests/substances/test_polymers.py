"""Identities: the names of poly(ethylene glycol)."""

import pytest

from thermo_ift.substances.polymers import polymer_named


@pytest.mark.parametrize("name", ["PEG8000", "peg 8k", "PEO-8,000", "poly(ethylene glycol) 8000"])
def test_the_name_gives_the_molar_mass(name):
    polymer = polymer_named(name)
    assert (polymer.name, polymer.MW, polymer.is_polymer) == ("PEG8000", 8000, True)


@pytest.mark.parametrize("name", ["PEG", "PEG-40", "ethylene glycol"])
def test_a_name_without_a_polymers_molar_mass_is_not_recognised(name):
    assert polymer_named(name) is None
