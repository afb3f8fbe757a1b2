"""Identities: a SMILES gives its molecule's formula, however it is written."""

import pytest

from thermo_ift.substances.smiles import count_elements, read_smiles


@pytest.mark.parametrize(
    ("smiles", "formula"),
    [
        ("CCO", {"C": 2, "H": 6, "O": 1}),
        ("[H]OC([H])([H])[13CH3]", {"C": 2, "H": 6, "O": 1}),
        ("c1ccncc1", {"C": 5, "H": 5, "N": 1}),
        ("CS(=O)C", {"C": 2, "H": 6, "O": 1, "S": 1}),
        ("ClC(Cl)(Cl)Cl", {"C": 1, "Cl": 4}),
        ("C%10CCCCC%10", {"C": 6, "H": 12}),
    ],
)
def test_the_count_of_each_element(smiles, formula):
    assert count_elements(read_smiles(smiles)) == formula


@pytest.mark.parametrize(
    ("smiles", "aromatic_atoms"), [("Cc1ccccc1", 6), ("CC1=CC=CC=C1", 6), ("C1=COC=C1", 5), ("C1=CCC=C1", 0)]
)
def test_an_aromatic_ring_may_be_written_with_double_bonds(smiles, aromatic_atoms):
    assert sum(atom.aromatic for atom in read_smiles(smiles)) == aromatic_atoms


def test_charges_are_read():
    assert [atom.charge for atom in read_smiles("C[N+](=O)[O-]")] == [0, 1, 0, -1]


@pytest.mark.parametrize(
    ("smiles", "message"),
    [
        ("", "one molecule"),
        ("[Na+].[Cl-]", "one molecule"),
        ("C1CC", "open ring"),
        ("C(C", "branch"),
        ("1C", "misplaced"),
    ],
)
def test_anything_but_one_molecule_is_refused(smiles, message):
    with pytest.raises(ValueError, match=message):
        read_smiles(smiles)
