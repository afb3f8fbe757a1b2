"""Identities: one brine has the same molalities in whichever unit it is given."""

import pytest

import thermo_ift as ift
from thermo_ift.api.salt_amounts import amounts_of, is_sea_salt, molalities_of
from thermo_ift.estimates.electrolytes.salt_terms import apparent_volume
from thermo_ift.parameters.database import SHIPPED

SODIUM_CHLORIDE = 0.058443  # kg/mol
POTASSIUM_CHLORIDE = 0.074551  # kg/mol
WATER_DENSITY = 997.05  # kg/m^3 at 25 C


def molalities(**salts):
    return molalities_of(SHIPPED, list(amounts_of(salts, ()).values()))


def test_a_mass_fraction_is_of_the_solution_with_all_its_salts():
    solution = 1 + 2 * SODIUM_CHLORIDE + POTASSIUM_CHLORIDE  # kg, with a kg of water
    found = molalities(NaCl=(2 * SODIUM_CHLORIDE / solution, "mass fraction"), KCl=1.0)
    assert found == pytest.approx({"Na+": 2, "K+": 1, "Cl-": 3}, rel=1e-4)


def test_a_molarity_is_of_the_volume_of_the_solution():
    expected = molalities(NaCl=2.0)
    litres = 1e3 * (1 / WATER_DENSITY + apparent_volume(SHIPPED, expected))
    assert molalities(NaCl=(2 / litres, "mol/L")) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("amount", [35000, "99 wt%", "101 wt%", "100 mol/L"])
def test_a_salt_must_leave_some_solvent(amount):
    with pytest.raises(ift.InputError, match="next to no solvent"):
        molalities(NaCl=amount)


def test_a_miscible_acid_may_be_nearly_dry():
    assert molalities(HNO3="99 wt%")["NO3-"] == pytest.approx(99 / 0.063012, rel=1e-4)


def test_sea_salt_is_in_grams_per_kilogram_under_any_of_its_names():
    assert all(map(is_sea_salt, ["seawater", "Sea water", "sea_salt", "salinity"]))
    assert not is_sea_salt("NaCl")
    assert molalities(salinity=35) == pytest.approx(molalities(seawater="3.5 wt%"))
