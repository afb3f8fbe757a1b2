"""Identities of the ions and their salts, and handbook molar masses."""

import pytest

import thermo_ift as ift
from thermo_ift.substances import ions
from thermo_ift.substances.substance import load_substance


@pytest.mark.parametrize("spelling", ["Ca+2", "Ca2+", "Ca++", "Ca(2+)", "Ca²⁺", "Ca", "calcium ion"])
def test_the_spellings_of_an_ion(spelling):
    assert ions.ion_named(spelling) == "Ca+2"


@pytest.mark.parametrize("name", ["CO", "Fe", "water"])
def test_a_molecule_or_an_ambiguous_element_is_no_ion(name):
    assert ions.ion_named(name) is None


def test_every_salt_is_neutral_and_is_found_by_its_formula():
    cations = [ion for ion in ions.table() if ions.charge(ion) > 0 and ion != "H+"]
    for cation in cations:
        for anion in ("Cl-", "SO4-2", "PO4-3"):
            salt = ions.salt_named(ions.salt_name(cation, anion))
            assert set(salt.ions) == {cation, anion}
            assert sum(count * ions.charge(ion) for ion, count in salt.ions.items()) == 0


@pytest.mark.parametrize(("name", "grams"), [("NaCl", 58.44), ("(NH4)2SO4", 132.14), ("MgSO4.7H2O", 120.37)])
def test_the_molar_mass_is_the_anhydrous_salts(name, grams):
    assert ions.salt_named(name).mass == pytest.approx(grams * 1e-3, abs=1e-5)


def test_bisulfate_is_counted_as_its_ions():
    assert ions.salt_named("NaHSO4").ions == {"Na+": 1, "H+": 1, "SO4-2": 1}


def test_a_molecule_is_not_taken_for_the_salt_of_the_same_formula():
    """Thiourea is an isomer of ammonium thiocyanate."""
    assert ions.component_salt(load_substance("thiourea")) is None
    assert ions.component_salt(load_substance("sodium chloride")) == ions.salt_of("Na+", "Cl-")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("sodium phosphate", "three salts"),
        ("[bmim][BF4]", "ionic liquid"),
        ("iron", "two ions"),
        ("TcO4-", "Unknown ion"),
    ],
)
def test_a_misleading_name_is_refused(name, message):
    with pytest.raises(ift.InputError, match=message):
        ions.salt_named(name)
