"""Identities: groups counted from SMILES."""

import pytest
from chemicals.elements import simple_formula_parser
from chemicals.identifiers import dippr_compounds, get_pubchem_db

from thermo_ift.substances.groups import structure_of
from thermo_ift.substances.smiles import read_smiles


@pytest.mark.parametrize(
    ("smiles", "counts"),
    [
        ("CC1=CC=CC=C1", {"CH3": 1, "aromatic CH": 5, "aromatic C": 1}),
        ("Cc1ccccc1", {"CH3": 1, "aromatic CH": 5, "aromatic C": 1}),
        ("C1=CC=C(C=C1)[N+](=O)[O-]", {"aromatic CH": 5, "aromatic C": 1, "nitro": 1}),
        ("C1=COC(=C1)C=O", {"aromatic CH": 3, "aromatic C": 1, "aryl ether": 1, "aldehyde": 1}),
        ("C1CC=CCC1", {"ring CH2": 4, "C=": 2}),
        ("CCOC(=O)C", {"CH3": 2, "CH2": 1, "ester": 1}),
        ("C[C@@H](O)CC", {"CH3": 2, "CH": 1, "CH2": 1, "secondary OH": 1}),
        ("C(Cl)(Cl)Cl", {"CH": 1, "acidic CH": 1, "Cl": 3}),
        ("COP(=O)(OC)OC", {"CH3": 3, "phosphoryl": 1}),
        ("CN(C)C=O", {"CH3": 2, "amide N": 1}),
    ],
)
def test_groups(smiles, counts):
    assert dict(structure_of(smiles).counts) == counts


@pytest.mark.parametrize(
    "smiles", ["", "O", "[Na+].[Cl-]", "CC(=O)Cl", "CN=C=O", "CC(=O)OC(=O)C", "C[Hg]C", "C1CC", ")C", "C))"]
)
def test_salts_reactive_compounds_and_nonsense_have_no_structure(smiles):
    assert structure_of(smiles) is None


def test_mcgowans_volume_of_benzene():
    """A published value."""
    assert structure_of("C1=CC=CC=C1").volume == pytest.approx(0.7164)


def test_hydrogens_agree_with_the_formula_of_every_industrial_compound():
    entries = filter(None, (get_pubchem_db().search_CAS(CAS) for CAS in dippr_compounds() if CAS))
    covered = [entry for entry in entries if structure_of(entry.smiles)]
    assert len(covered) > 1000
    for entry in covered:
        formula = simple_formula_parser(entry.formula)
        assert sum(atom.hydrogens for atom in read_smiles(entry.smiles)) == formula.get("H", 0), entry.smiles
