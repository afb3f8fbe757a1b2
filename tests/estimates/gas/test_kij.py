"""Published values, and the rule that fills their gaps."""

import pytest

from thermo_ift.estimates.gas.kij import kij_of
from thermo_ift.substances.substance import load_substance


def kij(*names):
    first, second = map(load_substance, names)
    assert kij_of(first, second) == kij_of(second, first)
    return kij_of(first, second)


def test_chemseps_own_value():
    assert kij("CO2", "heptane")[:2] == (0.1, "published")


@pytest.mark.parametrize("gas", ["CO2", "nitrogen", "methane", "H2S", "hydrogen", "argon", "helium"])
def test_every_gas_has_one_with_a_heavy_alkane(gas):
    found = kij(gas, "eicosane")
    assert (found.value != 0, found.label) == (True, "estimated")


def test_co2_and_a_heavy_alkane_take_that_of_the_heaviest_that_is_known():
    assert kij("CO2", "hexadecane").value == kij("CO2", "decane").value > 0.1


def test_like_hydrocarbons_need_none():
    assert kij("propane", "hexadecane").value == 0
