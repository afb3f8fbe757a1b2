"""Identities: the spellings of one ionic liquid give one name, and those of different liquids do not."""

import pytest

from thermo_ift.substances.ionic_liquids import ionic_liquid, loose_key


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("[bmim]Cl", "[C4mim][Cl]"),
        ("1,3-dimethylimidazolium iodide", "[C1mim][I]"),
        ("1-n-butyl-3-methyl-1H-imidazol-3-ium acetate", "[C4mim][OAc]"),
        ("N-butylpyridinium nitrate", "[C4py][NO3]"),
        ("1-butyl-1-methylpyrrolidinium dicyanamide", "[C4mpyr][DCA]"),
    ],
)
def test_a_spelling_gives_what_its_standard_name_does(spelling, name):
    assert ionic_liquid(spelling).name == name
    assert ionic_liquid(spelling) == ionic_liquid(name)


def test_the_structure_has_the_alkyl_chain_and_both_ions():
    assert ionic_liquid("[C6py][Br]").smiles == "CCCCCC[n+]1ccccc1.[Br-]"


def test_a_loose_key_serves_a_family_that_is_not_recognised():
    name = "1-butyl-3-methylpyridinium triflate"
    assert ionic_liquid(name) is None
    assert loose_key(name) == loose_key("1-Butyl-3-methyl-pyridinium trifluoromethanesulfonate")
    assert loose_key(name) != loose_key("1-butyl-4-methylpyridinium triflate")
